// A machine that was written under some rules is not given others in silence.
const { codesIn, laidOut } = require('../support/laid-out');
const { exits, rules } = require('../support/project');

const SETTINGS = 'modelDirs: [model]\nrules: {environment: {default: dev, values: [dev, live]}, region: {}}\n';
const APPS = 'apps: {a: {configDir: _overmodel, targetDir: a}, b: {configDir: _overmodel, targetDir: b}}';
const FILES = {
  'model/base.yaml': 'size: 1\n',
  'model/environment/live.yaml': 'size: 2\n',
  'model/region/west.yaml': 'zone: w\n',
  '_overmodel/files/a.txt': '{{size}}',
};

function live() {
  const p = laidOut(SETTINGS, FILES);
  exits(0, p.run('apply', ...rules('environment=live', 'region=west')));
  return p;
}

test("check's advice has the recorded rules, for a stale target, a missing one and drift", () => {
  const p = live();
  const flags = '--rule environment=live --rule region=west';
  p.edit('app/model/environment/live.yaml', '2', '3');
  expect(exits(1, p.run('check'))).toContain(`Run:\n  overmodel apply ${flags}\n`);
  p.write({ 'app/a.txt': 'mine' });
  expect(exits(254, p.run('check'))).toContain(flags);
  p.remove('app/a.txt');
  expect(exits(1, p.run('check', '--record-only'))).toContain(flags);
});

test('where apps have different rules, it names the app', () => {
  const p = laidOut(SETTINGS + APPS, FILES);
  exits(0, p.run('apply', '--app', 'a', ...rules('environment=live')));
  exits(0, p.run('apply', '--app', 'b'));
  p.edit('app/model/base.yaml', '1', '4');
  expect(p.report('check').applyWith).toEqual([['--app', 'b']]);
  p.edit('app/model/environment/live.yaml', '2', '3');
  expect(p.report('check').applyWith).toEqual([
    ['--app', 'a', '--rule', 'environment=live'],
    ['--app', 'b'],
  ]);
});

test('apply says so when it rewrites a target under rules that no flag gave', () => {
  const p = live();
  expect(codesIn(p.report('diff', ...rules('environment=dev', 'region=west')))).toEqual([]);
  expect(p.report('apply', '--strict').notices).toMatchObject([
    { code: 'rules-changed', hint: expect.stringContaining('apply --rule environment=live --rule region=west') },
  ]);
  expect(codesIn(p.report('apply'))).toEqual([]);
});

test('raised to an error, it writes nothing', () => {
  const p = live();
  p.write({ 'app/overmodel.yaml': `${SETTINGS}notices: {rules-changed: error}` });
  expect(exits(254, p.run('apply'))).toContain('was written under environment=live, region=west');
  expect(p.read('app/a.txt')).toBe('2');
});

/** Runs the `apply` that a text advises. */
const follow = (p, text) => exits(0, p.run(.../overmodel (apply.*)/.exec(text)[1].split(' ')));

test('advice reaches only what the run did', () => {
  const p = laidOut(SETTINGS + APPS, FILES);
  const inOut = ['--target-dir', 'out'];
  exits(0, p.run('apply', ...inOut));
  exits(0, p.run('apply', ...inOut, '--app', 'a', ...rules('environment=live')));
  follow(p, p.report('apply', ...inOut).notices[0].hint);
  expect([p.read('app/out/a/a.txt'), p.read('app/out/b/a.txt')]).toEqual(['2', '1']);
  p.edit('app/model/environment/live.yaml', '2', '3');
  follow(p, exits(1, p.run('check', ...inOut, '--app', 'a')));
  expect([p.read('app/out/a/a.txt'), p.read('app/out/b/a.txt')]).toEqual(['3', '1']);
});

test('advice keeps a rule that only the default of another implies', () => {
  const host = 'host: {default: web, implies: {web: {environment: live}, lab: {}}}';
  const p = laidOut(SETTINGS.replace('region: {}', host), FILES);
  exits(0, p.run('apply', ...rules('host=lab', 'environment=live')));
  p.edit('app/model/environment/live.yaml', '2', '3');
  follow(p, exits(1, p.run('check')));
  expect(p.read('app/a.txt')).toBe('3');
});

test.each([
  ['default: dev, ', [], '1'],
  ['', [], '3'],
  ['', rules('region=west'), '3'],
])('for a matrix, advice has the rules that check used (%s%s)', (usual, flags, value) => {
  const app = 'apps: {a: {configDir: _overmodel, targetDir: a, matrix: [region]}}';
  const p = laidOut(SETTINGS.replace('default: dev, ', usual) + app, FILES);
  exits(0, p.run('apply', ...rules('environment=live')));
  p.edit('app/model/environment/live.yaml', '2', '3');
  exits(0, p.run('apply', ...(p.report('check', ...flags).applyWith?.[0] ?? [])));
  exits(0, p.run('check', ...flags));
  expect(p.read('app/a/a.txt')).toBe(value);
});
