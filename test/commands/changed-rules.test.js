// A machine that was written under some rules is not given others in silence.
const { codesIn, laidOut } = require('../support/laid-out');
const { exits, rules } = require('../support/project');

const SETTINGS = 'modelDirs: [model]\nrules: {environment: {default: dev, values: [dev, live]}, region: {}}\n';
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
  const apps = 'apps: {a: {configDir: _overmodel, targetDir: a}, b: {configDir: _overmodel, targetDir: b}}';
  const p = laidOut(SETTINGS + apps, FILES);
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
