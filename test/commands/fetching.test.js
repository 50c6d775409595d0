// Git sources that are hard to reach. Every server here is started by the test, on the loopback address.
const { spawn } = require('node:child_process');
const { chmodSync } = require('node:fs');
const https = require('node:https');
const net = require('node:net');
const { lockedService, publish, service } = require('../support/central');
const { COMMAND_LINE, exits, posixTest } = require('../support/project');
const { describeWith } = require('../support/readers');

const LOCK = 'app/overmodel.lock';
const TOKEN = 'Kiwi-token-1234';
const nameSource = (p, git) => p.edit('app/overmodel.yaml', /git: '.*?'/, () => `git: '${git}'`);

const servers = [];
afterAll(() => servers.forEach((server) => server.close()));

async function portOf(server) {
  servers.push(server);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return server.address().port;
}

test('a missing repository, a missing ref and a commit that is gone each say what to do, and nothing is written', () => {
  const p = lockedService();
  const before = p.tree();
  const failing = (command, from, to) => {
    p.edit('app/overmodel.yaml', from, to);
    const output = exits(254, p.run(command));
    p.edit('app/overmodel.yaml', to, from);
    expect(p.tree()).toEqual(before);
    return output;
  };
  expect(failing('update', '../platform', '../absent')).toMatch(/does not appear to be a git repo[^]*Check its path/);
  expect(failing('update', 'ref: main', 'ref: mian')).toContain('has no branch or tag called mian');
  p.git('-C', '../platform', 'commit', '-q', '--amend', '-m', 'rewritten');
  p.git('-C', '../platform', 'reflog', 'expire', '--expire=now', '--all');
  p.git('-C', '../platform', 'gc', '-q', '--prune=now');
  p.remove('cache');
  expect(failing('apply', 'main', 'main')).toMatch(/does not have the commit[^]*force push.*overmodel update/);
  expect(exits(0, p.run('update'))).toContain('The impact of this move is not known');
  expect(p.host()).toBe('one');
});

test.each([
  ['git', 'http://127.0.0.1:9/a.git'],
  ['git', 'git://127.0.0.1:9/a.git'],
  ['git', 'ext::false'],
  ['git', '--upload-pack=false'],
  ['git', 'ssh://-v/a.git'],
  ['ref', '--upload-pack=false'],
  ['ref', 'main:refs/heads/other'],
])('%s: %s is refused before git starts', (key, text) => {
  const p = service();
  p.write({ 'app/overmodel.yaml': JSON.stringify({ extends: { git: '../platform', [key]: text } }) });
  expect(JSON.parse(p.run('update', '--json').stdout).problems).toMatchObject([{ code: 'bad-setting' }]);
});

test('a host that does not answer is given up on', async () => {
  const port = await portOf(net.createServer((socket) => socket.on('error', () => {}).resume()));
  const p = service(`https://127.0.0.1:${port}/platform.git`);
  Object.assign(p.env, { OVERMODEL_GIT_TIMEOUT: '0.5', no_proxy: '*', NO_PROXY: '*' });
  expect(exits(254, await p.start(['update']).ended)).toMatch(/no answer in 0.5 seconds[^]*OVERMODEL_GIT_TIMEOUT/);
  expect(p.exists(LOCK)).toBe(false);
});

posixTest("an ssh URL goes through the user's own ssh command, and may name the repository beside it", () => {
  const p = service('', { ssh: '#!/bin/sh\nfor last; do :; done\nexec sh -c "$last"\n' });
  chmodSync(p.path('ssh'), 0o755);
  p.env.GIT_SSH_COMMAND = p.path('ssh');
  nameSource(p, `git@127.0.0.1:${p.path('platform')}`);
  publish(p, 'company', { 'a.yaml': 'company: acme\n' });
  publish(p, 'platform', { 'overmodel.yaml': 'modelDirs: [{git: ../company}, model]\n' });
  exits(0, p.run('update'));
  expect(p.read(LOCK)).toContain(`git@127.0.0.1:${p.path('company')}`);
  expect(p.run('get', 'company').stdout).toBe('acme\n');
  publish(p, 'platform', { 'overmodel.yaml': `modelDirs: [{git: '${p.path('company')}'}]\n` });
  expect(exits(254, p.run('update'))).toContain('a remote source may not name');
});

describeWith('openssl', 'version')('over https', () => {
  /** Serves the project's repositories with git's own backend. Those below /private need the token. */
  async function serve(p) {
    const subject = ['-subj', '/CN=127.0.0.1', '-addext', 'subjectAltName=IP:127.0.0.1', '-days', '1', '-nodes'];
    const files = ['-keyout', p.path('key.pem'), '-out', p.path('cert.pem')];
    exits(
      0,
      p.exec('openssl', ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', ...subject, ...files]),
    );
    Object.assign(p.env, { GIT_SSL_CAINFO: p.path('cert.pem'), no_proxy: '*', NO_PROXY: '*' });
    const server = https.createServer({ key: p.read('key.pem'), cert: p.read('cert.pem') }, (request, response) => {
      const [path, query = ''] = request.url.split('?');
      if (path.startsWith('/private') && request.headers.authorization !== `Basic ${btoa(`ci:${TOKEN}`)}`)
        return response.writeHead(401, { 'WWW-Authenticate': 'Basic realm="git"' }).end();
      const env = {
        ...p.env,
        GIT_PROJECT_ROOT: p.root,
        GIT_HTTP_EXPORT_ALL: '1',
        PATH_INFO: path.replace('/private', ''),
        QUERY_STRING: query,
        REQUEST_METHOD: request.method,
        CONTENT_TYPE: request.headers['content-type'] ?? '',
      };
      const backend = spawn('git', ['http-backend'], { env });
      request.pipe(backend.stdin.on('error', () => {}));
      return backend.stdout.toArray().then((chunks) => {
        const answer = Buffer.concat(chunks);
        const type = /Content-Type: (.*)/.exec(answer)?.[1] ?? 'text/plain';
        response.writeHead(200, { 'Content-Type': type }).end(answer.subarray(answer.indexOf('\r\n\r\n') + 4));
      });
    });
    return `127.0.0.1:${await portOf(server)}`;
  }

  test('a credential is used and never shown, and a refused one is no prompt', async () => {
    const p = service();
    const host = await serve(p);
    const run = (...args) => p.start(args).ended;
    for (const login of ['', 'ci:Kiwi-wrong@']) {
      nameSource(p, `https://${login}${host}/private/platform`);
      const output = exits(254, await run('update'));
      expect(output).toContain('Give git a credential');
      expect(output).not.toContain('Kiwi');
      expect(p.exists(LOCK)).toBe(false);
    }
    nameSource(p, `https://ci:${TOKEN}@${host}/private/platform`);
    const outputs = [];
    for (const args of [['update', '--json'], ['apply'], ['explain', 'db.host']])
      outputs.push(exits(0, await run(...args)));
    expect(p.read('app/db.txt')).toBe('shop one:5432\n');
    expect(JSON.stringify([outputs, { ...p.tree(), 'overmodel.yaml': '' }])).not.toContain('Kiwi');

    // The lock holds for someone who gives the credential as the docs advise. This server gives only what a ref names.
    nameSource(p, `https://${host}/private/platform`);
    p.moveHost('two');
    p.remove('cache');
    const key = `url.https://ci:${TOKEN}@${host}/.insteadOf`;
    Object.assign(p.env, { GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: key, GIT_CONFIG_VALUE_0: `https://${host}/` });
    expect(exits(0, await run('get', 'db.host'))).toBe('one\n');
  });

  describeWith(
    'script',
    '-qec',
    'true',
    '/dev/null',
  )('on a terminal', () => {
    test("a fetch shows git's progress", async () => {
      const p = service();
      nameSource(p, `https://${await serve(p)}/platform`);
      const command = `${COMMAND_LINE} update`;
      const child = spawn('script', ['-qec', command, '/dev/null'], { cwd: p.path('app'), env: { ...p.env, CI: '' } });
      const output = (await child.stdout.toArray()).join('');
      expect(output).toMatch(/Fetching https:[^]*objects: 100%[^]*Wrote overmodel.lock/);
    });
  });
});
