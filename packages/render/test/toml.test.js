const { parse } = require('smol-toml');
const { bare, readsBack } = require('../../../test/support/awkward');
const { problemsOf, render } = require('../../../test/support/library');

const read = (text) => [JSON.parse(JSON.stringify(parse(text)))];

readsBack('toml', read, {
  'a basic string': ['k = "a{{v}}\\t{{w}}"\nz = 1\n', (v, w) => ({ k: `a${v}\t${w}`, z: 1 })],
  'a literal string': ["k = 'C:\\{{v}}{{w}}' # note\n", (v, w) => ({ k: `C:\\${v}${w}` })],
  'a multi-line string': [
    'k = """{{v}}{{w}}"""\nj = """\n{{v}}\n{{w}}"""\n',
    (v, w) => ({ k: v + w, j: `${v}\n${w}` }),
  ],
  'before a line end': ['k = """{{v}}\nb"""\n', (v) => ({ k: `${v}\nb` })],
  'after a line-ending backslash': ['k = """a\\\n   {{v}}b"""\n', (v) => ({ k: `a${v}b` })],
  'a multi-line literal': ["k = '''{{v}}{{w}}'''\nj = '''\n\\{{v}}\n'''\n", (v, w) => ({ k: v + w, j: `\\${v}\n` })],
  bare: [
    'k = {{v}}{{w}}\nj = [\n  a{{v}},\n  { i = b{{w}} },\n]\n',
    (v, w) => ({ k: bare(v + w), j: [`a${v}`, { i: `b${w}` }] }),
  ],
  'as a key': ['[t.{{v}}]\n{{w}} = { {{v}} = 1 }\n', (v, w) => ({ t: { [v]: { [w]: { [v]: 1 } } } })],
  'a comment': ['k = 1 # {{v}}\n', () => ({ k: 1 })],
});

const toml = (template, values) => render(template, values, { format: 'toml' });

test('bare numbers, booleans, lists and groups keep their types', () => {
  const values = { n: 8080, b: true, s: 'word', t: '[1, 2]', g: { 'a.b': [1, 'x'], c: {} } };
  expect(toml('n = {{n}}\nb = {{b}}\ns = {{s}}\nt = {{t}}\ng = {{g}}\n', values)).toBe(
    'n = 8080\nb = true\ns = "word"\nt = [1, 2]\ng = { "a.b" = [1, "x"], c = {} }\n',
  );
});

test('text that holds a value and then more is a string', () => {
  expect(read(toml('k = {{v}}\n', { v: '[1]\nadmin = true' }))).toEqual([{ k: '[1]\nadmin = true' }]);
});

test('broken output is an error at its line', () => {
  expect(problemsOf(() => toml('a = {{v}}\na = 2\n', { v: 1 }))).toMatchObject([{ code: 'invalid-output', line: 2 }]);
});
