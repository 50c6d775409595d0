import type { Decoded } from '../source/encoding';
import { placeOf } from '../source/place';
import { warning, type Problem } from './problem';

/** What copying from a web page or a chat leaves in a file, if it is near a syntax error. It is easily overlooked. */
export function pasteDamageNear(text: string, offset: number): string | undefined {
  const lineStart = text.lastIndexOf('\n', offset - 1);
  const near = text.slice(Math.max(text.lastIndexOf('\n', lineStart - 1) + 1, offset - 400), offset + 200);
  if (/^\s*```/.test(text.slice(0, 20))) return 'The file starts with a Markdown fence; remove it.';
  if (/[\u00a0\u200b\u2018\u2019\u201c\u201d\ufeff]/.test(near))
    return 'There is a typographic quote or an invisible space near here; type it again.';
  return undefined;
}

// What UTF-8, or a code page of another script, looks like when it is read as Windows-1252.
const GARBLED = /[\xc2-\xf4][\x80-\xbf\u0152-\u2122]|[\xa1-\xbf]{2}|[^\0-\x7f]{4}/;

/** A file that is not UTF-8 is read as Windows-1252, and nothing in it says whether that is right. */
export function encodingDoubt(file: string, { text, encoding }: Decoded): Problem | undefined {
  if (encoding.name !== 'Windows-1252') return undefined;
  const offset = text.search(GARBLED);
  if (offset < 0) return undefined;
  const message = 'This file is not valid UTF-8 and was read as Windows-1252, which seems to garble it';
  return warning('doubtful-encoding', message, { ...placeOf({ file, text }, offset), hint: 'Save it as UTF-8.' });
}
