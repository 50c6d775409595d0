const fc = require('fast-check');
const { tomlFlaw, tomlParser } = require('../src/parsers/toml/toml');

const DOCUMENT =
  'a.b = 1\nc = [2.5, "x", 2020-02-28, 10:00:00]\n[[t]]\nk = {x = 0xF, y.z = true}\n[t.u]\ns = """\na\\\n b""" # c\n';
const PIECES = [...'"\'[]{},.=#\n\r \\_039-:eaté\0\x7f\ufeff', '"""', '\\ud800', '\\x41', '[a]\n', 'a=1\n', ''];

test('the check of an output refuses just what the parser with offsets refuses', () => {
  const edit = fc.tuple(fc.nat(DOCUMENT.length), fc.nat(3), fc.constantFrom(...PIECES));
  const start = fc.constantFrom(DOCUMENT, DOCUMENT.replace(', 2020-02-28, 10:00:00', ''));
  const property = fc.property(start, fc.array(edit, { maxLength: 3 }), (document, edits) => {
    const text = edits.reduce((all, [at, cut, piece]) => all.slice(0, at) + piece + all.slice(at + cut), document);
    expect(tomlFlaw(text)).toEqual(tomlParser.parse(text).error);
  });
  fc.assert(property, {
    numRuns: Number(process.env.RUNS ?? 2000),
    examples: [
      ['d = 2020-02-30', []],
      ['\ufeffa = 1', []],
    ],
  });
});

test('old Mac line ends are named as the cause', () => {
  expect(tomlFlaw('[db]\rport = 1\r')).toEqual({ offset: 4, cause: expect.stringContaining('CR alone') });
});
