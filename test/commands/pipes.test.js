const { BIN, DIRS, exits, posixTest, project } = require('../support/project');
const { keyPair } = require('../support/sops');

/** Runs a command with `input` on a pipe. Node's own `input` would come through a socket. */
const piped = (p, input, ...args) =>
  p.exec('sh', ['-c', 'printf %s "$0" | "$@"', input, process.execPath, BIN, ...args, ...DIRS]);

posixTest('a value from a pipe is read once, also after a clean apply', () => {
  const p = project({ 'model/a.yaml': 'port: {_metadata: {file: /dev/stdin}}', 'config/files/a': '{{port}}' });
  p.write({ seventy: '70' });
  exits(0, p.exec('sh', ['-c', '"$@" < ../seventy', 'sh', process.execPath, BIN, 'apply', ...DIRS]));
  expect(p.read('app/a')).toBe('70');
  for (const port of ['80', '81']) {
    exits(0, piped(p, port, 'apply'));
    expect(p.read('app/a')).toBe(port);
  }
  exits(1, piped(p, '82', 'check'));
});

posixTest('a named pipe in the place of a file is opened once', () => {
  const p = project({
    'model/a.yaml': 'port: {_metadata: {file: port}}',
    'model/port': '80',
    'config/files/a': '{{port}}',
  });
  exits(0, p.apply());
  p.remove('model/port');
  const script = 'mkfifo ../model/port; printf 81 > ../model/port & exec "$@"';
  exits(0, p.exec('sh', ['-c', script, 'sh', process.execPath, BIN, 'apply', ...DIRS], { timeout: 20_000 }));
  expect(p.read('app/a')).toBe('81');
});

posixTest('a key from a pipe serves every run, and both sides of a comparison', () => {
  const { identity, recipient } = keyPair();
  const p = project({ 'config/files/a': '{{login}}' });
  const encrypt = (input) => exits(0, p.exec(process.execPath, [BIN, 'encrypt', '--recipient', recipient], { input }));
  p.write({ 'model/a.json': JSON.stringify({ login: encrypt('Plum7-otter') }) });
  const run = (...args) => piped(p, identity, ...args, '--identity', '/dev/stdin');
  p.git('init', '-q', '..');
  for (const command of ['apply', 'apply', 'diff', 'check']) exits(0, run(command));
  expect(p.read('app/a')).toBe('Plum7-otter');
  p.commit();
  p.write({ 'model/a.json': JSON.stringify({ login: encrypt('Plum7-otter') }) });
  expect(JSON.parse(run('impact', '--since', 'HEAD', '--json').stdout)).toMatchObject({ ok: true, effects: [] });
  p.write({ 'config/files/a': 'x {{login}}' });
  exits(1, run('check'));
});
