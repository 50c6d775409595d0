const { watchModel } = require('../../dist/library.js');
const { exits, project, until } = require('../support/project');

const spring = () =>
  project({
    'app/overmodel.yaml':
      "modelDirs: [application.yml, 'application-{environment}.yml']\nrules: {environment: {default: dev, values: [dev, pre-live]}}",
    'app/application.yml': 'port: 1\nhost: a\n',
    'app/application-pre-live.yml': 'port: 2\n',
    'app/_overmodel/files/a.conf': '{{host}}:{{port}}\n',
  });

test('check --staged and impact read files and patterns from git', () => {
  const p = spring();
  p.git('init', '-q');
  exits(0, p.run('apply', '--strict'));
  p.commit();
  p.write({ 'app/application.yml': 'port: 1\nhost: b\n', 'app/application-dev.yml': 'port: 3\n' });
  exits(0, p.run('check', '--staged'));
  const { effects } = JSON.parse(exits(0, p.run('impact', '--since', 'HEAD', '--json')));
  expect(effects.map(({ variables }) => variables.map(({ from, to }) => from + to))).toEqual([['ab', '13'], ['ab']]);
  p.git('add', '-A');
  exits(1, p.run('check', '--staged'));
});

test('watch sees a new file that fits a pattern', async () => {
  const p = spring();
  const watching = p.start(['watch']);
  await until(() => watching.output.includes('Watching'));
  p.write({ 'app/application-dev.yml': 'port: 3\n' });
  await until(() => p.read('app/a.conf') === 'a:3\n');
  watching.child.kill();
  // Windows has no signal that lets a program end by itself.
  expect((await watching.ended).status).toBe(process.platform === 'win32' ? null : 0);
});

test('watchModel tells of changed names, of problems, and of a file that a value comes from', async () => {
  const p = project({ 'model/a.yaml': 'a: 1\nb: "{{a}}!"\nc: {_metadata: {file: ../c.txt}}', 'c.txt': 'one' });
  const events = [];
  const watch = watchModel({ cwd: p.root, modelDirs: ['model'] }, (event) => events.push(event));
  async function after(files) {
    const count = events.length;
    p.write(files);
    await until(() => events.length > count);
    return events.at(-1);
  }
  try {
    await watch.ready;
    expect([events.length, events[0].changed, events[0].model.get('b')]).toEqual([1, [], '1!']);
    expect((await after({ 'model/b.yaml': 'a: 2' })).changed).toEqual(['a', 'b']);
    expect(await after({ 'model/b.yaml': 'a: [' })).toMatchObject({ ok: false, problems: [{ code: 'syntax' }] });
    expect(await after({ 'model/b.yaml': 'a: 2' })).toMatchObject({ ok: true, changed: [] });
    expect((await after({ 'c.txt': 'two' })).model.get('c')).toBe('two');
  } finally {
    await watch.close();
  }
});

test('a template that is only the tag of a binary value gets its bytes, and no diff shows them', () => {
  const key = Buffer.from('kiwi\x80\0\r\n', 'latin1');
  const p = project({
    'model/a.yaml': 'token: {_metadata: {file: k}}',
    'model/k': key,
    'config/files/k.jks': '{{token}}\n',
  });
  expect(exits(0, p.with('diff'))).toContain('Binary files differ');
  exits(0, p.apply());
  expect(p.read('app/k.jks', null)).toEqual(key);
});

test('a submodule that is not checked out is an error, unless it is sensitive and its secrets are faked', () => {
  const p = project({
    '.gitmodules': '[submodule "s"]\n\tpath = secrets\n',
    'secrets/x': '',
    'config/files/a': '{{db.password}}',
  });
  p.remove('secrets/x');
  expect(exits(254, p.apply('--model-dir', '../secrets'))).toContain('git submodule update');
  exits(0, p.with('validate', '--model-dir', '../secrets', '--fake-secrets'));
});

test('validate --fake-secrets stands in for every member of a secret reply, and runs nothing', () => {
  const p = project({
    'model/a.yaml': 'db: {_metadata: {secret: true, format: json, command: [no-such-program, "{{token}}"]}}\ntoken:',
    'config/files/a.json': '["{{db.user}}", "{{db.tls.key}}"]',
  });
  exits(0, p.with('validate', '--fake-secrets', '--allow-commands', '--strict'));
});

test('no model file can allow commands for a program that run starts', () => {
  const p = project({ 'model/a.yaml': 'overmodel: {allow_commands: 1}' });
  expect(exits(254, p.with('run', '--', process.execPath, '-e', ''))).toContain('OVERMODEL_ALLOW_COMMANDS');
});
