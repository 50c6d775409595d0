// How names and contents stay data in a host's shell.
import { asBuffer } from '@overmodel/text';
import { systemError } from '../machine/system-error';

export function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''").replaceAll('\0', '')}'`;
}

const PIECE_BYTES = 32 * 1024;

const octal = (character: string): string => `\\0${character.charCodeAt(0).toString(8).padStart(3, '0')}`;

/** The start of a pipe that gives these bytes. They travel as plain ASCII, since shells differ on all else. */
export function piped(bytes: Uint8Array): string {
  const lines = [':'];
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    const piece = asBuffer(bytes).toString('latin1', at, at + PIECE_BYTES);
    lines.push(`put '${piece.replace(/[^\n -&(-[\]-~]/g, octal)}'`);
  }
  return `{ ${lines.join('\n')}\n} 2>/dev/null |`;
}

const ERRORS: readonly (readonly [code: string, said: RegExp])[] = [
  ['EACCES', /permission denied/i],
  ['EPERM', /not permitted/i],
  ['EROFS', /read-only file/i],
  ['ENOSPC', /no space left/i],
  ['EDQUOT', /quota exceeded/i],
  ['EFBIG', /file too large|file size limit/i],
  ['EBUSY', /resource busy/i],
  ['EEXIST', /file exists/i],
  ['EISDIR', /is a directory/i],
  ['ENOTDIR', /not a directory/i],
  ['ENAMETOOLONG', /name too long/i],
  ['ENOENT', /no such file|nonexistent/i],
];

/** The error behind what a tool printed. Its path is left out, since a name may hold a secret. */
export function errorIn(printed: string): Error {
  const reasons = printed
    .trim()
    .split('\n')
    .map((line) => line.slice(line.lastIndexOf(': ') + 1).trim());
  const known = ERRORS.find(([, said]) => reasons.some((reason) => said.test(reason)));
  return known
    ? systemError(known[0])
    : new Error(reasons.at(-1)?.slice(0, 200) || 'a tool failed there, and gave no reason');
}
