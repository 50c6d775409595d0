// What set, unset and rename write, and what they say of it.
const { exits, inFolder, project, rules } = require('../support/project');

const X = rules('e=x');

function modelled(files, templates = {}) {
  const p = project({ ...inFolder('model', files), ...inFolder('config/files', templates) });
  p.get = (...args) => JSON.parse(p.run('get', '--model-dir', '../model', ...args).stdout);
  p.noticesOf = (...args) => {
    const { problems, notices } = p.json(...args);
    expect(problems).toEqual([]);
    return notices.map(({ code }) => code);
  };
  return p;
}

describe.each([
  ['yaml', 'labels:\n  shop.test/team: red\n'],
  ['json', '{"labels": {"shop.test/team": "red"}}'],
  ['toml', '[labels]\n"shop.test/team" = "red"\n'],
  ['properties', 'labels[shop.test/team]=red\n'],
  ['env', 'labels[shop.test/team]=red\n'],
  ['ini', 'labels[shop.test/team] = red\n'],
])('a key in brackets, in a layer of %s,', (extension, text) => {
  test.each([[[]], [X]])('stays whole under the flags %j', (flags) => {
    const p = modelled({ [`a.${extension}`]: text, [`e/x.${extension}`]: '' });
    exits(0, p.with('set', 'labels[shop.test/tier]=web', 'labels["a.b"].c=1', '--new', ...flags));
    exits(0, p.with('set', 'labels[shop.test/team]=blue', ...flags));
    exits(0, p.with('rename', 'labels', 'meta.tags'));
    expect(p.get('meta.tags', ...flags)).toEqual({
      'shop.test/team': 'blue',
      'shop.test/tier': 'web',
      'a.b': { c: 1 },
    });
  });
});

test('a dot behind a backslash gets the spelling with brackets', () => {
  const p = modelled({ 'a.yaml': 'labels: {a.b: 1}' }, { a: '{{json labels}}' });
  const typed = String.raw`labels.a\.b`;
  for (const args of [
    ['set', `${typed}=2`],
    ['unset', typed],
    ['explain', typed],
    ['diff', '--set', `${typed}=2`],
    ['set', `${typed}=2`, '--new'],
  ])
    expect(p.with(...args).stderr).toContain('labels[a.b]');
});

test('set says when other members vanish', () => {
  const p = modelled({ 'a.yaml': 'pools: {read: 3, write: 4, _metadata: {merge: replace}}' });
  expect(p.with('set', 'pools.read=9', ...X).stderr).toContain('no value any more for pools.write');
  expect(p.noticesOf('set', 'pools.write=4', ...X)).toEqual([]);
});

test.each([
  ['c0ffee1', '4821907', ['retyped-value']],
  ['auto', 'true', ['retyped-value']],
  ["'123'", '456', []],
  ['1', '2', []],
  ['{value: c0ffee1, _metadata: {type: string}}', '4821907', []],
])('set over %s of %s gives the notices %j', (old, value, codes) => {
  expect(modelled({ 'a.yaml': `v: ${old}\n` }).noticesOf('set', `v=${value}`)).toEqual(codes);
});

test('set says when no template reads a name under its rules', () => {
  const files = {
    'a.yaml': 'tls: false\ncert: a\nidle: 1\nurl: "{{host}}"\nhost: h\n',
    'e/x.yaml': 'tls: true\n',
    'e/y.yaml': 'idle: 2\n',
  };
  const p = modelled(files, { a: '{{url}}{{#if tls}}{{cert}}{{/if}}' });
  for (const args of [['host=g'], ['cert=b'], ['cert=c', ...X], ['fresh=1', '--new']])
    expect(p.noticesOf('set', ...args)).toEqual([]);
  for (const args of [['idle=3'], ['cert=d', ...rules('e=y')]])
    expect(p.noticesOf('set', ...args)).toEqual(['no-output']);
});

test('set puts several values into a new file', () => {
  const p = modelled({ 'a.yaml': 'a: 1\nb: 1\n' });
  exits(0, p.with('set', 'a=2', 'b=2', '--file', '../model/e/x.yaml'));
  expect(p.read('model/e/x.yaml')).toBe('a: 2\nb: 2\n');
});

test.each([
  ['l:\n- a\nz: 1\n', 'b,2', 'l:\n- b\n- 2\nz: 1\n'],
  ['l: # mine\n    - a\n', '[{"n": "no", "m": [1]}]', 'l: # mine\n    - "n": "no"\n      m:\n        - 1\n'],
])('a block list stays one', (before, value, after) => {
  const p = modelled({ 'a.yaml': before });
  exits(0, p.with('set', `l=${value}`));
  expect(p.read('model/a.yaml')).toBe(after);
});

describe('a value that an alias shares', () => {
  const SHARED = 'usual: &usual\n  pool: 5\n  db: {host: a, port: 1}\ncopy: *usual\nmerged:\n  <<: *usual\n';
  const usual = { pool: 5, db: { host: 'a', port: 1 } };

  test.each(['usual', 'copy', 'merged'])('changes under %s alone', (group) => {
    const p = modelled({ 'a.yaml': SHARED });
    exits(0, p.with('set', `${group}.pool=9`, `${group}.db.host=b`, '--strict'));
    for (const name of ['usual', 'copy', 'merged'])
      expect(p.get(name)).toEqual(name === group ? { pool: 9, db: { host: 'b', port: 1 } } : usual);
  });

  test('is not copied if the copy would be no secret', () => {
    const p = modelled({ 'a.yaml': 'word: {value: &w kiwi, _metadata: {secret: true}}\nother: *w\n' });
    const output = exits(254, p.with('set', 'word=mango'));
    expect(output).toContain('other would get a copy of its value');
    expect(output).not.toContain('kiwi');
  });
});

test('--reference stores tags as tags, and they have to name something', () => {
  const p = modelled({ 'a.yaml': 'host: a\nurl: b\n', 'e/x.yaml': 'port: 1\n' });
  expect(exits(254, p.with('set', 'url={{hots}}', '--reference'))).toContain('Did you mean host');
  exits(0, p.with('set', 'url={{host}}:{{port}}', '--reference'));
  expect(p.run('get', 'url', '--model-dir', '../model', ...X).stdout).toBe('a:1\n');
});

test.each([
  ['another name', 'a=2'],
  ['the name that is set', 'b=4'],
])('set says so when its new layer moves an inherited one for %s, and the advice works', (_which, assignment) => {
  const p = modelled({ 'a.yaml': 'a: 1\nb: 1', 'r/us.yaml': 'b: 2', 'e/live/r/us.yaml': 'b: 3' });
  p.write({ 'app/overmodel.yaml': 'rules:\n  e: {values: [live, x], inherits: {x: live}}\n  r: {values: [eu, us]}' });
  const us = rules('e=x', 'r=us');
  expect(p.get('b', ...us)).toBe(3);
  expect(exits(0, p.with('set', assignment, ...X))).toContain('Under e=x, r=us, b now gets another value');
  expect(p.noticesOf('set', 'a=3', ...X)).toEqual([]);
  expect(p.noticesOf('set', 'b=3', ...us)).toEqual([]);
  expect(p.get('b', ...us)).toBe(3);
});

test('unset --everywhere takes a name and its metadata out of every layer, and says what still uses it', () => {
  const p = modelled(
    {
      'a.yaml': 'a: {value: 1, _metadata: {required: true}}\nb: 1\n---\n_metadata: {rules: {e: y}}\na: 3\n',
      'e/x.properties': 'a=2\nb=2\n',
    },
    { t: '{{a}}' },
  );
  exits(253, p.with('unset', 'a', '--everywhere', ...X));
  expect(p.noticesOf('unset', 'a', '--everywhere')).toEqual(['still-used']);
  expect(p.tree('model')).toEqual({ 'a.yaml': 'b: 1\n---\n_metadata: {rules: {e: y}}\n', 'e/x.properties': 'b=2\n' });
});

describe('rename --merge', () => {
  test('folds a variable into one that always has its value', () => {
    const p = modelled(
      { 'a.yaml': 'a: 1\nold: {b: 1}\nc: "{{old.b}}"\n', 'e/x.json': '{"a": 2, "old.b": 2}' },
      { t: '{{a}}{{old.b}}{{c}}' },
    );
    expect(exits(254, p.with('rename', 'old.b', 'a'))).toContain('--merge');
    exits(0, p.with('rename', 'old.b', 'a', '--merge'));
    expect([p.read('config/files/t'), p.read('model/e/x.json')]).toEqual(['{{a}}{{a}}{{c}}', '{"a": 2}']);
    expect(p.read('model/a.yaml')).toContain('c: "{{a}}"');
  });

  test.each([
    ['differs under some rules', 'b: 1', 'a: 2'],
    ['reads the environment', 'b: {value: 1, _metadata: {env: B}}', ''],
    ['is secret', 'b: {value: 1, _metadata: {secret: true}}', ''],
  ])('refuses one that %s', (_why, base, override) => {
    const p = modelled({ 'a.yaml': `a: 1\n${base}\n`, 'e/x.yaml': override });
    const before = p.tree('model');
    exits(254, p.with('rename', 'b', 'a', '--merge'));
    expect(p.tree('model')).toEqual(before);
  });
});

test.each([
  [
    'a.yaml',
    'z: 1\n# above\ndb: # beside\n  host: a # own\n',
    'z: 1\nall:\n  # above\n  # beside\n  db:\n    host: a # own\n',
  ],
  [
    'a.toml',
    'z = 1\n[[db]]\nhost = "a"\n[[db]]\nhost = "b"\n',
    'z = 1\n[[all.db]]\nhost = "a"\n[[all.db]]\nhost = "b"\n',
  ],
])('rename moves a group of %s with all that belongs to it', (file, before, after) => {
  const p = modelled({ [file]: before });
  exits(0, p.with('rename', 'db', 'all.db'));
  expect(p.read(`model/${file}`)).toBe(after);
});
