const { modelOf, problemsOf } = require('../../../test/support/library');

const withValue = (metadata, text, options) =>
  modelOf({ 'a.yaml': `v: {_metadata: {${metadata}}}`, 'b.properties': `\nv=${text}` }, options);

test.each([
  ['type: string', '8080', '8080'],
  ['type: integer', '-007 ', -7],
  ['type: number', '1.10', 1.1],
  ['type: boolean', 'Off', false],
  ['type: port', '65535', 65_535],
  ['type: url', 'jdbc:postgresql://h/db', 'jdbc:postgresql://h/db'],
  ['type: path', '/srv/a b', '/srv/a b'],
  ['type: duration, max: 2h', '1h30m', '1h30m'],
  ['type: list, enum: [a, b]', 'a, b', ['a', 'b']],
  ['enum: [1.10, 2]', '1.10', '1.10'],
  ['pattern: "^[a-z\\\\-]+$", min: 3', 'a-b', 'a-b'],
  ['min: 1, max: 10', '10', 10],
  ['literal: true', '{{x}}', '{{x}}'],
  ['owner: team', 'x', 'x'],
])('with %s, %j is %j', (metadata, text, expected) => {
  expect(withValue(metadata, text).get('v')).toEqual(expected);
});

test.each([
  ['type: integer', '1.5', 'integer'],
  ['type: number', 'NaN', 'number'],
  ['type: boolean', 'maybe', 'boolean'],
  ['type: port', '70000', 'port'],
  ['type: url', 'localhost:80', 'url'],
  ['type: duration', '15', 'duration'],
  ['type: duration, min: 1m', '30s', 'at least 1m'],
  ['enum: [debug, info]', 'inof', 'debug, info'],
  ['pattern: ^a', 'b', '^a'],
  ['type: integer, max: 5', '6', 'at most 5'],
  ['type: list, min: 2', 'a', 'at least 2'],
])('with %s, %j is refused at the line that set it', (metadata, text, expected) => {
  const problems = problemsOf(() => withValue(metadata, text).get('v'));
  expect(problems).toMatchObject([
    { code: 'wrong-value', file: 'model/b.properties', line: 2, message: expect.stringContaining(expected) },
  ]);
});

test.each([
  'type: prot',
  'enum: {a: 1}',
  'pattern: "("',
  'min: few',
  'required: maybe',
  'merge: add',
  'command: echo hi',
  'secret: kind of',
  'schema: 3',
])('%s is bad metadata', (metadata) => {
  expect(problemsOf(() => withValue(metadata, 'x'))).toMatchObject([
    { code: 'bad-metadata', file: 'model/a.yaml', line: 1 },
  ]);
});

test('metadata merges key by key, and can be spelled flat', () => {
  const files = {
    'a.yaml': 'v: {value: 5, _metadata: {type: integer}}',
    'b.properties': 'v._metadata.enum[0]=1\nv._metadata.enum[1]=2',
  };
  expect(problemsOf(() => modelOf(files).get('v'))[0].message).toContain('one of 1, 2');
});

test('a schema holds a whole list, and points at the member at fault', () => {
  const base =
    's:\n  value: [{port: 1}]\n  _metadata:\n    schema: {type: array, items: {properties: {port: {type: integer}}}}';
  expect(modelOf({ 'a.yaml': base }).get('s')).toEqual([{ port: 1 }]);
  const broken = modelOf({ 'a.yaml': base, 'b.properties': 's.0.port=http' });
  expect(problemsOf(() => broken.get('s.0.port'))).toMatchObject([
    { file: 'model/b.properties', message: expect.stringContaining('s.0.port must be integer') },
  ]);
});

test('required and requiredWhen hold though nothing uses the variable', () => {
  const files = { 'a.yaml': 'tls: no\ncert: {_metadata: {requiredWhen: tls}}' };
  expect(modelOf(files).has('cert')).toBe(false);
  expect(problemsOf(() => modelOf(files, { set: { tls: true } }))).toMatchObject([
    { code: 'required', variable: 'cert', line: 2 },
  ]);
  expect(problemsOf(() => modelOf({ 'a.yaml': 'a: {_metadata: {required: true}}' }))).toMatchObject([
    { code: 'required' },
  ]);
});

test('the environment beats layers unless it is empty, set beats both, and both are literal', () => {
  const value = (options) => withValue('env: V', 'layer', options).get('v');
  expect([
    value({ env: { V: '' } }),
    value({ env: { V: '{{x}}' } }),
    value({ env: { V: 'env' }, set: { v: '<<y>>' } }),
  ]).toEqual(['layer', '{{x}}', '<<y>>']);
});

test('a file gives its text less one line end, and a later layer may override it', () => {
  const files = {
    'e/x.yaml': 'v: {_metadata: {file: ../keys/k.pem}}',
    'keys/k.pem': '{{a}}\n\n',
    'e/x/f/y.yaml': 'v: later',
  };
  expect(modelOf(files, { rules: ['e=x'] }).get('v')).toBe('{{a}}\n');
  expect(modelOf(files, { rules: ['e=x', 'f=y'] }).get('v')).toBe('later');
});

test('a command runs without a shell, only when allowed and only when used', () => {
  const command = (script) => JSON.stringify([process.execPath, '-e', script, '$HOME']);
  const files = {
    'a.yaml': `v: {_metadata: {command: ${command('console.log(process.argv[1])')}}}\nw: {_metadata: {command: ${command('process.exit(3)')}}}`,
  };
  expect(problemsOf(() => modelOf(files).get('v'))).toMatchObject([{ code: 'command-not-allowed' }]);
  const allowed = modelOf(files, { allowCommands: true, env: process.env });
  expect(allowed.get('v')).toBe('$HOME');
  expect(problemsOf(() => allowed.get('w'))).toMatchObject([
    { code: 'command-failed', message: expect.stringContaining('exit code 3') },
  ]);
});

test.each([
  ...[
    'db.password',
    'DB_PASSWORD',
    'clientSecret',
    'a.apiKey',
    'a.api-key',
    'api.key',
    'tls.private_key',
    'authToken',
    'credentials.pass',
    'credentials',
  ].map((name) => [name, true]),
  ...['token.ttl', 'tokenTtl', 'secretName', 'tokenizer', 'secretary', 'cache.key', 'max_tokens'].map((name) => [
    name,
    false,
  ]),
])('by its name, %s is secret: %s', (name, secret) => {
  expect(modelOf({ 'a.properties': `${name}=value` }).explain(name).secret).toBe(secret);
});

test('secrecy comes from metadata, files and references, survives an override, and can be opted out of', () => {
  const model = modelOf({
    'a.yaml':
      'g: {_metadata: {secret: true}, a: 1}\nurl: "x{{base64 s}}"\ntoken: {value: t, _metadata: {secret: false}}\nplain: p\npassword: &w word\nalias: *w',
    'secrets.yaml': 's: 1\nover: 1',
    'z.yaml': 'over: 2',
  });
  const secret = ['g.a', 'url', 'token', 'plain', 's', 'over', 'alias'].filter((name) => model.explain(name).secret);
  expect(secret).toEqual(['g.a', 'url', 's', 'over', 'alias']);
});

test('a schema with $async is held to like any other', () => {
  const model = modelOf({ 'a.yaml': 'x: {value: 1, _metadata: {schema: {$async: true, type: string}}}' });
  expect(problemsOf(() => model.get('x'))).toMatchObject([{ code: 'wrong-value' }]);
});
