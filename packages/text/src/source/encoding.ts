/** How a text was stored, so that it can be stored the same way again. */
export interface Encoding {
  readonly name: 'UTF-8' | 'UTF-16LE' | 'UTF-16BE' | 'Windows-1252';
  readonly bom: boolean;
}

export interface Decoded {
  readonly text: string;
  readonly encoding: Encoding;
}

const UTF8: Encoding = { name: 'UTF-8', bom: false };

// Bytes 0x80 to 0x9f. Some Node releases decode this code page as Latin-1, so TextDecoder cannot be used.
const CP1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** The text without its BOM, or nothing for binary data. `encode` gives the same bytes back. */
export function decode(data: Uint8Array): Decoded | undefined {
  const bytes = asBuffer(data);
  const wide = decodeUtf16(bytes);
  if (wide) return wide;
  if (bytes.includes(0)) return undefined;
  const text = bytes.toString();
  if (text.includes('\ufffd') && !Buffer.from(text).equals(bytes)) {
    const bom = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    const narrow = bytes
      .toString('latin1', bom ? 3 : 0)
      .replace(/[\x80-\x9f]/g, (c) => CP1252.charAt(c.charCodeAt(0) - 0x80));
    return { text: narrow, encoding: { name: 'Windows-1252', bom } };
  }
  return text.startsWith('\ufeff')
    ? { text: text.slice(1), encoding: { ...UTF8, bom: true } }
    : { text, encoding: UTF8 };
}

export function encode(text: string, { name, bom }: Encoding): Uint8Array {
  if (name === 'Windows-1252') {
    const narrow = text.replace(/[^\0-\xff]/g, (c) => String.fromCharCode(0x80 + CP1252.indexOf(c)));
    return Buffer.from((bom ? '\xef\xbb\xbf' : '') + narrow, 'latin1');
  }
  const bytes = Buffer.from(bom ? `\ufeff${text}` : text, name === 'UTF-8' ? 'utf8' : 'utf16le');
  return name === 'UTF-16BE' ? bytes.swap16() : bytes;
}

export function canEncode(text: string, encoding: Encoding | undefined): boolean {
  if (encoding?.name !== 'Windows-1252') return true;
  return (text.match(/[^\0-\x7f\xa0-\xff]/g) ?? []).every((c) => CP1252.includes(c));
}

export function asBuffer(data: Uint8Array): Buffer {
  return Buffer.isBuffer(data) ? data : Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

function decodeUtf16(bytes: Buffer): Decoded | undefined {
  if (bytes.length < 2 || bytes.length % 2) return undefined;
  const first = bytes.readUInt16BE();
  const bom = first === 0xfffe || first === 0xfeff;
  if (!bom && (bytes.length < 4 || (bytes[0] === 0) === (bytes[1] === 0))) return undefined;
  const little = bom ? first === 0xfffe : bytes[1] === 0;
  const read = (part: Buffer): string => (little ? part : Buffer.from(part).swap16()).toString('utf16le');
  // Without a BOM, only a start that is plainly text tells UTF-16 from binary data.
  const start = read(bytes.subarray(bom ? 2 : 0, 1024));
  if (bom ? start.includes('\0') : !looksLikeText(start)) return undefined;
  const text = read(bytes.subarray(bom ? 2 : 0));
  return text.includes('\0') ? undefined : { text, encoding: { name: little ? 'UTF-16LE' : 'UTF-16BE', bom } };
}

function looksLikeText(text: string): boolean {
  return !/[\0-\x08\x0e-\x1f]/.test(text) && text.replace(/[^\t-~]/g, '').length >= text.length * 0.6;
}
