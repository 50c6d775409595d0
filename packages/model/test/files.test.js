const fc = require('fast-check');
const { readProperties } = require('../../../test/support/java-properties');
const { modelOf, problemsOf, resolveModelSync } = require('../../../test/support/library');
const { project } = require('../../../test/support/project');

const SAMPLES = {
  json: '{\n  // note\n  "a": {"b": "é €"},\n  "n": 1.10,\n}\n',
  yaml: 'a:\n  b: é €\nn: 1.10\n',
  yml: '# properties in a YAML file\na.b=é €\nn=1.10\n',
  properties: 'a.b = é \\\n  €\nn: 1.10\n',
  ini: 'n = 1.10\n; note\n[a]\nb: é €\n',
  env: '# note\nexport a.b="é €" # note\nn=1.10 # note\n',
  toml: 'n = 1.10\n[a]\nb = "é €"\n',
};

const SAVES = {
  plainly: (text) => text,
  'with a BOM': (text) => `\ufeff${text}`,
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'as UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'as UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'as UTF-16 without a BOM': (text) => Buffer.from(text, 'utf16le'),
  'as Windows-1252': (text) => Buffer.from(text.replace('€', '\x80'), 'latin1'),
};

describe.each(Object.entries(SAMPLES))('.%s', (extension, text) => {
  test.each(Object.entries(SAVES))('gives the same values when saved %s', (_how, save) => {
    expect(modelOf({ [`a.${extension.toUpperCase()}`]: save(text) }).toObject()).toEqual({
      a: { b: 'é €' },
      n: '1.10',
    });
  });

  test('may be empty', () => {
    expect(modelOf({ [`a.${extension}`]: '', [`b.${extension}`]: '\n' }).toObject()).toEqual({});
  });
});

test('values are kept as typed', () => {
  const typed = ['1.10', '007', '0x1F', '9007199254740993', 'no', '2025-03-01', '1e3', '1_000'];
  expect(modelOf({ 'a.yaml': `v: [${typed.join(', ')}]` }).render('{{join v " "}}')).toBe(typed.join(' '));
});

test('YAML anchors, merge keys and documents work, and an override does not leak through an alias', () => {
  const yaml = 'a: &x {n: 1, m: 1}\nb:\n  m: 2\n  <<: *x\nc: *x\n---\na: {n: 3}\n';
  const model = modelOf({ 'a.yaml': yaml });
  expect(model.toObject()).toEqual({ a: { n: 3, m: 1 }, b: { m: 2, n: 1 }, c: { n: 1, m: 1 } });
  expect(model.warnings).toEqual([]);
});

test("TOML's tables, arrays of tables and quoted keys keep their shape", () => {
  const toml = '[[s]]\nh = "a"\n[[s]]\nh = "b"\n[s.tls]\non = true\n[l]\n"x.y/z" = 1\np.q = [1, "2"]\n';
  expect(modelOf({ 'a.toml': toml }).toObject()).toEqual({
    s: [{ h: 'a' }, { h: 'b', tls: { on: true } }],
    l: { 'x.y/z': 1, p: { q: [1, '2'] } },
  });
});

test.each([
  ['a.json', '{"a": 1,\n"a": 2}'],
  ['a.yaml', 'a: 1\na: 2'],
  ['a.properties', 'a=1\na.value=2'],
  ['a.ini', 'a=1\na=2'],
])('a duplicate key in %s warns, and the last wins', (file, text) => {
  const model = modelOf({ [file]: text });
  expect([model.get('a'), model.warnings]).toMatchObject([2, [{ code: 'duplicate-key', line: 2 }]]);
});

test.each([
  ['a.json', '{\n"a": "kiwi"\n"b": 2}', 3, 'comma'],
  ['a.yaml', 'a:\n\tb: kiwi', 2, 'tab'],
  ['a.yaml', 'b: 1\na: *kiwi', 2, 'quotes'],
  ['a.yaml', 'b: 1\na: !kiwi', 2, 'quotes'],
  ['a.yaml', 'b: 1\na: !kiwi!x y', 2, 'tag'],
  ['a.yaml', 'b: 1\na: {{kiwi}}', 2, 'quotes'],
  ['a.yaml', 'a: 1\n<<<<<<< HEAD\nb: kiwi\n=======\n', 2, 'merge conflict'],
  ['a.yaml', 'b: 1\na: {{kiwi}}:80', 2, 'starts with {{'],
  ['a.yaml', 'b: 1\na: @kiwi', 2, 'starts with @'],
  ['a.yaml', 'b: 1\na: kiwi: c', 2, 'colon and a space'],
  ['a.yaml', 'b: 1\na: "C:\\Users\\kiwi"', 2, 'backslash'],
  ['a.properties', 'b=1\na=C:\\users\\kiwi', 2, 'backslash'],
  ['a.ini', '[s]\nkiwi mango', 2, 'key = value'],
  ['a.env', 'B=1\nA="kiwi', 2, 'never closed'],
  ['a.toml', 'b = 1\na = kiwi', 2, 'TOML'],
])('a syntax error in %s (%j) names its line and cause, and no value', (file, text, line, cause) => {
  const problems = problemsOf(() => modelOf({ [file]: text }));
  expect(problems).toMatchObject([
    { code: 'syntax', file: `model/${file}`, line, message: expect.stringContaining(cause) },
  ]);
  expect(JSON.stringify(problems)).not.toContain('kiwi');
});

test('a SOPS file is refused by name', () => {
  const text = 'a: ENC[AES256_GCM,data:x,type:str]\nsops:\n  version: 3\n';
  expect(problemsOf(() => modelOf({ 'a.yaml': text }))).toMatchObject([{ code: 'sops' }]);
});

test('a properties file is read as an independent implementation reads it', () => {
  const run = (...parts) => fc.array(fc.constantFrom(...parts), { maxLength: 5 }).map((chosen) => chosen.join(''));
  const key = run('a', 'é', '\\ ', '\\=', '\\:', '\\u0041', '\\\\', '#', '-');
  const value = run(
    'a',
    ' ',
    '\t',
    '=',
    ':',
    '#',
    '!',
    'é',
    '\\n',
    '\\t',
    '\\\\',
    '\\q',
    '\\u00e9',
    '\\ ',
    '"',
    'x\\\n   y',
    'x\\\r\n\t#',
  );
  const entry = fc
    .tuple(run(' ', '\t', '\f'), key, fc.constantFrom('=', ':', ' ', ' = ', '\t:', '  '), value)
    .map(([indent, name, ...rest]) => `${indent}k${name}${rest.join('')}`);
  const line = fc.oneof(entry, entry, fc.constantFrom('', '  ', '# a=b', ' ! a=b \\'));
  const p = project();
  fc.assert(
    fc.property(fc.array(line, { maxLength: 6 }), fc.constantFrom('\n', '\r\n'), (lines, lineEnd) => {
      const text = lines.join(lineEnd);
      p.write({ 'model/a.properties': text });
      expect(resolveModelSync({ cwd: p.root, modelDirs: ['model'] }).toObject()).toEqual(readProperties(text));
    }),
  );
});

test.each([
  ['a.yaml', Buffer.concat([Buffer.from('b: 1\na: café\n# '), Buffer.from([0xe9])]), 'doubtful-encoding'],
  ['a.properties', Buffer.from('b=1\na=\xcf\xf0\xe8\xe2\xe5\xf2', 'latin1'), 'doubtful-encoding'],
  ['a.ini', 'b = "1" ; note\na = x ; note', 'doubtful-value'],
])('%s warns where it may have been misread', (file, content, code) => {
  expect(modelOf({ [file]: content }).warnings).toMatchObject([{ code, line: 2 }]);
});

test('an invisible space beside a syntax error is named', () => {
  expect(problemsOf(() => modelOf({ 'a.yaml': 'db:\n  host:\u00a0a\n  port: 1' }))[0].hint).toContain(
    'invisible space',
  );
});

test('a comment may follow a line that holds only a backslash, unless that line continues a value', () => {
  expect(modelOf({ 'a.properties': '\\\n#a=1\nb=x\\\n\\\n#y' }).toObject()).toEqual({ b: 'x#y' });
});
