// An npm registry on a loopback port, with just the packages of our lock file. `npm ci` has left them in npm's cache.
const { execSync } = require('node:child_process');
const { once } = require('node:events');
const { readFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { join } = require('node:path');
const { packages } = require('../../package-lock.json');

const LOCKED = Object.entries(packages)
  .filter(([, { integrity }]) => integrity)
  .map(([path, locked]) => ({ ...locked, name: path.split('node_modules/').at(-1) }));

async function startRegistry() {
  const cache = execSync('npm config get cache', { encoding: 'utf8' }).trim();
  const fetched = new Set();

  function tarball({ name, version, integrity }) {
    const hex = Buffer.from(integrity.replace('sha512-', ''), 'base64').toString('hex');
    fetched.add(`${name}@${version}`);
    return readFileSync(join(cache, '_cacache/content-v2/sha512', hex.slice(0, 2), hex.slice(2, 4), hex.slice(4)));
  }

  function versionsOf(name) {
    const versions = LOCKED.flatMap(({ integrity, ...one }, at) =>
      one.name === name ? [[one.version, { ...one, dist: { integrity, tarball: `${url}/-/${at}.tgz` } }]] : [],
    );
    return JSON.stringify({ name, versions: Object.fromEntries(versions) });
  }

  const server = createServer(({ url: path }, response) => {
    const at = /^\/-\/(\d+)\.tgz$/.exec(path)?.[1];
    response.end(at ? tarball(LOCKED[at]) : versionsOf(decodeURIComponent(path.slice(1))));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return { url, fetched, stop: () => (server.closeAllConnections(), server.close()) };
}

module.exports = { startRegistry };
