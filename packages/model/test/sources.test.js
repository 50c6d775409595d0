const fc = require('fast-check');
const { modelOf, problemsOf } = require('../../../test/support/library');

const node = (script, ...args) => JSON.stringify([process.execPath, '-p', script, ...args]);
const allowed = (files, options) => modelOf(files, { allowCommands: true, env: process.env, ...options });
const fromFile = (content) =>
  modelOf({ 'a.yaml': 'k: {_metadata: {file: k, required: true}}\nsame: "{{k}}"', k: content });

test('base64 gives back the bytes of any binary key', () => {
  const property = fc.property(fc.uint8Array({ minLength: 32, maxLength: 32 }), (bytes) => {
    const key = Buffer.from([0x80, ...bytes]);
    expect(fromFile(key).render('{{#if k}}{{base64 k}} {{base64 same}}{{/if}}')).toBe(
      `${key.toString('base64')} ${key.toString('base64')}`,
    );
  });
  fc.assert(property, { numRuns: 40 });
  expect(problemsOf(() => fromFile(Buffer.from([1, 0, 2])).get('k'))).toMatchObject([
    { code: 'bad-source', hint: expect.stringContaining('base64') },
  ]);
});

test.each([
  ['A\r\nB\r\n', 'A\nB', 'A\nB\n'],
  ['A\nB', 'A\nB', 'A\nB'],
  ['word\r\n', 'word', 'word'],
])('the file %j reads as %j, and base64 encodes %j', (content, text, encoded) => {
  expect(fromFile(content).render('{{k}}|{{base64 k}}')).toBe(`${text}|${btoa(encoded)}`);
});

test('tags in a path or a command are filled in where they name a rule or a variable', () => {
  const command = node(
    'process.argv.slice(1).join(" ")',
    '{{upper app}}/<<@rules.e>>',
    '{{.State}}',
    '{{json .}}',
    '{{end}}',
  );
  const model = allowed(
    {
      'a.yaml': `app: shop\nv: {_metadata: {command: ${command}}}\nw: {_metadata: {file: "{{@rules.e}}.txt"}}`,
      'live.txt': 'read',
      'e/live.yaml': '',
    },
    { rules: ['live'] },
  );
  expect([model.get('v'), model.get('w')]).toEqual(['SHOP/live {{.State}} {{json .}} {{end}}', 'read']);
});

test('a secret in a path is not shown, and a rule that is not given is an error', () => {
  const model = modelOf({
    'a.yaml': 'token: kiwi\nv: {_metadata: {file: "{{token}}"}}\nw: {_metadata: {file: "{{@rules.e}}"}}',
  });
  expect(problemsOf(() => model.get('v'))).toMatchObject([
    { code: 'unreadable-source', message: expect.not.stringContaining('kiwi') },
  ]);
  expect(problemsOf(() => model.get('w'))).toMatchObject([{ code: 'no-value', line: 3 }]);
});

describe('a reply with a format', () => {
  const REPLY = JSON.stringify({ data: { host: 'h', port: 1, password: 'p', value: { a: null }, tag: '{{x}}' } });
  const filled = 'db: {_metadata: {file: ../r, format: json, select: data}}';

  test('fills a group with plain data, between the layers around it', () => {
    const files = { r: REPLY, 'a.yaml': 'db: {host: weak, pool: 5}', 'e/x.yaml': filled, 'e/x/f/y.yaml': 'db.port: 2' };
    const model = modelOf(files, { rules: ['e=x', 'f=y'] });
    expect(model.get('db')).toEqual({ host: 'h', port: 2, password: 'p', value: { a: null }, tag: '{{x}}', pool: 5 });
    expect([model.get('db.host'), model.get('db.value')]).toEqual(['h', { a: null }]);
    expect(['db.host', 'db.password'].map((name) => model.explain(name).secret)).toEqual([false, true]);
  });

  test('is secret where its group or one of its members is marked', () => {
    const secretsOf = (base) =>
      ['db.host', 'db.port'].map(
        (name) => modelOf({ r: REPLY, 'a.yaml': base, 'e/x.yaml': filled }, { rules: ['e=x'] }).explain(name).secret,
      );
    expect([secretsOf('db._metadata.secret: true'), secretsOf('db.host._metadata.secret: true')]).toEqual([
      [true, true],
      [true, false],
    ]);
  });

  test('comes from one run', () => {
    const command = node('`A=${process.pid}\nB=${process.pid}`');
    const { A, B } = allowed({ 'a.yaml': `g: {_metadata: {format: env, command: ${command}}}` }).get('g');
    expect([typeof A, A]).toEqual(['number', B]);
  });

  test.each([
    ['{"data": kiwi}', 'not valid JSON'],
    ['{"other": "kiwi"}', 'has no data'],
    ['', 'is empty'],
  ])('%j is an error that shows none of it', (r, words) => {
    const problems = problemsOf(() => modelOf({ r, 'e/x.yaml': filled }, { rules: ['e=x'] }).get('db.host'));
    expect(problems).toMatchObject([{ code: 'bad-source', message: expect.stringContaining(words) }]);
    expect(JSON.stringify(problems)).not.toContain('kiwi');
  });
});

test('OVERMODEL_ALLOW_COMMANDS stands for the flag, which still wins', () => {
  const files = { 'a.yaml': `token: {_metadata: {command: ${node('""')}}}` };
  const env = { ...process.env, OVERMODEL_ALLOW_COMMANDS: '1' };
  const model = modelOf(files, { env });
  expect([model.get('token'), model.notices]).toMatchObject(['', [{ code: 'empty-secret' }]]);
  expect(problemsOf(() => modelOf(files, { env, allowCommands: false }).get('token'))).toMatchObject([
    { code: 'command-not-allowed' },
  ]);
});

test('a list from the environment replaces the fields of its items too, and a secret one stays secret', () => {
  const files = { 'a.yaml': 's: {value: [{host: a, password: old}, {host: z}], _metadata: {env: S}}' };
  const model = modelOf(files, { env: { S: '[{"host": "b", "password": "hunter2xyz"}]' } });
  expect([model.get('s.0.host'), model.has('s.1.host'), model.get('s.0.password')]).toEqual(['b', false, 'hunter2xyz']);
  expect(model.explain('s.0.password')).toMatchObject({ secret: true, value: '********' });
  expect(modelOf(files, { env: { S: '[{"host": "b"}]' }, set: { 's.0.host': 'c' } }).get('s.0.host')).toBe('c');
});

test.each(['[""]', '[echo, "a\\0b"]'])('the command %s is a problem at its line', (command) => {
  const model = allowed({ 'a.yaml': `x: {_metadata: {command: ${command}}}` });
  expect(problemsOf(() => model.get('x'))).toMatchObject([{ code: 'command-failed', line: 1 }]);
});
