const { modelOf, problemsOf } = require('../../../test/support/library');

const under = (files, entries, ...rules) =>
  modelOf(files, { modelDirs: entries.map((entry) => `model/${entry}`), rules });

test("node-config's default file is no environment, and its JSON5 and XML files are read where they are named", () => {
  const files = {
    'default.json5': "{a: 0x10, b: 'x', /* c */ c: [1,],}",
    'live.json5': '{a: 2}',
    'pom.xml': '<broken',
  };
  const entries = ['default.json5', '{environment}.json5'];
  expect([under(files, entries).toObject(), under(files, entries, 'live').get('a')]).toEqual([
    { a: 16, b: 'x', c: [1] },
    2,
  ]);
  expect(problemsOf(() => under(files, entries, 'default'))).toMatchObject([{ code: 'unknown-rule' }]);
  expect(modelOf(files).toObject()).toEqual({});
});

test('an XML layer has attributes as members, repeated elements as a list, and text as typed', () => {
  const xml =
    '<?xml version="1.0"?>\n<config xmlns="x">\n<db port="007"><h>a</h><h>b &amp; c</h></db>\n<log level="1">\n  warn\n</log><e/></config>';
  expect(under({ 'a.xml': xml }, ['a.xml']).toObject()).toEqual({
    db: { port: '007', h: ['a', 'b & c'] },
    log: { level: 1, value: 'warn' },
    e: '',
  });
});

test('a pattern may have several rules, in folders and in one name', () => {
  const files = {
    'base.yaml': 'v: 0',
    'site/eu/role/web.yaml': 'v: 1',
    'nodes/web1.example.com.yaml': 'w: 2',
    'app-live-eu.yml': 'x: 3',
    'app-live.yml': 'x: 4',
  };
  const entries = [
    'base.yaml',
    'site/{site}/role/{role}.yaml',
    'nodes/{host}.yaml',
    'app-{e}.yml',
    'app-{e}-{site}.yml',
  ];
  expect(under(files, entries, 'site=eu', 'role=web', 'host=web1.example.com', 'e=live').toObject()).toEqual({
    v: 1,
    w: 2,
    x: 3,
  });
  expect(under(files, entries, 'e=live').toObject()).toEqual({ v: 0, x: 4 });
});

test('a pattern that ends in a folder takes every file in it, and a folder that is named is no value of it', () => {
  const files = {
    'vars/all/a.yml': 'v: 0',
    'vars/web/vars': 'v: 1',
    'vars/web/more/b.json': '{"w": 2}',
    'vars/web/README': '[',
    'vars/db.yml': 'v: 3',
  };
  const entries = ['vars/all', 'vars/{group}/', 'vars/{group}.yml'];
  expect(['web', 'db'].map((group) => under(files, entries, group).toObject())).toEqual([{ v: 1, w: 2 }, { v: 3 }]);
  expect(problemsOf(() => under(files, entries, 'all'))).toMatchObject([{ code: 'unknown-rule' }]);
});

test('a model dir leaves to a pattern the files that it matches', () => {
  const files = { 'app.yml': 'v: 0', 'app-live.yml': 'v: 1', '.env.live': 'W=2' };
  const entries = ['.', 'app-{e}.yml', '.env.{e}'];
  expect([under(files, entries).toObject(), under(files, entries, 'live').toObject()]).toEqual([
    { v: 0 },
    { v: 1, W: 2 },
  ]);
});

test('a named file is secret by its name, a missing one is an error, and a pattern without a match is a notice', () => {
  expect(under({ 'secrets-live.yml': 'v: 1' }, ['secrets-{e}.yml'], 'live').explain('v').secret).toBe(true);
  expect(problemsOf(() => under({}, ['gone.yaml', 'gone/{e}.yaml']))).toMatchObject([
    { file: 'model/gone.yaml' },
    { file: 'model/gone' },
  ]);
  expect(under({}, ['{e}.yml']).notices).toMatchObject([{ code: 'unmatched-pattern' }]);
});

describe('a document with rules of its own', () => {
  test.each([
    ['a.yaml', 'v: 0\n---\nspring:\n  config:\n    activate:\n      on-profile: qa, live\nv: 1\n---\nw: 2'],
    ['a.yaml', 'v: 0\nw: 2\n---\n_metadata: {rules: {profile: [qa, live]}}\nv: 1'],
    ['a.properties', 'v=0\nw=2\n#---\nspring.config.activate.on-profile=qa | live\nv=1'],
  ])('counts under those alone: %s %j', (file, text) => {
    const models = [[], ['live'], ['profile=qa']].map((rules) =>
      modelOf({ [file]: text }, { rules, strict: true }).toObject(),
    );
    expect(models).toEqual([
      { v: 0, w: 2 },
      { v: 1, w: 2 },
      { v: 1, w: 2 },
    ]);
  });

  test("has its path's rules too", () => {
    const files = { 'a.yaml': 'v: 0', 'e/live.yaml': '_metadata: {rules: {region: eu}}\nv: 2\n---\nv: 1' };
    expect(
      [['region=eu'], ['e=live'], ['e=live', 'region=eu']].map((rules) => modelOf(files, { rules }).get('v')),
    ).toEqual([0, 1, 2]);
  });

  test('is refused where its profiles are no valid expression', () => {
    expect(
      problemsOf(() => modelOf({ 'a.yaml': 'v: 1\nspring.config.activate.on-profile: "a & b | c"' })),
    ).toMatchObject([{ code: 'bad-metadata', line: 2 }]);
  });
});

test("each beats weaker layers, and gives way to a member's own line in its layer and to later layers", () => {
  const files = {
    'a.yaml': 'x: {a: {t: 1, u: 1}, b: {t: 1}, c: {t: 1}, gone: {t: 1}, plain: 1}',
    'b.yaml': 'x: {gone: null}',
    'e/x.yaml': 'x: {_metadata: {each: {t: 9}}, b: {t: 2}, d: {u: 2}}',
    'e/x/f/y.yaml': 'x: {c: {t: 3}, e: {u: 3}, f: {t: 3}}',
  };
  expect(modelOf(files, { rules: ['e=x', 'f=y'] }).get('x')).toEqual({
    a: { t: 9, u: 1 },
    b: { t: 2 },
    c: { t: 3 },
    plain: 1,
    d: { u: 2, t: 9 },
    e: { u: 3, t: 9 },
    f: { t: 3 },
  });
});
