const { codesIn, laidOut } = require('../support/laid-out');
const { exits, rules } = require('../support/project');

const LAYERS = {
  'model/base.yaml': 'a: 0\nb: 0\n',
  'model/group/web.yaml': 'a: web\nb: web\n',
  'model/group/eu.yaml': 'b: eu\n',
  'model/region/eu.yaml': 'c: 1\n',
  '_overmodel/files/a.txt': '{{a}} {{b}} {{#each @rules.group}}<{{this}}>{{/each}}',
};
const groups = (declaration = '', files = {}) =>
  laidOut(`modelDirs: [model]\nrules: {group: {multiple: true, ${declaration}}}\n`, { ...LAYERS, ...files });

test.each([
  [['group=web,eu'], 'eu'],
  [['group=eu, WEB'], 'web'],
  [['group=web', 'group=eu'], 'eu'],
  [['group=eu,web,eu'], 'eu'],
])('of %j, the later value wins', (given, b) => {
  expect(groups().data(...given)).toEqual({ a: 'web', b });
});

test('the values come from the environment or the default too', () => {
  const p = groups('env: GROUPS_ON, default: [eu, web]');
  expect(p.data().b).toBe('web');
  p.env.GROUPS_ON = '"web, eu"\r';
  expect(p.data().b).toBe('eu');
});

test('templates have a list, and reports and the record one text, which check reads again', () => {
  const p = groups();
  expect(p.report('apply', ...rules('group=web', 'group=eu')).rules).toEqual(['group=web,eu']);
  expect(p.read('app/a.txt')).toBe('web eu <web><eu>');
  expect(p.read('app/.overmodel/record.jsonl')).toContain('"group=web,eu"');
  p.edit('app/model/group/eu.yaml', 'eu', 'europe');
  expect(p.report('check')).toMatchObject({ outOfDate: true, applyWith: [['--rule', 'group=web,eu']] });
  exits(0, p.run('apply'));
  expect(p.read('app/a.txt')).toBe('0 0 ');
});

test('each value is held to `values`, and warns if it selects no layer', () => {
  expect(exits(254, groups('values: [web, eu]').run('get', 'a', ...rules('group=web,ue')))).toContain('group=ue');
  expect(groups().report('get', 'a', ...rules('group=web,db')).problems).toMatchObject([
    { code: 'unused-rule', message: 'The rule group=db selects no layer' },
  ]);
});

test('a piece without a name continues the rule before it', () => {
  const report = groups().report('compare', '--from', 'group=web,eu,region=eu', '--to', 'group=eu,web');
  expect(report).toMatchObject({ from: ['group=web,eu', 'region=eu'], to: ['group=eu,web'] });
});

test('the combinations are each value alone, and the sets that the project names', () => {
  const p = groups("default: 'eu,web'", { 'model/group/web/group/eu.yaml': 'a: both\n' });
  p.remove('app/model/region');
  const { otherValues } = p.report('explain', 'a');
  expect(p.report('validate').combinations).toBe(4);
  expect(otherValues).toContainEqual({ rules: ['group=web'], value: 'web' });
  expect(p.data('group=web,eu').a).toBe('both');
});

test('a document that two of the values select counts once', () => {
  const text = 'l: {_metadata: {merge: append}, value: [a]}\n---\n_metadata: {rules: {group: [web, eu]}}\nl: [b]\n';
  expect(groups('', { 'model/l.yaml': text }).data('group=web,eu').l).toEqual(['a', 'b']);
});

test('set takes several values where a layer can have them all', () => {
  const p = groups();
  exits(0, p.run('set', 'b=both', ...rules('group=web,eu')));
  expect([p.data('group=eu,web').b, p.data('group=eu').b]).toEqual(['both', 'eu']);
  const flat = laidOut("modelDirs: ['{g}.yml']\nrules: {g: {multiple: true}}", { 'a.yml': 'v: 1', 'b.yml': 'v: 2' });
  expect(exits(254, flat.run('set', 'v=3', ...rules('g=a,b')))).toContain('Give each rule one value');
});

test('a value may imply more of its own rule, which follow it', () => {
  const p = groups('implies: {shop: {group: [web, eu]}}');
  expect(p.report('apply', ...rules('group=shop'))).toMatchObject({ rules: ['group=shop,web,eu'], problems: [] });
  expect(p.report('check')).toMatchObject({ ok: true, outOfDate: false });
});

test('on another rule, a list of its values warns, and says how to have several', () => {
  const p = laidOut('modelDirs: [model]\nrules: {group: {env: GROUPS_ON}}', LAYERS);
  expect(exits(254, p.run('get', 'a', '--strict', ...rules('group=web,eu')))).toContain('multiple: true');
  p.env.GROUPS_ON = 'web,eu';
  expect(codesIn(p.report('get', 'a'))).toEqual(['unused-rule']);
  p.env.GROUPS_ON = 'Smith, Jo';
  expect(codesIn(p.report('get', 'a'))).toEqual([]);
});
