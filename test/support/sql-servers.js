// Real SQL servers, each in a temporary folder and reached through a socket there.
const { spawn, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { programCalled } = require('./programs');
const { until } = require('./project');

/** No server runs as root. */
const ACCOUNT = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

function run(program, args, options) {
  const env = { PATH: process.env.PATH, LC_ALL: 'C.UTF-8' };
  const done = spawnSync(program, args, { env, encoding: 'utf8', maxBuffer: Infinity, ...options });
  if (done.status !== 0) throw new Error(`${program} failed: ${done.error ?? done.stderr.slice(0, 2000)}`);
  return done.stdout;
}

/** Gives `load`, which feeds a script to the real client and gives what that prints, and `stop`. */
async function start({ prepare, serve, client }) {
  const dir = fs.mkdtempSync(join(tmpdir(), 'overmodel-sql-'));
  if (ACCOUNT.uid) fs.chownSync(dir, ACCOUNT.uid, ACCOUNT.gid);
  const options = { ...ACCOUNT, cwd: dir };
  const [program, ...args] = prepare(dir);
  run(program, args, options);
  const [server, ...flags] = serve(dir);
  const child = spawn(server, flags, { ...options, stdio: 'ignore' });
  const ended = new Promise((resolve) => child.once('exit', resolve));
  const [tool, ...words] = client(dir);
  const stop = async () => {
    child.kill(server.endsWith('postgres') ? 'SIGQUIT' : 'SIGKILL');
    await ended;
    fs.rmSync(dir, { recursive: true, force: true });
  };
  await until(() => spawnSync(tool, words, { input: 'SELECT 1;' }).status === 0).catch(async (cause) => {
    await stop();
    throw cause;
  });
  return { load: (input) => run(tool, words, { input }), stop };
}

const mySqlLike = (server, client, prepare) => ({
  needs: [server, client],
  prepare,
  serve: (dir) => [
    programCalled(server),
    '--no-defaults',
    `--datadir=${dir}/data`,
    `--socket=${dir}/socket`,
    '--skip-networking',
    '--innodb-flush-log-at-trx-commit=0',
  ],
  client: (dir) => [
    programCalled(client),
    '--no-defaults',
    `--socket=${dir}/socket`,
    '-uroot',
    '-NB',
    '--default-character-set=utf8mb4',
  ],
});

/** Debian's MariaDB answers to MySQL's names too. */
const isMySql = () =>
  programCalled('mysqld') !== undefined && !run(programCalled('mysqld'), ['--version']).includes('MariaDB');

const SERVERS = {
  PostgreSQL: {
    needs: ['initdb', 'postgres', 'psql'],
    prepare: (dir) => [
      programCalled('initdb'),
      '-D',
      `${dir}/data`,
      '-U',
      'test',
      '-A',
      'trust',
      '-E',
      'UTF8',
      '--no-sync',
    ],
    serve: (dir) => [programCalled('postgres'), '-D', `${dir}/data`, '-k', dir, '-h', '', '-F'],
    client: (dir) => [programCalled('psql'), '-XqAt', '-v', 'ON_ERROR_STOP=1', '-h', dir, '-U', 'test', 'postgres'],
  },
  MariaDB: mySqlLike('mariadbd', 'mariadb', (dir) => [
    programCalled('mariadb-install-db'),
    '--no-defaults',
    `--datadir=${dir}/data`,
    '--auth-root-authentication-method=normal',
  ]),
  MySQL: {
    ...mySqlLike('mysqld', 'mysql', (dir) => [
      programCalled('mysqld'),
      '--no-defaults',
      '--initialize-insecure',
      `--datadir=${dir}/data`,
    ]),
    isThere: isMySql,
  },
};

/** `describe`, with the server running meanwhile. `define` gets a function that loads a script. Skipped without the server, and on Windows. */
function describeOnServer(name, define) {
  const { needs, isThere = () => true } = SERVERS[name];
  (process.platform !== 'win32' && needs.every(programCalled) && isThere() ? describe : describe.skip)(name, () => {
    let server;
    beforeAll(async () => (server = await start(SERVERS[name])));
    afterAll(() => server?.stop());
    define((script) => server.load(script));
  });
}

module.exports = { describeOnServer };
