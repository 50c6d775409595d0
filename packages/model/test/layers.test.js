const { symlinkSync } = require('node:fs');
const fc = require('fast-check');
const { modelOf, problemsOf, resolveModelSync } = require('../../../test/support/library');
const { inFolder, posixTest, project } = require('../../../test/support/project');

const MODEL = {
  'base.yaml': 'v: base',
  'environment/test.properties': 'v=test',
  'environment/Production/db.yaml': 'v: production',
  'environment/test/developer/jimmy.yaml': 'v: jimmy',
  'host/web1.example.com.yaml': 'v: web1',
};

test.each([
  [[], 'base'],
  [['environment=test'], 'test'],
  [['developer=jimmy', 'environment=test'], 'jimmy'],
  [['environment=test', 'host=web1.example.com'], 'web1'],
  [['host=web1.example.com', 'environment=test'], 'test'],
  [['ENVIRONMENT=production'], 'production'],
  [['production'], 'production'],
])('under %j the value is %s', (rules, expected) => {
  expect(modelOf(MODEL, { rules }).get('v')).toBe(expected);
});

test("a rule takes the model's spelling", () => {
  expect(modelOf(MODEL, { rules: ['environment=PRODUCTION'] }).render('{{@rules.environment}}')).toBe('Production');
});

test('a rule that selects nothing warns, with the nearest spelling', () => {
  expect(modelOf(MODEL, { rules: ['environment=tset'] }).warnings).toMatchObject([
    { code: 'unused-rule', hint: 'Did you mean environment=test?' },
  ]);
});

test.each([
  [['environment='], 'usage'],
  [['environment=test', 'environment=production'], 'usage'],
  [['nowhere'], 'unknown-rule'],
  [['test'], 'ambiguous-rule'],
])('%j is refused', (rules, code) => {
  expect(problemsOf(() => modelOf({ ...MODEL, 'suite/test.yaml': '' }, { rules }))).toMatchObject([{ code }]);
});

test('only layers that match are read, and dot-files and unknown extensions are no layers', () => {
  const files = {
    'a.yaml': 'v: 1',
    'e/other.json': '{broken',
    '.hidden.yaml': 'v: 2',
    '.git/x.yaml': '[',
    'notes.txt': '[',
    '.env': 'W=3',
  };
  expect(modelOf(files).toObject()).toEqual({ W: 3, v: 1 });
});

posixTest('symlinks are followed, and a loop is an error', () => {
  const p = project({ 'common/a.yaml': 'v: 1' });
  symlinkSync(p.path('common/a.yaml'), p.path('model/a.yaml'));
  const open = () => resolveModelSync({ cwd: p.root, modelDirs: ['model'] });
  expect(open().get('v')).toBe(1);
  symlinkSync(p.path('model'), p.path('model/loop'));
  expect(problemsOf(open)).toMatchObject([{ code: 'symlink-loop', file: 'model/loop' }]);
});

test('every layer of a value beats every layer of the value that it inherits', () => {
  const p = project({
    'overmodel.yaml':
      'modelDirs: [model]\nrules:\n  region: {}\n  e: {inherits: {staging: production}}\n  developer: {}',
    'model/region/eu.yaml': 'a: eu',
    'model/e/production.yaml': 'a: production\nb: production',
    'model/e/production/developer/ann.yaml': 'b: production-ann\nc: production-ann',
    'model/e/staging.yaml': 'b: staging',
  });
  const model = resolveModelSync({ cwd: p.root, rules: ['developer=ann', 'e=staging', 'region=eu'] });
  expect(model.toObject()).toEqual({ a: 'production', b: 'staging', c: 'production-ann' });
});

test('precedence agrees with a naive reference', () => {
  const names = ['a', 'b', 'c'];
  const ruleList = fc
    .shuffledSubarray(names)
    .chain((chosen) =>
      fc.tuple(...chosen.map((name) => fc.constantFrom('x', 'x', 'x', 'y').map((value) => [name, value]))),
    );
  const layer = fc.record({
    dir: fc.integer({ min: 0, max: 1 }),
    rules: ruleList,
    file: fc.constantFrom('', 'B2', 'a1', 'é'),
  });
  const pathOf = ({ rules, file }) =>
    `${[...rules.flat(), ...(file || !rules.length ? [file || 'base'] : [])].join('/')}.properties`;
  const layers = fc.uniqueArray(layer, { selector: (one) => `${one.dir}/${pathOf(one)}`, minLength: 4, maxLength: 14 });
  const property = fc.property(layers, ruleList, (all, given) => {
    const files = Object.fromEntries(all.map((one) => [`m${one.dir}/${pathOf(one)}`, 'v=1']));
    const p = project({ ...files, ...inFolder('m0', { 'A.yaml': 'v: 0' }), 'm1/empty.yaml': '' });
    const position = ([name, value]) => given.findIndex((rule) => rule[0] === name && rule[1] === value);
    const rank = (one) =>
      [one.rules.length, ...one.rules.map(position).sort().reverse(), one.dir, pathOf(one)].join(' ');
    const expected = all
      .filter((one) => one.rules.every((rule) => position(rule) >= 0))
      .sort((x, y) => (rank(x) < rank(y) ? -1 : 1));
    const model = resolveModelSync({
      cwd: p.root,
      modelDirs: ['m0', 'm1'],
      rules: given.map((rule) => rule.join('=')),
    });
    expect(model.explain('v').layers.map(({ file }) => file)).toEqual([
      'm0/A.yaml',
      ...expected.map((one) => `m${one.dir}/${pathOf(one)}`),
    ]);
  });
  fc.assert(property, { numRuns: 80 });
});

test.each([
  ['b.toml', 'x = "live"\n[_metadata.rules]\ne = "live"'],
  ['b.ini', 'x = live\n[_metadata.rules]\ne = live'],
  ['b.properties', 'x live\n_metadata.when rules.e=="live"'],
])('a document of %s counts only under the condition that it gives itself', (file, text) => {
  const files = { 'a.yaml': 'x: base', [file]: text, 'e/live.yaml': 'y: 1' };
  expect([modelOf(files).get('x'), modelOf(files, { rules: ['e=live'] }).get('x')]).toEqual(['base', 'live']);
});
