import { asBuffer, decode, encode } from '@overmodel/text';
import { hash } from 'node:crypto';

/** SHA-256, of text with CRLF read as LF, so that a checkout on Windows is not drift. */
export function hashOf(data: Uint8Array): string {
  const bytes = asBuffer(data);
  const decoded = bytes.includes(13) ? decode(bytes) : undefined;
  return hash('sha256', decoded ? encode(decoded.text.replaceAll('\r\n', '\n'), decoded.encoding) : bytes);
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0;
}
