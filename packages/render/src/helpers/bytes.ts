import { asBuffer, type NonEmpty } from '@overmodel/text';
import { hash } from 'node:crypto';
import { orBinary, type Found, type Value } from '../values/value';
import { derive, nameIn, onText, onValues, wrongArgument, type Argument, type Helper } from './helper';

/** A helper on what a value's source held: bytes that are no text, or the final line end that a key file needs. */
function onBytes(usage: string, encodeBytes: (bytes: Buffer) => string): Helper {
  const ofText = onText(usage, (text) => encodeBytes(Buffer.from(text)));
  function call([arg]: NonEmpty<Argument>): Found {
    const found = orBinary(arg());
    if (found.kind !== 'scalar') return ofText.call([() => found]);
    const { bytes, text, endedLine } = found;
    return derive(
      nameIn(usage),
      [found],
      encodeBytes(bytes ? asBuffer(bytes) : Buffer.from(endedLine ? `${text}\n` : text)),
    );
  }
  return { ...ofText, call };
}

function base64decode(value: Value): Found {
  if (value.kind === 'scalar' && value.standIn) return value;
  const encoded = value.kind === 'scalar' ? value.text.replace(/\s/g, '') : '!';
  if (value.kind !== 'scalar' || !/^[\w+/-]*={0,2}$/.test(encoded) || encoded.replace(/=+$/, '').length % 4 === 1) {
    return wrongArgument(`base64decode needs base64, but ${value.name || 'its argument'} is not`, 'Check the value.');
  }
  const bytes = Buffer.from(encoded, 'base64');
  const text = bytes.toString();
  if (Buffer.from(text).equals(bytes)) return derive('base64decode', [value], text);
  return wrongArgument(
    `What ${value.name || 'the argument'} decodes to is not text`,
    'Keep binary data in a file, and name that in `file` metadata.',
  );
}

export const BYTE_HELPERS: readonly Helper[] = [
  onBytes('base64 TEXT', (bytes) => bytes.toString('base64')),
  onBytes('sha256 TEXT', (bytes) => hash('sha256', bytes)),
  onValues('base64decode TEXT', 1, 1, base64decode),
];
