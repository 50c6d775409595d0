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
  const isUtf8 = !text.includes('\ufffd') || Buffer.from(text).equals(bytes);
  if (!isUtf8) return decodeWindows1252(bytes);
  if (text.startsWith('\ufeff')) return { text: text.slice(1), encoding: { ...UTF8, bom: true } };
  return { text, encoding: UTF8 };
}

function decodeWindows1252(bytes: Buffer): Decoded {
  const bom = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const text = bytes
    .toString('latin1', bom ? 3 : 0)
    .replace(/[\x80-\x9f]/g, (c) => CP1252.charAt(c.charCodeAt(0) - 0x80));
  return { text, encoding: { name: 'Windows-1252', bom } };
}

export function encode(text: string, { name, bom }: Encoding): Uint8Array {
  if (name === 'Windows-1252') {
    const narrow = text.replace(/[^\0-\xff]/g, (c) => String.fromCharCode(0x80 + CP1252.indexOf(c)));
    return Buffer.from((bom ? '\xef\xbb\xbf' : '') + narrow, 'latin1');
  }
  const marked = bom ? `\ufeff${text}` : text;
  if (name === 'UTF-8') return Buffer.from(marked, 'utf8');
  if (name === 'UTF-16LE') return Buffer.from(marked, 'utf16le');
  return Buffer.from(marked, 'utf16le').swap16();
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
  if (first === 0xfffe) return readUtf16(bytes.subarray(2), { name: 'UTF-16LE', bom: true });
  if (first === 0xfeff) return readUtf16(bytes.subarray(2), { name: 'UTF-16BE', bom: true });
  if (bytes.length < 4 || (bytes[0] === 0) === (bytes[1] === 0)) return undefined;
  const encoding: Encoding = { name: bytes[1] === 0 ? 'UTF-16LE' : 'UTF-16BE', bom: false };
  // Without a BOM, only a start that is plainly text tells UTF-16 from binary data.
  if (!looksLikeText(utf16Text(bytes.subarray(0, 1024), encoding))) return undefined;
  return readUtf16(bytes, encoding);
}

function readUtf16(bytes: Buffer, encoding: Encoding): Decoded | undefined {
  const text = utf16Text(bytes, encoding);
  if (text.includes('\0')) return undefined;
  return { text, encoding };
}

function utf16Text(bytes: Buffer, { name }: Encoding): string {
  if (name === 'UTF-16LE') return bytes.toString('utf16le');
  return Buffer.from(bytes).swap16().toString('utf16le');
}

function looksLikeText(text: string): boolean {
  return !/[\0-\x08\x0e-\x1f]/.test(text) && text.replace(/[^\t-~]/g, '').length >= text.length * 0.6;
}
