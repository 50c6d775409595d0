const { modelOf, problemsOf } = require('../../../test/support/library');

const model = () => modelOf({ 'a.yaml': "a: 1\nempty: ''\nno:\nlist: [x, y]\n" });
const rendered = (format, template) => model().render(template, { format });

describe('where optional finds no value', () => {
  test.each([
    ['the first entry', '{"n": {{optional no}}, "a": {{a}}}', '{"a": 1}'],
    ['the last entry, and the comma before it', '{"a": {{a}}, "n": "{{optional no}}"}', '{"a": 1}'],
    ['the only entry, but not the root', '{\n  "n": {{optional no}}\n}\n', '{\n}\n'],
    ['an item', '[{{optional no}}, 2, {{optional no}}, {{optional no}}]', '[2]'],
    ['a text with the tag in it', '{"a": 1, "n": "x-{{optional no}}-{{a}}"}', '{"a": 1}'],
    [
      'its comments',
      '{\n  "a": 1, // stays\n  // above\n  /* too */\n  "n": {{optional no}} // beside\n}',
      '{\n  "a": 1 // stays\n}',
    ],
    ['not a trailing comma of the author', '{\n  "a": 1,\n  "n": {{optional no}},\n}', '{\n  "a": 1,\n}'],
    ['parents that it leaves empty', '{"x": {"y": [{"n": {{optional no}}}]}, "e": {}}', '{"e": {}}'],
    ['a pair', '{"env": [{"name": "N", "value": "{{optional no}}"}, {"name": "A"}]}', '{"env": [{"name": "A"}]}'],
    ['its CRLF', '{\r\n  "a": 1,\r\n  "n": {{optional no}}\r\n}\r\n', '{\r\n  "a": 1\r\n}\r\n'],
  ])('JSON loses %s', (_what, template, expected) => expect(rendered('json', template)).toBe(expected));

  test.each([
    ['an entry with its comment', '# top\n\n# about\nn: {{optional no}} # too\na: 1\n', '# top\n\na: 1\n'],
    ['an emptied parent', 'a: 1\n\n# about\nx:\n  y:\n    n: {{optional no}}\n\nb: 2\n', 'a: 1\n\nb: 2\n'],
    ["an item's first key, but not its dash", '- n: {{optional no}}\n  a: 1\n', '- a: 1\n'],
    ['a pair', 'env:\n- name: N\n  value: {{optional no}}\n- name: A\n', 'env:\n- name: A\n'],
    ['a member between brackets', 'x: {a: 1, n: {{optional no}} }\n', 'x: {a: 1 }\n'],
    ['one line of a block', 'x: |\n  one\n  two {{optional no}}\n  three\n', 'x: |\n  one\n  three\n'],
    ['a document', 'a: 1\n---\nn: {{optional no}}\n---\nb: 2\n', 'a: 1\n---\nb: 2\n'],
    ['a list that a helper would write', 'n:\n  {{yaml (optional no)}}\na: 1\n', 'a: 1\n'],
    ['not a directive', '#cloud-config\nn: {{optional no}}\na: 1\n', '#cloud-config\na: 1\n'],
    [
      'not a parent that merges another',
      'x: &x {a: 1}\ny:\n  <<: *x\n  n: {{optional no}}\n',
      'x: &x {a: 1}\ny:\n  <<: *x\n',
    ],
  ])('YAML loses %s', (_what, template, expected) => expect(rendered('yaml', template)).toBe(expected));

  test.each([
    [
      'toml',
      'a = 1\n\n# about\n[x]\nn = "{{optional no}}"\n\n[y]\nb.c = {{optional no}}\nd = { e = 1, n = {{optional no}} }\n',
      'a = 1\n\n[y]\nd = { e = 1 }\n',
    ],
    [
      'xml',
      '<c>\n  <x>\n    <!-- about -->\n    <add key="n" value="{{optional no}}"/>\n  </x>\n  <s name="s" n="{{optional no}}"/>\n  <n>{{optional no}}</n>\n</c>\n',
      '<c>\n  <s name="s"/>\n</c>\n',
    ],
    [
      'xml',
      '<c>\n  <x>\n    <n>{{optional no}}</n>\n    <!-- stays -->\n  </x>\n</c>\n',
      '<c>\n  <x>\n    <!-- stays -->\n  </x>\n</c>\n',
    ],
    ['properties', '! about\nn = x\\\n  {{optional no}}\na=1\n', 'a=1\n'],
    ['env', 'A=1\n# about\nexport N="{{optional no}}" # too\n', 'A=1\n'],
    ['ini', '[x]\n; about\nn = {{optional no}}\n\n[y]\na = 1\n', '[y]\na = 1\n'],
    ['javascript', "const e = {\n  a: 1,\n  x: {\n    n: '{{optional no}}'\n  }\n};\n", 'const e = {\n  a: 1\n};\n'],
    [
      'javascript',
      'export const e = { a: 1, n: "{{optional no}}", l: [{{optional no}}, 2] };\n',
      'export const e = { a: 1, l: [2] };\n',
    ],
    ['javascript', 'export const e = {\n  n: {{optional no}},\n};\n', 'export const e = {\n};\n'],
    ['hcl', 'tags = { a = "1", n = "{{optional no}}" }\nn = {{optional no}}\n', 'tags = { a = "1" }\n'],
    ['text', 'server {\n  # stays\n  n {{optional no}};\n}\n', 'server {\n  # stays\n}\n'],
  ])('%s loses its entry', (format, template, expected) => expect(rendered(format, template)).toBe(expected));

  const odd = () => modelOf({ 'a.yaml': 'no:\nword: "it\'s: so"\nlines: "one\\ntwo"\ncr: "a\\rb"\n' });

  test.each([
    ['yaml', 'a: 1\nn: {{word}}-{{optional no}}\n', 'a: 1\n'],
    ['json', '{"a": 1, "n": {{optional no}}-{{word}} }', '{"a": 1 }'],
    ['toml', "a = 1\nn = '{{word}}-{{optional no}}'\n", 'a = 1\n'],
    ['env', 'A=1\nN={{word}}-{{optional no}}\n', 'A=1\n'],
    ['ini-php', 'a = 1\nn = {{word}}-{{optional no}}\n', 'a = 1\n'],
    ['xml', '<c a="1" n={{word}}-{{optional no}} />', '<c a="1" />'],
  ])('%s loses an entry that another value puts in quotes', (format, template, expected) =>
    expect(odd().render(template, { format })).toBe(expected),
  );

  test.each([
    ['shell', 'start\nrun {{lines}} {{optional no}} {{lines}}\nend {{lines}}\n', "start\nend 'one\ntwo'\n"],
    ['yaml', 's: |\n  start\n  run {{lines}} {{optional no}}\n  {{lines}}\n', 's: |\n  start\n  one\n  two\n'],
    ['env', 'A=1\nN="{{lines}} {{optional no}} {{lines}}"\n', 'A=1\n'],
    ['toml', 'a = """{{lines}}"""\nn = """{{lines}} {{optional no}} {{lines}}"""\n', 'a = """one\ntwo"""\n'],
    ['sql', "SELECT 1;\nSELECT '{{lines}}', '{{optional no}}';\n", 'SELECT 1;\n'],
  ])('%s keeps no half of a value of several lines', (format, template, expected) =>
    expect(odd().render(template, { format })).toBe(expected),
  );

  test.each([
    ['app.json: |\n  {\n    "a": 1,\n    "n": {{optional no}}\n  }\n', 'app.json: |\n  {\n    "a": 1\n  }\n'],
    ['app.json: |\n  {"a": 1, "n": "{{optional no}}"}\nn: {{optional no}}\n', 'app.json: |\n  {"a": 1}\n'],
    ['app.yaml: |\n  x:\n    n: {{optional no}}\n  a: 1\nb: 2\n', 'app.yaml: |\n  a: 1\nb: 2\n'],
    ['app.properties: |\n  n={{optional no}}\nb: 2\n', 'b: 2\n'],
  ])('a file inside YAML loses an entry of its own: %j', (template, expected) =>
    expect(rendered('yaml', template)).toBe(expected),
  );

  test('a line of a block that has to become one line is refused', () => {
    const template = 's: |\n  echo {{cr}}\n  run {{optional no}}\n  end\n';
    expect(problemsOf(() => odd().render(template, { format: 'yaml' }))).toMatchObject([
      { code: 'unwritable-value', variable: 'no', line: 3 },
    ]);
  });

  test('an anchor that an alias needs is not dropped in silence', () => {
    const [problem] = problemsOf(() => rendered('yaml', 'n: &n {{optional no}}\nb: *n\n'));
    expect(problem).toMatchObject({ code: 'invalid-output', line: 1, message: expect.stringContaining('anchor') });
  });
});

test('a value is written as it is without optional, also an empty text and a list', () => {
  expect(rendered('json', '[{{optional a}}, "{{optional empty}}", {{optional list}}]')).toBe('[1, "", ["x","y"]]');
});

test('optional of a name that nothing declares is an error', () => {
  expect(problemsOf(() => rendered('text', '{{optional nope}}'))).toMatchObject([{ code: 'undefined-variable' }]);
});

test('optional alone is a variable', () => {
  expect(modelOf({ 'a.yaml': 'optional: x\n' }).render('{{optional}}')).toBe('x');
});

test('json indents as the text around it does', () => {
  expect(rendered('json', '{\r\n  "l": {{json list 2}}\r\n}')).toBe('{\r\n  "l": [\r\n    "x",\r\n    "y"\r\n  ]\r\n}');
});

test('a verbatim variable may be null, a list with tags, or declared without a value', () => {
  const metadata = ['none', 'tags', 'blank'].map((name) => `${name}._metadata: {verbatim: true}\n`).join('');
  const verbatim = modelOf({
    'a.yaml': `blank:\n${metadata}`,
    'b.yaml': "none: null\ntags: [{a: '{{x}}', b: null}]\n",
  });
  const template = '{"n": {{optional none}}, "t": {{tags}}, "b": {{optional blank}}}';
  expect(verbatim.render(template, { format: 'json' })).toBe('{"n": null, "t": [{"a":"{{x}}","b":null}]}');
});
