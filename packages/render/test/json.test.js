const { bare, readsBack } = require('../../../test/support/awkward');
const { problemsOf, render } = require('../../../test/support/library');

function bareOrWhole(text) {
  try {
    return /^["[{]/.test(text) ? JSON.parse(text) : bare(text);
  } catch {
    return text;
  }
}

readsBack('json', (text) => [JSON.parse(text)], {
  'in a string': ['{"k": "{{v}}", "z": 1}', (v) => ({ k: v, z: 1 })],
  'two in one string': ['{"k": "a\\"{{v}}{{w}}\\\\"}', (v, w) => ({ k: `a"${v}${w}\\` })],
  bare: ['{"k":{{v}}}', (v) => ({ k: bareOrWhole(v) })],
  'two bare': ['[{{v}}{{w}}, 1]', (v, w) => [bare(v + w), 1]],
  'as a key': ['{"a{{v}}": 1, {{w}}: [2]}', (v, w) => ({ [`a${v}`]: 1, [w]: [2] })],
  'in a loop': ['[{{#each list}}"{{v}}"{{#unless @last}},{{/unless}}{{/each}}]', (v) => [v, v]],
});

readsBack('json', (text) => [require('jsonc-parser').parse(text)], {
  'in comments': ['{ // {{v}}\n /* *{{v}}{{w}}/ */ "k": 1, }', () => ({ k: 1 })],
});

const json = (template, values) => render(template, values, { format: 'json' });

test('a list or group is written as JSON, with the types that the model gave', () => {
  expect(json('{"a": {{a}}, "b": "{{json a}}"}', { a: { n: 1, s: '1', l: [true] } })).toBe(
    '{"a": {"n":1,"s":"1","l":[true]}, "b": "{\\"n\\":1,\\"s\\":\\"1\\",\\"l\\":[true]}"}',
  );
});

test('text that a parser would retype is quoted, and a declared type overrules that', () => {
  const typed = (value, type) => ({ value, _metadata: { type } });
  const values = {
    a: '007',
    b: 'null',
    c: '0.50',
    d: typed('007', 'integer'),
    e: typed(8080, 'string'),
    f: typed('Yes', 'boolean'),
  };
  expect(json('[{{a}}, {{b}}, {{c}}, {{d}}, {{e}}, {{f}}]', values)).toBe('["007", "null", "0.50", 7, "8080", true]');
});

test('triple braces and raw skip escaping, but the output is still parsed', () => {
  expect(json('[{{{v}}}, {{raw v}}]', { v: '1, 2' })).toBe('[1, 2, 1, 2]');
  expect(problemsOf(() => json('{\n"a": {{{v}}}}', { v: 'x' }))).toMatchObject([{ code: 'invalid-output', line: 2 }]);
});

test('a syntax error is placed in the template, whatever the values did to the line numbers', () => {
  const template = '[{{#each list}}\n1,\n{{/each}}\n2 3]';
  expect(problemsOf(() => json(template, { list: [1, 2, 3] }))).toMatchObject([{ line: 4, column: 3 }]);
});

test('a lone backslash before a tag cannot turn the value into an escape', () => {
  expect(problemsOf(() => json('"C:\\{{v}}"', { v: 'new' }))).toMatchObject([{ variable: 'v' }]);
});
