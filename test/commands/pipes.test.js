const { chmodSync } = require('node:fs');
const { COMMAND, DIRS, exits, posixTest, project, ROOT } = require('../support/project');
const { keyPair } = require('../support/sops');

/** Runs a command with `input` on a pipe. Node's own `input` would come through a socket. */
const piped = (p, input, ...args) => p.exec('sh', ['-c', 'printf %s "$0" | "$@"', input, ...COMMAND, ...args, ...DIRS]);

posixTest('a value from a pipe is read once, also after a clean apply', () => {
  const p = project({ 'model/a.yaml': 'port: {_metadata: {file: /dev/stdin}}', 'config/files/a': '{{port}}' });
  p.write({ seventy: '70' });
  exits(0, p.exec('sh', ['-c', '"$@" < ../seventy', 'sh', ...COMMAND, 'apply', ...DIRS]));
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
  exits(0, p.exec('sh', ['-c', script, 'sh', ...COMMAND, 'apply', ...DIRS], { timeout: 20_000 }));
  expect(p.read('app/a')).toBe('81');
});

posixTest('a key from a pipe serves every run, and both sides of a comparison', () => {
  const { identity, recipient } = keyPair();
  const p = project({ 'config/files/a': '{{login}}' });
  const encrypt = (input) => exits(0, p.exec(COMMAND, ['encrypt', '--recipient', recipient], { input }));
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

posixTest.each([
  ['a value', 'secret', []],
  ['a layer', 'extra.yaml', ['--model-dir', '../extra.yaml']],
])('a named pipe with %s, written once, serves both sides of impact', (_what, name, flags) => {
  const model = flags.length ? 'a: 1' : 'port: {_metadata: {file: ../secret}}';
  const p = project({ 'model/a.yaml': model, 'config/files/a': '{{port}}' });
  p.git('init', '-q', '..');
  p.commit();
  const script = `mkfifo ../${name}; printf 'port: 81' > ../${name} & exec "$@"`;
  const args = [...COMMAND, 'impact', '--since', 'HEAD', '--json', ...DIRS, ...flags];
  const report = JSON.parse(exits(0, p.exec('sh', ['-c', script, 'sh', ...args], { timeout: 20_000 })));
  expect(report).toMatchObject({ ok: true, effects: [] });
});

posixTest('each call of the library reads a named pipe anew', () => {
  const p = project({ 'model/a.yaml': 'port: {_metadata: {file: ../port}}' });
  exits(0, p.exec('mkfifo', ['../port']));
  const program = `for (const port of [80, 81]) {
    require('child_process').exec('printf ' + port + ' > ../port');
    console.log(String(require(process.argv[1]).resolveModelSync({ modelDirs: ['../model'] }).get('port')));
  }`;
  expect(exits(0, p.exec(process.execPath, ['-e', program, ROOT], { timeout: 20_000 }))).toBe('80\n81\n');
});

posixTest('run starts a script without #!, and gives it the pipe that an argument names', () => {
  const p = project({
    'model/a.yaml': 'v: {_metadata: {command: [../app/show, /dev/null]}}',
    'app/show': 'cat "$1"; echo shown',
  });
  chmodSync(p.path('app/show'), 0o755);
  const args = [...COMMAND, 'run', '--model-dir', '../model', '--allow-commands', '--', './show', '/dev/fd/7'];
  expect(exits(0, p.exec('sh', ['-c', 'echo piped | "$@" 7<&0 </dev/null', 'sh', ...args]))).toBe('piped\nshown\n');
});
