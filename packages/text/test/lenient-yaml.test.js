// YAML that the standard refuses, and that Ruby, Python or Maven take.
const { editDocument, parseDocuments, placeOf, toPlain, yamlEditor, yamlParser } = require('../src');

const dataOf = (text) => parseDocuments(yamlParser, text).value.map(toPlain);

test.each([
  ['a: [\n  x,\n  y\n]\nb: z\n', { a: ['x', 'y'], b: 'z' }],
  ['a: [\r\n  x, # one\r\n]\r\nb: z\r\n', { a: ['x'], b: 'z' }],
  ['g:\n  a: {\n    k: [x,\n]}\n  b: z\n', { g: { a: { k: ['x'] }, b: 'z' } }],
  ['g:\n  - a: [\n  x,\n"y"\n  ]\n', { g: [{ a: ['x', 'y'] }] }],
  ['a: "one\ntwo"\nb: z\n', { a: 'one two', b: 'z' }],
  ['t: |\n  ]\n  {\n  }\na: [\n]\n', { t: ']\n{\n}\n', a: [] }],
  ['v: @project.version@\nl:\n  - @a@-@b@\nm: "x: @y@"\n', { v: '@project.version@', l: ['@a@-@b@'], m: 'x: @y@' }],
])('%j is read', (text, data) => {
  expect(dataOf(text)).toEqual([data]);
});

test('every node has its true span, and the file can be edited', () => {
  const text = 'a: [\n  x\n]\nb: [\n  &n y\n]\nc: *n\nd: last\n';
  const { pairs } = parseDocuments(yamlParser, text).value[0];
  expect(pairs.map(({ node, line }) => [line, text.slice(node.start, node.end)])).toEqual([
    [1, '[\n  x\n]'],
    [4, '[\n  &n y\n]'],
    [7, 'y'],
    [8, 'last'],
  ]);
  const value = { text: 'new', node: { kind: 'scalar', text: 'new' } };
  expect(editDocument(yamlEditor, text, [{ keys: ['d'], value }]).value).toBe(text.replace('last', 'new'));
});

test.each([
  ['a: [\n  x\n]\nb: [\n]\nc: d: e\n', 6, 5, 'a colon and a space'],
  ['a: [\nx\n]\nb: 1\nc: d: e\n', 5, 5, 'a colon and a space'],
  ['a: [x,\nb: 1\nc: 2\n', 2, 1, 'left open'],
  ['a: [\n]\nb: "x\nc: 1\n', 4, 1, 'left open'],
  ['a: @x@\nb: @y\n', 2, 4, 'starts with @'],
])('a fault in %j is at its own place', (text, line, column, words) => {
  const { offset, cause } = parseDocuments(yamlParser, text).error;
  expect({ ...placeOf({ file: '', text }, offset), cause }).toMatchObject({
    line,
    column,
    cause: expect.stringContaining(words),
  });
});

test('a long file of such lists is read', () => {
  const text = Array.from({ length: 5000 }, (_, n) => `k${n}: [\n  v\n]\n`).join('');
  expect(Object.keys(dataOf(text)[0])).toHaveLength(5000);
});
