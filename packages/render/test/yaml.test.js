const YAML = require('yaml');
const { bare, readsBack } = require('../../../test/support/awkward');
const { problemsOf, render } = require('../../../test/support/library');

const read = (text) => ['1.1', '1.2'].map((version) => YAML.parse(text, { version }));
const endsBlock = (text) => (/[^\n]\n$/.test(text) ? text : `${text}\n`);

readsBack('yaml', read, {
  plain: ['k: {{v}}\nz: 1\n', (v) => ({ k: bare(v), z: 1 })],
  'plain, with text and a comment': ['k: a{{v}} b{{w}} # note\nz: 1\n', (v, w) => ({ k: `a${v} b${w}`, z: 1 })],
  'two in one plain scalar': ['- {{v}}{{w}}\n- z\n', (v, w) => [bare(v + w), 'z']],
  'plain over two lines': ['k: a {{v}}\n  {{w}} b\n', (v, w) => ({ k: `a ${v} ${w} b` })],
  'in flow style': ['k: [{{v}}, {a: {{w}}}]\n', (v, w) => ({ k: [bare(v), { a: bare(w) }] })],
  'as a key': ['{{v}}: 1\nzz: {a{{w}}: 2}\n', (v, w) => ({ [v]: 1, zz: { [`a${w}`]: 2 } })],
  'single quotes': ["k: 'it''s {{v}}{{w}}'\n", (v, w) => ({ k: `it's ${v}${w}` })],
  'double quotes': ['k: "\\t{{v}}\\"{{w}}"\n', (v, w) => ({ k: `\t${v}"${w}` })],
  'quotes over two lines': [
    'k: "{{v}}\n  {{w}}"\nj: \'{{v}}\n  {{w}}\'\n',
    (v, w) => ({ k: `${v} ${w}`, j: `${v} ${w}` }),
  ],
  'a literal block': ['a:\n  k: | # note\n    {{v}}\n  z: 1\n', (v) => ({ a: { k: endsBlock(v), z: 1 } })],
  'a stripped block': ['- |-\n  {{v}}\n- z\n', (v) => [v, 'z']],
  'a kept block': ['k: |+\n  {{v}}\n\nz: 1\n', (v) => ({ k: `${v}\n\n`, z: 1 })],
  'inside a block': [
    'k: |\r\n  a\r\n    b{{v}}c{{w}}\r\n  d\r\nz: 1\r\n',
    (v, w) => ({ k: `a\n  b${v}c${w}\nd\n`, z: 1 }),
  ],
  'a folded block': ['k: >-\n  a\n  {{v}}\n  b {{w}}\nz: 1\n', (v, w) => ({ k: `a ${v} b ${w}`, z: 1 })],
  'a comment': ['# {{v}}\nk: 1 # {{w}}\n', () => ({ k: 1 })],
  'in a loop': ['k:\n{{#each list}}\n  - a: {{v}}\n{{/each}}\n', (v) => ({ k: [{ a: bare(v) }, { a: bare(v) }] })],
});

const yaml = (template, values) => render(template, values, { format: 'yaml' });

test.each(['db.example.com', 'http://a/b?c=1#d', 'two words', '-x', '10.0.0.1', '8080', 'true', 'é', '1.2.3'])(
  '%s stays plain',
  (v) => {
    expect(yaml('k: {{v}}\n', { v })).toBe(`k: ${v}\n`);
  },
);

test.each(['no', 'Off', 'y', '~', '007', '0o7', '1_000', '22:22', '1e3', '2025-03-01', '=', '', 'a\tb'])(
  '%j is quoted',
  (v) => {
    expect(yaml('k: {{v}}\n', { v })).toBe(`k: ${JSON.stringify(v)}\n`);
  },
);

test('a certificate keeps its block', () => {
  expect(yaml('k: |\n  {{v}}\nz: 1\n', { v: 'one\n\ntwo\n' })).toBe('k: |\n  one\n\n  two\nz: 1\n');
});

test('a list or group is flow style, and the yaml helper is block style where it can be', () => {
  const g = { a: [1, 'x, y'], b: { c: 'no' } };
  expect(yaml('k: {{g}}\n', { g })).toBe('k: {a: [1, "x, y"], b: {c: "no"}}\n');
  const block = 'k:\n  a:\n    - 1\n    - x, y\n  b:\n    c: "no"\n';
  expect(yaml('k:\n  {{yaml g}}\n', { g })).toBe(block);
  expect(yaml('k:\n{{indent (yaml g) 2}}\n', { g })).toBe(block);
  expect(YAML.parse(yaml('k: {{yaml g}}\nj: {{json g}}\n', { g }))).toEqual({ k: g, j: g });
  expect(YAML.parse(YAML.parse(yaml('k: |\n{{indent (yaml g) 4}}\n', { g })).k)).toEqual(g);
});

test('anchors, merge keys and custom tags pass', () => {
  expect(yaml('a: &{{n}} {x: !Ref {{v}}}\nb:\n  <<: *{{n}}\n', { n: 'base', v: 'a: b' })).toBe(
    'a: &base {x: !Ref "a: b"}\nb:\n  <<: *base\n',
  );
  expect(problemsOf(() => yaml('a: &{{n}} 1', { n: 'a b' }))).toMatchObject([{ variable: 'n' }]);
});

test('a broken template is an error at its line', () => {
  expect(problemsOf(() => yaml('a: {{v}}\nb: 1\n c: 2\n', { v: 'x\ny' }))).toMatchObject([
    { code: 'invalid-output', line: 3 },
  ]);
});

test('JSON of several lines stands further in than its key', () => {
  const g = { a: [1] };
  const output = yaml('x:\n  k: {{json g 2}}\nl:\n- k: {{json g 2}}\n- {{json g 2}}\n', { g });
  expect(YAML.parse(output)).toEqual({ x: { k: g }, l: [{ k: g }, g] });
});
