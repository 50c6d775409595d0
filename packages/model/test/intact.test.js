const fc = require('fast-check');
const YAML = require('yaml');
const { modelOf, problemsOf, resolveModelSync } = require('../../../test/support/library');
const { project } = require('../../../test/support/project');

const layered = (base, override, file = 'yaml') =>
  modelOf({ 'a.yaml': base, [`e/x.${file}`]: override }, { rules: ['e=x'] });
const written = (model, name = 'x') => JSON.parse(model.render(`{{json ${name}}}`));

const key = fc
  .array(fc.constantFrom('a', 'a', 'b', 'value', 'value', '0', '1', '7', 'c[0]', 'd/e', ''), {
    minLength: 1,
    maxLength: 3,
  })
  .map((parts) => parts.join('.'));
const leaf = fc.constantFrom('text', '', '1', 'true', 0, 1.5, true, false, null, 'a, b');
const treeOf = (leaves, keys) =>
  fc.letrec((tie) => ({
    any: fc.oneof({ maxDepth: 4 }, leaves, tie('group'), fc.array(tie('any'), { maxLength: 3 })),
    group: fc.array(fc.tuple(keys, tie('any')), { maxLength: 3 }).map(Object.fromEntries),
  })).group;

const isGroup = (data) => data !== null && typeof data === 'object' && !Array.isArray(data);

/** Whether the data holds one of the things that docs/reference/models.md says only `verbatim` keeps. */
function needsVerbatim(data, isItem = false) {
  if (Array.isArray(data)) return data.some((item) => needsVerbatim(item, true));
  if (!isGroup(data)) return false;
  const entries = Object.entries(data);
  const namesOf = (value, name) => [
    name,
    ...(value && typeof value === 'object'
      ? Object.entries(value).flatMap(([own, inner]) => namesOf(inner, `${name}.${own}`))
      : []),
  ];
  const spellings = entries.flatMap(([own, value]) => [
    ...new Set(namesOf(value, own).map((name) => name.replace(/(?:^|\.)value(?=\.\d|$)/g, ''))),
  ]);
  const hasTwoSpellings = new Set(spellings).size < spellings.length;
  const isOnlyValue =
    entries.length === 1 && entries[0][0] === 'value' && (!isItem || Object.hasOwn(Object(data.value), 'value'));
  const joinsGroup = ([own, value]) =>
    !isGroup(value) && [...spellings, ...Object.keys(data)].some((name) => own.startsWith(`${name}.`));
  const isOwnValue = ([own, value]) => own.endsWith('.value') && !isGroup(value);
  const isUnset = ([, value]) => value === null;
  return (
    hasTwoSpellings ||
    isOnlyValue ||
    entries.some((entry) => joinsGroup(entry) || isOwnValue(entry) || isUnset(entry) || needsVerbatim(entry[1]))
  );
}

describe.each([
  ['json', JSON.stringify],
  ['yaml', YAML.stringify],
])('through a %s layer', (extension, stringify) => {
  const p = project();
  function roundTrip(x) {
    p.write({ [`model/a.${extension}`]: stringify({ x }) });
    return written(resolveModelSync({ cwd: p.root, modelDirs: ['model'] }));
  }
  const numRuns = Number(process.env.RUNS ?? 500);

  test('any data comes back equal under verbatim', () => {
    const data = treeOf(fc.oneof(leaf, fc.constant('{{ .Other }} <<a>>')), key);
    fc.assert(
      fc.property(data, (x) => void expect(roundTrip({ ...x, _metadata: { verbatim: true } })).toEqual(x)),
      { numRuns },
    );
  });

  test('without it, data comes back equal unless it holds what the docs list', () => {
    const data = treeOf(leaf, key).filter((x) => !needsVerbatim(x));
    fc.assert(
      fc.property(data, (x) => void expect(roundTrip(x)).toEqual(x)),
      { numRuns },
    );
  });
});

test.each([
  [{ eth0: { mtu: 1 }, 'eth0.20': { mtu: 2 } }],
  [{ 'eth0.20': { mtu: 2 }, eth0: { mtu: 1 } }],
  [
    [
      { op: 'add', value: ['-v'] },
      { value: [1], op: 'add' },
    ],
  ],
  [[{ value: 2 }, { value: { a: 1 } }, { value: null }, { value: [] }]],
  [{ 'confluent.value.schema': 1, 'confluent.schema': 2 }],
  [{ 'serializer.value': 'a', 'serializer.key': 'b' }],
  [{ l: ['b'], 'l.x': { y: 1 } }],
])('%j is written out as it was written', (x) => {
  expect(written(modelOf({ 'a.json': JSON.stringify({ x }) }))).toEqual(x);
});

test('a name finds what it found in 2.0.0', () => {
  const model = modelOf({
    'a.yaml': 'l: [{value: 2}, {value: {a: 3}}]\nk: {b.value.c: 4}\ns: {shop.com: {r: 5}, shop.com.au: {r: 6}}',
    'b.properties': 'x.value.codec=7\nh.value[0]=8',
  });
  expect(
    model.render(
      '{{l.0}} {{l.1.a}} {{l.1.value.a}} {{k.b.c}} {{k.b.value.c}} {{s.shop.com.au.r}} {{x.codec}} {{x.value.codec}} {{h.0}}',
    ),
  ).toBe('2 3 3 4 4 6 7 7 8');
  expect([written(model), written(model, 'h')]).toEqual([{ value: { codec: 7 } }, [8]]);
  expect(modelOf({ 'a.yaml': 'l: [{value: 1}, 2]' }).render('{{join l "+"}}')).toBe('1+2');
});

test('value: null beside other keys costs none of them', () => {
  expect(modelOf({ 'a.yaml': 'x: [{name: A, value: null}, {value: null, name: B}]' }).get('x')).toEqual([
    { name: 'A' },
    { name: 'B' },
  ]);
});

test('a flat override reaches a group that was written under a value key, and a key that stays whole', () => {
  const model = layered('x: {value: {a: 1}}\ns: {shop.com.au: {r: 1}}', 'x.value.a=2\ns.shop.com.au.t=3', 'properties');
  expect(model.toObject()).toEqual({ x: { a: 2 }, s: { 'shop.com.au': { r: 1, t: 3 } } });
});

test('an address makes no list, and indexes do', () => {
  expect(modelOf({ 'a.properties': 'p.10.0.0.7=a\nm.0.0=b\nm.1.0=c\ncodes.404.0=d' }).toObject()).toEqual({
    p: { 10: { 0: { 0: { 7: 'a' } } } },
    m: [['b'], ['c']],
    codes: { 404: ['d'] },
  });
});

describe('verbatim', () => {
  test('holds for a group in every layer, in any format', () => {
    const base = 'x: {_metadata: {verbatim: true}, place: {value: eu}, n: 1, g: {a: 1}}';
    expect(written(layered(base, 'x: {place: {value: us}, n: {value: 2}, g: null}'))).toEqual({
      place: { value: 'us' },
      n: { value: 2 },
      g: null,
    });
    expect(written(layered(base, 'x.place.value={{y}}', 'properties')).place).toEqual({ value: '{{y}}' });
    expect(written(layered('x: {a: {value: 1}}', 'x._metadata.verbatim=true', 'properties'))).toEqual({
      a: { value: 1 },
    });
  });

  test("at a file's root speaks for that file alone, as literal does", () => {
    for (const flag of ['verbatim', 'literal']) {
      const model = modelOf({ 'a.yaml': `_metadata: {${flag}: true}\na: "{{b}}"`, 'b.yaml': 'b: 1\nc: "{{b}}"' });
      expect(model.toObject()).toEqual({ a: '{{b}}', b: 1, c: 1 });
    }
  });

  test('keeps secrets secret', () => {
    const model = modelOf({
      'a.yaml': 'x: {_metadata: {verbatim: true}, password: a, k: {value: b, _metadata: {secret: true}}}',
    });
    expect(model.explain('x').value).toBe('{"password":"********","k":{"value":"********"}}');
  });
});

test.each([
  '0',
  '-0',
  '+1',
  '0.0',
  '1e0',
  '0x0',
  '0b10',
  'inf',
  'true',
  '""',
  "''",
  '"a"',
  '"""a"""',
  "'''a'''",
  '1979-05-27',
  '07:32:00',
  '1979-05-27T07:32:00',
  '1979-05-27 07:32:00Z',
  '1_0',
])('TOML keeps %s at the end of a file, with or without a line end', (typed) => {
  for (const end of ['', '\n', '\r\n'])
    expect(modelOf({ 'a.toml': `v = ${typed}${end}` }).render('{{v}}')).toBe(typed.replace(/["']/g, ''));
});

test("YAML's capital booleans and TOML's other bases are typed, and still kept as typed in text", () => {
  const model = modelOf({
    'a.yaml': 'x: {a: True, b: FALSE, c: "True"}',
    'b.toml': '[x]\nd = 0xFF\ne = 0o17\nf = 0b11',
  });
  expect([written(model), model.render('{{x.a}} {{x.d}}')]).toEqual([
    { a: true, b: false, c: 'True', d: 255, e: 15, f: 3 },
    'True 0xFF',
  ]);
});

test(':: is part of a name, and between angle brackets is text unless the model has that name', () => {
  const model = modelOf({ 'a.yaml': 'ntp::servers: [a]\nntp::on: yes\nb: "<<ntp::servers>>"\nc: "<<x::binary>>"' });
  expect(model.render('<<#if ntp::on>><<ntp::servers.0>> <<x::8>><</if>> {{b.0}} {{c}}')).toBe(
    'a <<x::8>> a <<x::binary>>',
  );
  expect(model.render('<<rest::binary>> [', { format: 'json' })).toBe('<<rest::binary>> [');
});

test('env and INI layers are read as their own readers read them', () => {
  const ini =
    '[job]\nneeds =\n    oven>=7\n\n    # note\n    tray==2\nlong = one\n  two three\nskip-lock\n[git]\n  a = 1\n  b = 2\n';
  expect(modelOf({ 'a.env': 'A=`it\'s "x" #1`\nB: two\n', 'b.ini': ini }).toObject()).toEqual({
    A: 'it\'s "x" #1',
    B: 'two',
    job: { needs: '\noven>=7\n\ntray==2', long: 'one\ntwo three', 'skip-lock': true },
    git: { a: 1, b: 2 },
  });
});

test.each([
  ['d=D:\\Work', 1],
  ['d=a;C\\:\\new', 1],
  ['d=D:\\\\Work', 0],
  ['d=Plan A:\\nfirst', 0],
])('%s in a properties file warns %i times of a lost backslash', (text, count) => {
  expect(modelOf({ 'a.properties': text }).warnings).toHaveLength(count);
});

test.each([
  ['\0GITCRYPT\0abc', 'git-crypt unlock'],
  [`version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 3\n`, 'git lfs pull'],
])('what git left in the place of a file is neither a layer nor a value', (text, remedy) => {
  const refusal = [{ hint: expect.stringContaining(remedy) }];
  expect(problemsOf(() => modelOf({ 'a.properties': text }))).toMatchObject(refusal);
  expect(problemsOf(() => modelOf({ 'a.yaml': 'v: {_metadata: {file: k}}', k: text }).get('v'))).toMatchObject(refusal);
});

test('a pattern that backtracks without end is refused, in a schema too', () => {
  const text = 'orders-database-primary-replica-europe-west_1';
  for (const metadata of ["pattern: '^([a-z0-9]+-?)+$'", "schema: {pattern: '^([a-z0-9]+-?)+$'}"]) {
    expect(
      problemsOf(() => modelOf({ 'a.yaml': `v: {value: ${text}, _metadata: {${metadata}}}` }).get('v')),
    ).toMatchObject([{ code: 'wrong-value' }]);
  }
});

test("a file full of another tool's braces is one problem, and a gap in the model is not that", () => {
  const values = (text) => Array.from({ length: 40 }, (_, n) => `v${n}: "${text(n)}"`).join('\n');
  expect(problemsOf(() => modelOf({ 'a.yaml': values((n) => `{{ .Values.n${n} }}`) }).toObject())).toMatchObject([
    {
      file: 'model/a.yaml',
      line: 1,
      message: expect.stringContaining('40 values'),
      hint: expect.stringMatching(/literal[^]*verbatim/),
    },
  ]);
  expect(problemsOf(() => modelOf({ 'a.yaml': values(() => '{{host}}/') }).get('v3'))).toMatchObject([
    { variable: 'host' },
  ]);
});

describe('notices', () => {
  const noticed = (model) => (model.toObject(), model.notices.map(({ code, variable }) => `${code} ${variable}`));

  test.each([
    ['empty-override p', 'p: {a: 1}', 'p: {}'],
    ['similar-name db.max_pool', 'db: {maxPool: 1}', 'db: {max_pool: 2}'],
    ['ignored-metadata p', 'p: {a: 1, _metadata: {each: note}}', ''],
    ['unresolved-tag b', '_metadata: {literal: true}', 'b: "{{ .Other }}"'],
  ])('%s', (expected, base, override) => {
    expect(noticed(layered(base, override))).toEqual([expected]);
  });

  test.each([
    ['p: {}', 'p: {a: 1}'],
    ['p: {a: 1, _metadata: {merge: replace}}', 'p: {}'],
    ['http_proxy: a', 'http_proxy: b\nHTTP_PROXY: b'],
    ['p: {value: a, _metadata: {format: email}}', ''],
  ])('%j under %j has none', (base, override) => {
    expect(noticed(layered(base, override))).toEqual([]);
  });

  test('two files of one folder that disagree are a tie, unless they are listed in order', () => {
    const files = { 'a.yaml': 'v: 1\nw: 1', 'b.yaml': 'v: 2\nw: 1' };
    expect(noticed(modelOf(files))).toEqual(['layer-tie v']);
    expect(noticed(modelOf(files, { modelDirs: ['model/b.yaml', 'model/a.yaml'] }))).toEqual([]);
  });

  test('an INI key that is indented further than the one above stays a key', () => {
    const model = modelOf({ 'a.ini': 'a = 1\n  b = 2' });
    expect([model.get('b'), model.notices]).toMatchObject([
      2,
      [{ code: 'indented-key', file: 'model/a.ini', line: 2 }],
    ]);
  });
});
