const { modelOf, problemsOf } = require('../../../test/support/library');

const layered = (base, override, file = 'yaml') =>
  modelOf({ 'a.yaml': base, [`e/x.${file}`]: override }, { rules: ['e=x'] });

test.each([
  'db: {host: {value: a, _metadata: {description: d}}}',
  'db: {host: a}',
  'db.host: a',
  'db.host.value: a',
  'db: {host.value: a}',
])('%s sets db.host', (text) => {
  expect(modelOf({ 'a.yaml': text }).toObject()).toEqual({ db: { host: 'a' } });
});

test('a name can have a value and children', () => {
  const model = modelOf({ 'a.properties': 'log=warn\nlog.sql=debug' });
  expect(model.render('{{log}} {{log.sql}} {{json log}}')).toBe('warn debug {"value":"warn","sql":"debug"}');
});

test('items with a value key are written out as they were written', () => {
  const env = [
    { name: 'A', value: '1' },
    { value: [1], name: 'B' },
    { name: 'C', value: { x: 1 } },
  ];
  const model = modelOf({ 'a.json': JSON.stringify({ env }) });
  expect(model.render('{{json env}} {{env.0.value}} {{env.2.value.x}}')).toBe(`${JSON.stringify(env)} 1 1`);
});

test('keys keep their order and spelling, and an override reaches them by dotted name', () => {
  const model = layered(
    'l:\n  z: 1\n  app: web\n  app.kubernetes.io/name: web\n  2: b\n  1: a',
    'l.app.kubernetes.io/name=api\nl[a.b]=c',
    'properties',
  );
  expect(model.render('{{json l}}')).toBe(
    '{"z":1,"app":"web","app.kubernetes.io/name":"api","2":"b","1":"a","a.b":"c"}',
  );
});

test('a dotted key and a nested group of the same name are one group', () => {
  expect(layered('db: {pool.min: 1}', 'db: {pool: {max: 2}}').get('db.pool')).toEqual({ min: 1, max: 2 });
  expect(layered('db: {pool: {max: 2}}', 'db: {pool.min: 1}').get('db')).toEqual({ pool: { max: 2, min: 1 } });
  expect(modelOf({ 'a.yaml': 'db: {pool.min: 1}' }).get('db.pool')).toEqual({ min: 1 });
});

test.each([
  ['a list replaces a list', 'h: [a, b]', 'h: [c]', ['c']],
  ['an index replaces one item', 'h: [a, b]', 'h.0: c', ['c', 'b']],
  ['brackets do too, and may add one', 'h: [a, {k: 1}]', 'h[1].j: 2\nh[2]: c', ['a', { k: 1, j: 2 }, 'c']],
  ['groups merge', 'h: {a: 1, b: 2}', 'h: {b: 3}', { a: 1, b: 3 }],
  ['a blank leaves a group alone', 'h: {a: 1}', 'h:', { a: 1 }],
  ['null takes a member away', 'h: {a: 1, b: {c: 2}}', 'h: {b: null}', { a: 1 }],
  ['an empty string is a value', 'h: a', 'h: ""', ''],
  ['append', 'h: {value: [a], _metadata: {merge: append}}', 'h: [a, b]', ['a', 'a', 'b']],
  ['unique', 'h: {value: [a, {k: 1}], _metadata: {merge: unique}}', 'h: [{k: 1}, b, a]', ['a', { k: 1 }, 'b']],
  [
    'append, for text that is a list',
    'h: {value: "a, b", _metadata: {type: list, merge: append}}',
    'h: c',
    ['a', 'b', 'c'],
  ],
  ['replace', 'h: {a: 1, _metadata: {merge: replace}}', 'h.b: 2', { b: 2 }],
])('%s', (_name, base, override, expected) => {
  expect(layered(base, override).get('h')).toEqual(expected);
});

test('indexes in a flat file make a list, and one past the end of a list is an error', () => {
  expect(modelOf({ 'a.properties': 'h[1]=b\nh[0]=a\ncodes.404=x' }).toObject()).toEqual({
    h: ['a', 'b'],
    codes: { 404: 'x' },
  });
  expect(problemsOf(() => layered('h: [a]', 'h.5: b').get('h'))).toMatchObject([
    { file: 'model/e/x.yaml', variable: 'h.5' },
  ]);
});

test('a variable without a value tells what it is, and where it has one', () => {
  const files = { 'a.yaml': 'tool: {_metadata: {description: What to eat with}}', 'e/x.yaml': 'tool: fork' };
  const [problem] = problemsOf(() => modelOf(files).get('tool'));
  expect(problem).toMatchObject({ code: 'no-value', hint: expect.stringMatching(/What to eat with[^]*e=x/) });
  expect(layered('v: 1', 'v: null').has('v')).toBe(false);
});

test('references resolve after all layers, and may use helpers', () => {
  const model = layered(
    'host: a\nurl: "http://<<host>>/{{urlencode @rules.e}}"\nlist: [1]\nsame: "{{list}}"',
    'host: b',
  );
  expect([model.get('url'), model.get('same'), model.get('same.0')]).toEqual(['http://b/x', [1], 1]);
});

test('a cycle shows its chain', () => {
  const model = modelOf({ 'a.properties': 'a=x{{b}}\nb={{c}}\nc={{a}}\ng.self={{g}}' });
  expect(problemsOf(() => model.get('a'))).toMatchObject([
    { code: 'cycle', line: 1, message: expect.stringContaining('a -> b -> c -> a') },
  ]);
  expect(problemsOf(() => model.get('g'))).toMatchObject([{ code: 'cycle' }]);
});

test('a missing reference is reported at the value that holds it', () => {
  expect(problemsOf(() => modelOf({ 'a.yaml': 'host: h\nurl: "{{hots}}/"' }).get('url'))).toMatchObject([
    { file: 'model/a.yaml', line: 2, variable: 'hots' },
  ]);
});

test('__proto__ is an ordinary name', () => {
  const object = modelOf({ 'a.properties': '__proto__.polluted=1\nconstructor.name=c' }).toObject();
  expect([Object.keys(object), {}.polluted]).toEqual([['__proto__', 'constructor'], undefined]);
});

describe('a list or group that comes from a reference or from text', () => {
  const BASE =
    'g: {db: {host: h, port: 1}, x: 1}\ncopy: "{{g}}"\nl: [a, b]\nlr: "{{l}}"\ncsv: {value: "a,b", _metadata: {type: list}}';

  test('takes overrides at any depth, and leaves the original alone', () => {
    const model = layered(BASE, 'copy.db.port: 2\ncopy.x: null\nlr.0: q\ncsv[2]: c');
    expect(model.toObject()).toEqual({
      g: { db: { host: 'h', port: 1 }, x: 1 },
      copy: { db: { host: 'h', port: 2 } },
      l: ['a', 'b'],
      lr: ['q', 'b'],
      csv: ['a', 'b', 'c'],
    });
    expect(model.render('{{copy.db.host}} {{lr.1}} {{csv.0}}')).toBe('h b a');
  });

  test('is secret throughout if its own name is', () => {
    const model = modelOf({ 'a.yaml': `${BASE}\nr: {value: "{{g}}", _metadata: {secret: true}}\ntokens: "{{l}}"` });
    expect(['r', 'r.db.host', 'tokens.0', 'g'].map((name) => model.explain(name).secret)).toEqual([
      true,
      true,
      true,
      false,
    ]);
  });

  test('cannot be appended, and says so', () => {
    const append = (value, later) =>
      problemsOf(() => layered(`${BASE}\nh: {value: ${value}, _metadata: {merge: append}}`, `h: ${later}`).get('h'));
    for (const problems of [append('"{{l}}"', '[z]'), append('[z]', '"{{l}}"')])
      expect(problems).toMatchObject([{ message: expect.stringContaining('reference to a list') }]);
  });

  test('replaces a list whole when it comes from the environment', () => {
    const model = modelOf({ 'a.yaml': 'h: {value: [a, b, c], _metadata: {env: H}}' }, { env: { H: 'x,y' } });
    expect([model.get('h'), model.get('h.0'), model.has('h.2')]).toEqual([['x', 'y'], 'x', false]);
  });
});

test('a null item is data, and keeps the others in their places', () => {
  const model = modelOf({ 'a.yaml': 'row: [a, null, b]' });
  expect(model.get('row')).toEqual(['a', null, 'b']);
  expect(model.render('{{#each row}}{{default this "-"}}{{json this}}{{/each}}')).toBe('a"a"-nullb"b"');
  expect(model.render('k: {{row.1}}', { format: 'yaml' })).toBe('k: null');
  expect(problemsOf(() => model.render('{{row.1}}'))).toMatchObject([{ variable: 'row.1' }]);
  expect(problemsOf(() => model.render('k = {{row}}', { format: 'toml' }))).toMatchObject([
    { code: 'unwritable-value' },
  ]);
});

test('what JSON and TOML call a number is one, and is still kept as typed', () => {
  const model = modelOf({ 'a.toml': 'a = 10_000\nb = +1.5', 'b.json': '{"c": 1e3}' });
  expect([model.render('{{a}} {{b}} {{c}}'), model.render('[{{a}}, {{b}}, {{c}}]', { format: 'json' })]).toEqual([
    '10_000 +1.5 1e3',
    '[10000, 1.5, 1e3]',
  ]);
});

test('an override reaches a group that is itself called value', () => {
  for (const override of ['e.value.k: new', 'e: {value: {k: new}}']) {
    expect(layered('e: {name: A, value: {k: old}}', override).get('e')).toEqual({ name: 'A', value: { k: 'new' } });
  }
});

test('the environment gives a value even to what a later layer unset', () => {
  const files = { 'a.yaml': 'h: {value: a, _metadata: {env: H}}', 'b.yaml': 'h: null' };
  expect(modelOf(files, { env: { H: 'x' } }).toObject()).toEqual({ h: 'x' });
});
