const { modelOf, problemsOf } = require('../../../test/support/library');

const exported = (files) => modelOf(files).toObject();
const REPLY = {
  'd.txt': '{"host": "h", "l": [1, 2]}',
  'a.yaml': 'db: {_metadata: {file: d.txt, format: json}, pool: 3}\nz: 1',
};

test.each([
  ['db: null', undefined],
  ['db: {_metadata: {merge: replace}, x: 1}', { x: 1 }],
  ['db: {l.0: 9}', { host: 'h', l: [9, 2], pool: 3 }],
])('%s over a group that a file fills', (layer, db) => {
  expect(exported({ ...REPLY, 'b.yaml': layer })).toEqual({ db, z: 1 });
});

test('a list from a reply is not appended to in silence', () => {
  const files = { ...REPLY, 'b.yaml': 'db: {l: {value: [3], _metadata: {merge: append}}}' };
  expect(problemsOf(() => exported(files))).toMatchObject([{ code: 'wrong-value', variable: 'db.l' }]);
});

test('each leaves out a member that is null, and says where it cannot reach', () => {
  const model = modelOf({ 'a.yaml': 'd: {p: 2}\ns: {_metadata: {each: {t: 9}}, a: {p: 1}, b: null, c: "{{d}}"}' });
  expect(model.toObject().s).toEqual({ a: { p: 1, t: 9 }, c: { p: 2 } });
  expect(model.notices).toMatchObject([{ code: 'ignored-metadata', variable: 's.c' }]);
});

test.each([
  ['k.conv', 'k.value.conv'],
  ['k.value.conv', 'k.conv'],
])('%s is overridden by %s, unless one layer has both', (base, override) => {
  expect(modelOf({ 'a.properties': `${base}=A`, 'b.properties': `${override}=B` }).get(base)).toBe('B');
  expect(modelOf({ 'a.properties': `${base}=A\n${override}=C`, 'b.properties': `${override}=B` }).get(base)).toBe('A');
});

test.each([
  ['c.password.value', { 'a.yaml': 'c: {_metadata: {verbatim: true}, password: {value: hunter2xyz}}' }],
  ['k.value.conv', { 'a.yaml': 'k.conv: {_metadata: {secret: true}}', 'b.properties': 'k.value.conv=hunter2xyz' }],
])('a value key does not reveal %s', (name, files) => {
  const model = modelOf(files);
  expect(model.get(name)).toBe('hunter2xyz');
  expect(model.explain(name)).toMatchObject({ secret: true, value: '********' });
});

test('an indented section does not continue an empty INI value', () => {
  expect(exported({ 'a.ini': '[a]\nx =\n  [b]\n  y = 1' })).toEqual({ a: { x: '' }, b: { y: 1 } });
});

test.each([
  ['a reference', { 'a.yaml': 'base: {host: h, l: [1, 2], pool: 3}\ndb: "{{base}}"' }],
  ['a file', REPLY],
])('null takes a member out of a group from %s, until a later layer sets one in it', (_name, base) => {
  const files = { ...base, 'b.yaml': 'db: {host: null}' };
  expect([modelOf(files).has('db.host'), exported(files).db]).toEqual([false, { l: [1, 2], pool: 3 }]);
  expect(exported({ ...files, 'c.yaml': 'db.host.name: n' }).db.host).toEqual({ name: 'n' });
});

test('null in a weaker layer only declares a member that a file fills', () => {
  const model = modelOf({ ...REPLY, '0.yaml': 'db: {host: null, other: null}' });
  expect([model.get('db.host'), model.get('db')]).toEqual(['h', { host: 'h', l: [1, 2], pool: 3 }]);
});

test.each([
  ['an item that was replaced', { 'a.yaml': 'l: [a, b]', 'b.yaml': 'l.0: z' }, '[a, z]', ['z', 'b', 'a']],
  ['an item that was unset', { 'a.yaml': 'l: [a, b]', 'b.yaml': 'l.0: null' }, '[a]', ['b', 'a']],
  ['numbered keys', { 'a.properties': 'l.0=a\nl.1=b' }, '[a, z]', ['a', 'b', 'z']],
  ['the digits of a number', { 'a.yaml': 'l: [{v: 1.10}]' }, '[{v: 1.1}, {v: 1.10}]', [{ v: '1.10' }, { v: 1.1 }]],
])('merge: unique goes by what the list has now: %s', (_name, files, added, all) => {
  expect(exported({ ...files, 'c.yaml': `l: {value: ${added}, _metadata: {merge: unique}}` }).l).toEqual(all);
});

describe('a key that names an item', () => {
  const SECRET = 'l[name=b].pin: {_metadata: {secret: true}}';

  test.each([
    ['YAML', { 'b.yaml': `l: [{name: b, pin: x}]\n${SECRET}` }],
    ['the place of another', { 'a.yaml': 'l: [{name: a}, {name: b}]', 'b.yaml': `l: [{name: b, pin: x}]\n${SECRET}` }],
    ['numbered keys', { 'b.properties': 'l.0.name=b\nl.0.pin=x\nl[name\\=b].pin._metadata.secret=true' }],
  ])('gives metadata to one that its own document writes, in %s', (_name, files) => {
    expect(modelOf(files).explain('l.0.pin')).toMatchObject({ secret: true, value: '********' });
  });

  test('may stand before its list, and in a group that replaces', () => {
    const text = 'g.l[name=a].p: 2\ng: {_metadata: {merge: replace}, l: [{name: a, p: 1}], x: 1}';
    expect(exported({ 'a.yaml': 'g.old: 1', 'b.yaml': text }).g).toEqual({ l: [{ name: 'a', p: 2 }], x: 1 });
  });

  test('clears nothing that its own document has set', () => {
    const text = 'l: [{name: a, env: {_metadata: {merge: replace}, x: 1}}]\nl[name=a].env.y: 2';
    expect(exported({ 'a.yaml': text }).l).toEqual([{ name: 'a', env: { x: 1, y: 2 } }]);
  });

  test.each(['replace', 'reset'])('clears a group in it with merge: %s', (mode) => {
    const files = {
      'a.yaml': 'l: [{name: a, env: {x: 1}}]',
      'b.yaml': `l[name=a].env: {_metadata: {merge: ${mode}}, y: 2}`,
    };
    expect(exported(files).l).toEqual([{ name: 'a', env: { y: 2 } }]);
  });
});
