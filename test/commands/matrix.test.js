const { exits, inFolder, posixTest, project, rules } = require('../support/project');

const DEPLOY = "deploy: {configDir: k, targetDir: 'out/{{@rules.e}}', matrix: {e: [stage, live]}}";
const SHOP = 'shop: {configDir: s, targetDir: shop}';
const settings = (declared, ...apps) => `modelDirs: [model]\nrules: {${declared}}\napps: {${apps.join(', ')}}\n`;

function repository(text, more) {
  const p = project(
    inFolder('app', {
      'overmodel.yaml': text,
      'model/base.yaml': 'n: 0',
      'model/e/dev.yaml': 'n: 1',
      'model/e/live.yaml': 'n: 2',
      'model/region/eu.yaml': 'r: eu',
      'model/region/us.yaml': 'r: us',
      'k/files/k.txt': '{{n}}\n',
      's/files/s.txt': '{{n}}\n',
      ...more,
    }),
  );
  p.git('init', '-q');
  p.commit();
  p.report = (...args) => JSON.parse(p.run(...args, '--json').stdout);
  p.moved = () => [
    ...new Set(
      p
        .report('impact', '--since', 'HEAD')
        .effects.flatMap(({ targets }) => targets.map(({ change, path }) => `${change} ${path}`)),
    ),
  ];
  return p;
}

test.each(['region: {required: true}', ''])(
  'check judges a matrix under the rules that were passed on to it, with {%s}',
  (declared) => {
    const p = repository(settings(declared, DEPLOY), { 'k/files/k.txt': '{{n}} {{r}}\n' });
    exits(0, p.run('apply', ...rules('region=us')));
    expect(exits(0, p.run('check'))).toContain('2 targets clean against the model');
    p.write({ 'app/model/region/us.yaml': 'r: usa' });
    p.commit();
    for (const flags of [[], ['--staged']])
      expect(exits(1, p.run('check', ...flags))).toContain('2 targets out of date');
  },
);

test('validate takes a matrix through the values of a required rule', () => {
  const p = repository(settings('region: {required: true}', DEPLOY), { 'k/files/k.txt': '{{n}} {{r}}\n' });
  expect(exits(0, p.run('validate'))).toContain('under 4 rule combinations');
  p.write({ 'app/model/region/eu.yaml': 'other: 1' });
  expect(exits(254, p.run('validate'))).toContain('It affects: region=eu');
});

test('rules that are passed on to a matrix keep the order of their flags', () => {
  const p = repository(settings('', DEPLOY), {
    'model/a/x.yaml': 'm: a',
    'model/b/x.yaml': 'm: b',
    'k/files/k.txt': '{{m}}',
  });
  exits(0, p.run('apply', ...rules('b=x', 'a=x')));
  expect(p.read('app/out/live/k.txt')).toBe('a');
});

test('combinations that differ only in a rule that is not in force are one output, which the others spare', () => {
  const flat = 'flat: {configDir: f, matrix: {e: [dev, live], region: [eu, us]}}';
  const p = repository(settings('region: {when: {e: [live]}}', flat), {
    'f/files/{{@rules.e}}-{{default r 0}}': '{{n}}',
    'model/base.yaml': 'r:',
  });
  expect(p.report('apply').targets.map(({ path }) => path)).toEqual(['dev-0', 'live-eu', 'live-us']);
  exits(0, p.run('apply', '--prune', ...rules('e=live')));
  expect(p.exists('app/dev-0')).toBe(true);
});

test('a value that only a matrix has is a rule like any other', () => {
  const p = repository(settings('e: {default: dev}', SHOP, DEPLOY));
  expect(exits(0, p.run('get', 'n', '--strict', ...rules('stage')))).toBe('0\n');
  expect(exits(0, p.run('compare', '--strict', '--from', 'stage', '--to', 'live'))).toContain('2 targets');
  exits(0, p.run('apply', '--strict', ...rules('stage')));
});

test('compare names an app whose matrix lacks a side', () => {
  const p = repository(settings('', SHOP, DEPLOY));
  expect(exits(0, p.run('compare', '--from', 'e=dev', '--to', 'e=live'))).toContain('Not compared: deploy');
});

test.each([
  ['a layer for a value of the matrix', (p) => p.write({ 'app/model/e/stage.yaml': 'other: 1' }), []],
  ['one more value', (p) => p.edit('app/overmodel.yaml', 'stage,', 'stage, qa,'), ['added out/qa/k.txt']],
  ['one value fewer', (p) => p.edit('app/overmodel.yaml', 'stage,', ''), ['removed out/stage/k.txt']],
  [
    'another target dir',
    (p) => p.edit('app/overmodel.yaml', 'targetDir: shop', 'targetDir: store'),
    ['removed shop/s.txt', 'added store/s.txt'],
  ],
])('impact shows just the targets that come and go with %s', (_, change, targets) => {
  const p = repository(settings('e: {default: dev}', SHOP, DEPLOY));
  change(p);
  expect(p.moved()).toEqual(targets);
});

test('impact fails for a change that gives two outputs one target', () => {
  const p = repository(settings('e: {default: dev}', SHOP, DEPLOY));
  p.edit('app/overmodel.yaml', 'out/{{@rules.e}}', 'out');
  expect(exits(254, p.run('impact', '--since', 'HEAD'))).toContain('out/k.txt is made both by');
});

test.each([
  ['enviroment: [dev]', 'names enviroment, which is no rule'],
  ['e: [deev]', 'Did you mean dev?'],
])('a `when` of {%s} is a warning', (when, message) => {
  const p = repository(settings(`e: {default: dev, values: [dev, live]}, region: {when: {${when}}}`, SHOP));
  expect(exits(254, p.run('apply', '--strict'))).toContain(message);
});

test('set refuses a layer of rules that exclude each other', () => {
  const p = repository(settings('region: {when: {e: [live]}}', SHOP));
  expect(exits(254, p.run('set', 'n=5', ...rules('e=dev', 'region=eu')))).toContain('region is never set under e=dev');
  expect(p.git('status', '--short')).toBe('');
});

test.each([
  ['base.yaml', 'all:\n  web: { port: 1 }\n  api: { port: 2 }\n'],
  ['base.yaml', 'all:\n  web:\n    port: 1\n  api:\n    port: 2\n'],
  ['more.json', '{"all": {"web": {"port": 1}, "api": {"port": 2, "on": {"value": true}}}}'],
  ['more.toml', '[all.web]\nport = 1\n\n[all.api]\nport = 2\n'],
])('a member that is unset in %s makes no target any more, and check names what is left', (file, text) => {
  const p = repository(settings('', SHOP), {
    [`model/${file}`]: text,
    's/files/s.txt': '',
    's/files/{{@key}}': '{{port}}',
    's/files.yaml': "'{{@key}}': {each: all}",
  });
  exits(0, p.run('apply'));
  expect(exits(0, p.run('unset', 'all.api'))).not.toContain('notice');
  expect(exits(0, p.run('check'))).toContain('orphan   shop/api');
  expect(exits(0, p.run('apply', '--prune'))).toContain('removed  shop/api');
});

posixTest('modes, which git does not keep, make nothing stale in a fresh clone', () => {
  const p = repository(settings('', SHOP), { 's/files/own/a': '', 's/files.yaml': "own: {mode: '0700'}" });
  exits(0, p.run('apply'));
  p.commit();
  p.git('clone', '-q', '.', '../clone');
  p.cwd = 'clone';
  expect(exits(0, p.run('check'))).toContain('2 targets clean against the model');
});

test('adopt makes no template that every combination would write, and advises an app without a matrix', () => {
  const p = project({
    'app/shop/a.dev.env': 'HOST=one\n',
    'app/shop/a.live.env': 'HOST=db.live\n',
    'app/shop/b.conf': 'host db.live\n',
  });
  exits(0, p.run('import', 'shop/a.{environment}.env'));
  const before = p.tree();
  const adopt = (...args) => p.run('adopt', 'shop/b.conf', ...rules('environment=live'), ...args);
  const refusal = exits(254, adopt());
  expect(p.tree()).toEqual(before);

  const [entry, app] = /(\S+): \{ configDir.*/.exec(refusal);
  p.write({ 'app/overmodel.yaml': `${before['overmodel.yaml']}  ${entry}\n` });
  expect(exits(0, adopt('--app', app))).toContain('HOST (line 1)');
  exits(0, p.run('apply', '--strict', '--rule', 'environment=dev'));
  expect(p.read('app/shop/b.conf')).toBe('host one\n');
});
