const fc = require('fast-check');
const { decode, encode } = require('../src');

test('any bytes that are read as text are written back the same', () => {
  const start = fc.constantFrom([], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff], [0x61, 0, 0x62, 0]);
  fc.assert(
    fc.property(start, fc.uint8Array({ maxLength: 12 }), (lead, rest) => {
      const bytes = Buffer.from([...lead, ...rest]);
      const decoded = decode(bytes);
      if (decoded) expect(encode(decoded.text, decoded.encoding)).toEqual(bytes);
      else expect(bytes).toContain(0);
    }),
  );
});
