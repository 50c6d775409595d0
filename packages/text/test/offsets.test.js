const { parseDocuments, parserOf } = require('../src');

/** The text of every key and of its value, in the order of the file. */
function slices(text, node) {
  const of = ({ start, end }) => text.slice(start, end);
  if (node.kind === 'list') return node.items.flatMap((item) => [of(item), ...slices(text, item)]);
  return (node.pairs ?? []).flatMap((pair) => [`${of(pair)} → ${of(pair.node)}`, ...slices(text, pair.node)]);
}

describe.each(['\n', '\r\n'])('with %j line ends, nodes know where they are written', (lineEnd) => {
  test.each([
    [
      'json',
      '{\n // é\n "a" : [1.10, null],\n "b": {"c": "d\\n"}}',
      ['"a" → [1.10, null]', '1.10', 'null', '"b" → {"c": "d\\n"}', '"c" → "d\\n"'],
    ],
    [
      'yaml',
      '# é\na: "x" # c\n\'b\': [ 1, {c: } , ] # ]\nd: |- # h\n  t\ne:\nf:\n  - &g h\n  - ~\n',
      [
        'a → "x"',
        "'b' → [ 1, {c: } , ]",
        '1',
        '{c: }',
        'c → ',
        'd → |- # h\n  t\n',
        'e → ',
        'f → - &g h\n  - ~',
        'h',
        '~',
      ],
    ],
    ['toml', '# é\na = \'x\' # c\n"b" = { c = [1] }\n', ["a → 'x'", '"b" → { c = [1] }', 'c → [1]', '1']],
    ['properties', '# é\n a\\ b : x \\\n  y\nc\n', ['a\\ b → x \\\n  y', 'c → ']],
    ['env', '# é\nexport A = "x\ny" # c\nB= z # c\nC=\n', ['A → "x\ny"', 'B → z', 'C → ']],
    ['ini', '; é\n[s]\na = "x" ; c\nb: y z\nc =\n', ['a → "x"', 'b → y z', 'c → ']],
  ])('%s', (extension, sample, expected) => {
    const text = sample.replaceAll('\n', lineEnd);
    const [document] = parseDocuments(parserOf(`a.${extension}`), text).value;
    expect(slices(text, document)).toEqual(expected.map((slice) => slice.replaceAll('\n', lineEnd)));
  });
});
