// Which project a command takes, and what the environment adds to it.
const { COMMAND, exits, inFolder, posixTest, project } = require('../support/project');
const { committed, SERVICE } = require('../support/repositories');

const WITH_SECRET = {
  ...SERVICE,
  'overmodel.yaml': 'modelDirs: [model]\nnotices: {secret-in-git: error}\n',
  'model/db.yaml': 'password: Kiwi-7781\n',
};

describe.each([
  ['--target-dir', ['check', '--staged', '--target-dir', 'svc']],
  ['-C before the command', ['-C', 'svc', 'check', '--staged']],
  ['-C after it', ['check', '--staged', '-C', 'svc']],
])('a project in a subfolder, by %s', (_how, args) => {
  test('passes in silence when it is clean, and fails with a stale target', () => {
    const p = committed(WITH_SECRET, 'svc');
    expect(exits(0, p.run(...args))).toBe('1 target clean against the model for no rules\n');
    p.write({ 'app/svc/model/base.yaml': 'port: 81\n' });
    p.git('add', '-A');
    expect(exits(1, p.run(...args))).toContain('stale    app.conf');
  });

  test('fails with a staged secret', () => {
    const p = committed(WITH_SECRET, 'svc');
    p.write({ 'app/svc/notes': 'Kiwi-7781\n' });
    p.git('add', '-A');
    expect(exits(254, p.run(...args))).toContain('notes:1: This staged file holds a secret');
  });
});

test("the target dir's project file gives way to a model that is given", () => {
  const p = committed(
    { ...SERVICE, 'overmodel.yaml': 'modelDirs: [model]\nrules: {e: {values: [x], default: x}}\n' },
    'svc',
  );
  const flags = ['--target-dir', 'svc', '--config-dir', 'svc/_overmodel', '--model-dir', 'svc/model', '--json'];
  expect(JSON.parse(p.run('apply', ...flags).stdout)).toMatchObject({ ok: true, rules: [] });
});

test('a check says when it has no model, or that of another project', () => {
  const p = committed(SERVICE, 'svc');
  const noticesOf = (...args) =>
    JSON.parse(p.run('check', '--target-dir', 'svc', '--json', ...args).stdout).notices.map(({ code }) => code);
  p.write({ 'app/overmodel.yaml': 'modelDirs: [svc/model]\nconfigDir: svc/_overmodel\n' });
  expect(noticesOf()).toEqual(['other-project']);
  for (const file of ['app/overmodel.yaml', 'app/svc/overmodel.yaml']) p.remove(file);
  expect(noticesOf('--strict')).toEqual(['model-not-found']);
  expect(noticesOf('--record-only')).toEqual([]);
  exits(0, p.run('check', '--target-dir', 'svc', '--strict'));
});

test('each -C starts where the one before it ended, and an empty one changes nothing', () => {
  const p = committed(SERVICE, 'a/b');
  expect(exits(0, p.run('-C', 'a', '-C', '', 'get', 'port', '-C', 'b'))).toBe('80\n');
  expect(exits(253, p.run('-C', 'nowhere', 'apply'))).toContain('nowhere: The folder of -C cannot be entered');
  expect(exits(253, p.run('apply', '-C'))).toMatch(/ -C needs a value/);
  p.write({ 'app/a/b/app.conf': 'mine\n' });
  expect(exits(254, p.run('-C', 'a/b', 'apply'))).toMatch(/adopt app.conf[^]*start in a\/b/);
});

posixTest("a -C after the program of run is the program's", () => {
  const p = committed(SERVICE, 'svc');
  const script = 'echo "$PORT $0 $1 ${PWD##*/}"';
  expect(exits(0, p.run('-C', 'svc', 'run', 'sh', '-c', script, '-C', 'x'))).toBe('80 -C x svc\n');
});

test.each([
  ['live ', 'port 443\n'],
  ['live\r', 'port 443\n'],
  ['\tLIVE', 'port 443\n'],
  ['"live"\r', 'port 443\n'],
  ['\r', 'port 80\n'],
])('the rule %j from the environment gives %j', (value, expected) => {
  const p = committed({
    ...SERVICE,
    'overmodel.yaml': 'modelDirs: [model]\nrules: {environment: {env: STAGE}}\n',
    'model/environment/live.yaml': 'port: 443\n',
  });
  p.env.STAGE = value;
  exits(0, p.run('apply', '--strict'));
  expect(p.read('app/app.conf')).toBe(expected);
});

test('a * in a model dir gets the hint of {name}', () => {
  const p = project({ 'model/env/live.yaml': 'a: 1\n' });
  expect(exits(254, p.run('get', 'a', '--model-dir', '../model/env/*.yaml'))).toContain(
    '../model/env/{environment}.yaml',
  );
});

test.each([
  ['two templates', { 'overmodel.yaml': 'modelDirs: [model]\nconfigDir: a\n', "a/files/{{lower 'X'}}": '2' }],
  [
    'two apps',
    { 'overmodel.yaml': 'modelDirs: [model]\napps: {a: {configDir: a}, b: {configDir: b}}\n', 'b/files/x': '2' },
  ],
])('where %s make one target, check names the clash and advises no apply', (_who, files) => {
  const p = project(inFolder('app', { 'model/a.yaml': 'a: 1\n', 'a/files/x': '1', ...files }));
  const output = exits(254, p.run('check'));
  expect(output).toMatch(/both make x|x is made both/);
  expect(output).not.toContain('Run overmodel apply');
});

test('the advice of a check from above says where its commands start', () => {
  const p = project(inFolder('app/svc', SERVICE));
  exits(0, p.run('-C', 'svc', 'apply'));
  p.write({ 'app/svc/model/z.yaml': 'port: 81\n' });
  expect(exits(1, p.run('check', '-C', 'svc'))).toMatch(/Run overmodel apply[^]*start in svc/);
  p.write({ 'app/svc/app.conf': 'mine\n' });
  expect(exits(254, p.run('check', '--target-dir', 'svc'))).toContain('Give both commands --target-dir svc.');
});

(process.platform === 'linux' ? test : test.skip)(
  'a folder whose name is not UTF-8 is refused, not replaced by another',
  () => {
    const p = project();
    const script = `name=$(printf 'd\\351') && mkdir "$name" && cd "$name" && exec "$@" init`;
    expect(exits(253, p.exec('sh', ['-c', script, 'sh', ...COMMAND]))).toContain('is not UTF-8');
    expect(p.exists('app/d\ufffd')).toBe(false);
  },
);
