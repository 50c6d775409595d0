const { modelOf, problemsOf } = require('../../../test/support/library');

const TLS = 'tls: false\nport: 80\n---\n_metadata: {when: tls}\nport: 443\n';
const codesOf = (action) => problemsOf(action).map(({ code }) => code);

describe('a document with a `when`', () => {
  test.each([
    ['a stronger layer', { rules: ['e=live'] }],
    ['a caller', { set: { tls: true } }],
    ['the environment', { env: { TLS: 'yes' } }],
  ])('is switched on by %s', (_name, options) => {
    const files = { 'a.yaml': TLS, 'b.yaml': 'tls._metadata.env: TLS', 'e/live.yaml': 'tls: true' };
    expect([modelOf(files).get('port'), modelOf(files, options).get('port')]).toEqual([80, 443]);
  });

  test('keeps its place among the layers, and among the documents of its file', () => {
    const files = { 'a.yaml': `${TLS.replace('false', 'true')}other: 1\n---\nother: 2\n`, 'e/live.yaml': 'port: 8443' };
    expect(modelOf(files).toObject()).toEqual({ tls: true, port: 443, other: 2 });
    expect(modelOf(files, { rules: ['e=live'] }).get('port')).toBe(8443);
  });

  test('beats its neighbour without a notice, and gets one where only its name makes it lose', () => {
    const [base, https] = ['tls: true\nport: 80', '_metadata: {when: tls}\nport: 443'];
    expect(modelOf({ 'base.yaml': base, 'https.yaml': https }).notices).toEqual([]);
    expect(modelOf({ 'main.yaml': base, 'https.yaml': https }).notices).toMatchObject([{ code: 'layer-tie' }]);
  });

  test.each([
    ['b.yaml', '_metadata: {when: size > 3 && rules.e == "live", rules: {e: [live, test]}}\nbig: yes'],
    ['b.json', '{"_metadata": {"when": "size > 3"}, "big": "yes"}'],
    ['b.properties', '_metadata.when=model["size"] > 3\nbig=yes'],
    ['b.toml', 'big = "yes"\n[_metadata]\nwhen = "size > 3"'],
    ['b.ini', 'big = yes\n[_metadata]\nwhen = size > 3'],
  ])('takes an expression in %s', (file, text) => {
    const files = { 'a.yaml': 'size: 1', [file]: text, 'e/live.yaml': 'size: 5' };
    expect([modelOf(files).has('big'), modelOf(files, { rules: ['e=live'] }).has('big')]).toEqual([false, true]);
  });

  test.each([
    ['my-svc.on', true],
    ['model["my-svc"].on', true],
    ['no', false],
    ['hosts', true],
    ['blank', false],
    ['rules.e', false],
    ['only_live', false],
  ])('judges the bare name %s as #if does', (name, holds) => {
    const base = 'my-svc: {on: yes}\n"no": off\nhosts: [a]\nblank:';
    const model = modelOf({
      'a.yaml': base,
      'b.json': JSON.stringify({ _metadata: { when: name }, x: 1 }),
      'e/live.yaml': 'only_live: 1',
    });
    expect([model.has('x'), model.notices]).toEqual([holds, []]);
  });

  test.each(['nightly', 'every night at ten', '[a, b]'])('always counts if that is the note %s', (note) => {
    const model = modelOf({ 'a.yaml': `port: 80\n---\n_metadata: {when: ${note}}\nport: 443\n` });
    expect(model.get('port')).toBe(443);
    expect(model.notices).toMatchObject([
      { code: 'ignored-metadata', line: 3, hint: expect.stringContaining('requires') },
    ]);
  });

  test('is an error in its place if the project has `requires`', () => {
    const files = { 'a.yaml': TLS.replace('when: tls', 'when: tsl'), '../overmodel.yaml': "requires: '2.2'" };
    expect(problemsOf(() => modelOf(files))).toMatchObject([
      { code: 'ignored-metadata', hint: expect.stringContaining('Did you mean tls?') },
    ]);
  });

  test('has to stand at the root', () => {
    const model = modelOf({ 'a.yaml': 'tls: false\nport: {value: 443, _metadata: {when: tls}}' });
    expect([model.get('port'), model.notices[0].message]).toEqual([443, expect.stringContaining('only at the root')]);
  });

  test.each([
    ['itself', 'on: false\n---\n_metadata: {when: "!on"}\non: true'],
    [
      'another, though it is off',
      'a: false\nb: false\n---\n_metadata: {when: a}\nb: true\n---\n_metadata: {when: b}\nc: 1',
    ],
    ['a reference', 'host: a\nurl: "//{{host}}"\n---\n_metadata: {when: url == "//a"}\nhost: b'],
    ['a member', 'db: {a: 1}\n---\n_metadata: {when: size(db) == 1}\ndb: {b: 2}'],
  ])('may not set what a `when` reads: %s', (_name, text) => {
    expect(codesOf(() => modelOf({ 'a.yaml': text }))).toEqual(['cycle']);
  });

  test('is an error, and not off, if it compares text with a number', () => {
    expect(codesOf(() => modelOf({ 'a.yaml': 'n: "1"\n---\n_metadata: {when: n == 1}\nx: 1' }))).toEqual([
      'bad-expression',
    ]);
  });

  test('brings its checks and what it requires only while it holds', () => {
    const files = { 'a.yaml': 'tls: false\n---\n_metadata: {when: tls, checks: [size(cert) > 0]}\ncert: ""' };
    expect(modelOf(files).has('cert')).toBe(false);
    expect(codesOf(() => modelOf(files, { set: { tls: true } }))).toEqual(['failed-check']);
  });
});

describe('a final value', () => {
  const BASE =
    'db:\n  host: {value: a, _metadata: {final: true}}\n  port: 1\nhosts: {value: [{name: a}], _metadata: {final: true, mergeBy: name}}\ntls: {_metadata: {final: true}, on: true}\n';

  test.each([
    ['another value', 'db.host: b'],
    ['the same value', 'db.host: a'],
    ['null', 'db.host: null'],
    ['null over its group', 'db: null'],
    ['a list over its group', 'db: [1]'],
    ['a group that replaces its own', 'db: {_metadata: {merge: replace}, port: 2}'],
    ['a reset of its group', 'db: {_metadata: {merge: reset}}'],
    ['`each` from above', '_metadata: {each: {host: b}}'],
    ['a file', 'db.host._metadata.file: x.txt'],
    ['taking `final` back first', 'db.host: {value: b, _metadata: {final: false}}'],
    ['a new item', 'hosts: [{name: b}]'],
    ['a field of an item', 'hosts[name=a].port: 1'],
    ['removing an item', 'hosts._metadata.remove: [a]'],
    ['a member of a final group', 'tls.on: false'],
    ['a new member of it', 'tls.weak: true'],
  ])('stands against a stronger layer with %s', (_name, text) => {
    const problems = problemsOf(() => modelOf({ 'a.yaml': BASE, 'e/x.yaml': text }, { rules: ['e=x'] }));
    expect(problems[0]).toMatchObject({
      code: 'final-value',
      file: 'model/e/x.yaml',
      hint: expect.stringContaining('model/a.yaml:'),
    });
  });

  test('stands against a caller, the environment and a reply', () => {
    const withEnv = { 'a.yaml': BASE, 'b.yaml': 'db.host._metadata.env: HOST' };
    expect(codesOf(() => modelOf(withEnv, { set: { 'db.host': 'b' } }))).toEqual(['final-value']);
    expect(codesOf(() => modelOf(withEnv, { env: { HOST: 'b' } }))).toEqual(['final-value']);
    const reply = { 'a.yaml': BASE, 'b.yaml': 'db._metadata: {file: ../db.txt, format: env}', '../db.txt': 'host=b' };
    expect(codesOf(() => modelOf(reply).get('db.host'))).toEqual(['final-value']);
  });

  describe('in an item', () => {
    const LIST = 'l: [{name: a, _metadata: {description: A}}, {name: b, p: {value: 1, _metadata: {final: true}}}]';
    const without = (name) => `l._metadata.remove: [{name: ${name}}]`;

    test('moves up with it when another is removed', () => {
      const files = { 'a.yaml': LIST, 'b.yaml': without('a') };
      expect(modelOf(files).get('l')).toEqual([{ name: 'b', p: 1 }]);
      expect(codesOf(() => modelOf(files, { set: { 'l.0.p': 2 } }))).toEqual(['final-value']);
    });

    test('blames the `remove` that takes it away', () => {
      expect(problemsOf(() => modelOf({ 'a.yaml': LIST, 'b.yaml': `x: 1\n${without('b')}` }))).toMatchObject([
        {
          code: 'final-value',
          file: 'model/b.yaml',
          line: 2,
          message: 'l.1.p is final, and cannot be taken away here',
        },
      ]);
    });

    test.each([
      ['beside a `remove`', `${without('a')}\nx: {value: 1, _metadata: {final: true}}`, 'x'],
      ['by the root of a file that names the item', '_metadata: {final: true}\nl[name=a].p: 1', 'l.0.p'],
    ])('holds where it is made final %s', (_name, text, name) => {
      const files = { 'a.yaml': LIST, 'b.yaml': text };
      expect(codesOf(() => modelOf(files, { set: { [name]: 2 } }))).toEqual(['final-value']);
    });
  });

  test('stands against another `select` of its file', () => {
    const files = {
      'a.yaml': 'x: {_metadata: {final: true, file: d.txt, format: env, select: a}}',
      'd.txt': 'a=1\nb=2',
    };
    expect(modelOf(files).get('x')).toBe(1);
    expect(codesOf(() => modelOf({ ...files, 'b.yaml': 'x._metadata.select: b' }))).toEqual(['final-value']);
  });

  test('is not reached by envPrefix', () => {
    const model = modelOf(
      { 'a.yaml': BASE, '../overmodel.yaml': 'envPrefix: S_' },
      { env: { S_DB_HOST: 'b', S_DB_PORT: '2' } },
    );
    expect(model.get('db')).toEqual({ host: 'a', port: 2 });
    expect(model.notices).toMatchObject([{ code: 'unused-env', message: expect.stringContaining('db.host is final') }]);
  });

  test('leaves its neighbours, its metadata and weaker layers alone', () => {
    const files = {
      '0.yaml': 'db.host: a',
      'a.yaml': BASE,
      'e/x.yaml': 'db: {port: 2, host: {_metadata: {description: Ours}}}',
    };
    expect(modelOf(files, { rules: ['e=x'] }).get('db')).toEqual({ host: 'a', port: 2 });
  });

  test('at the root of a file is all that the file sets', () => {
    const files = { 'a.yaml': '_metadata: {final: true}\ndb: {host: a}', 'b.yaml': 'db: {port: 1}\nother: 1' };
    expect(modelOf(files, { set: { other: 2 } }).get('db')).toEqual({ host: 'a', port: 1 });
    expect(codesOf(() => modelOf(files, { set: { 'db.host': 'b' } }))).toEqual(['final-value']);
  });
});
