import { firstWord } from '../../line-diff';
import { between } from '../../pieces';
import { valuesOf, type Line, type Piece } from './lines';

/** A value that reads differently in the edited file. */
export interface ValueEdit {
  readonly piece: Piece;
  /** As it stands in the file, escapes and all. None if it cannot be told apart from the text around it. */
  readonly text: string | undefined;
}

/** An edited line, as text with the pieces of its values in between. */
export interface Reading {
  readonly parts: readonly (string | Piece)[];
  readonly edits: readonly ValueEdit[];
}

const isWord = (c: string | undefined): boolean => c !== undefined && /[\p{L}\p{N}_]/u.test(c);

/** Where `needle` stands as a word of its own, from `from` on. */
export function findWord(text: string, needle: string, from = 0): number {
  const joins = (at: number, step: number): boolean =>
    isWord(text[at + step]) || (/[.-]/.test(text[at + step] ?? '') && isWord(text[at + 2 * step]));
  for (let at = text.indexOf(needle, from); at >= 0 && needle; at = text.indexOf(needle, at + 1)) {
    if (!(isWord(needle[0]) && joins(at, -1)) && !(isWord(needle.at(-1)) && joins(at + needle.length - 1, 1)))
      return at;
  }
  return -1;
}

/** The literal text before each value, and last the text after them all. */
function literalsOf({ pieces }: Line): string[] {
  return between(pieces, (span) => span.value);
}

export const hasKey = (line: Line): boolean => literalsOf(line).some(firstWord);

/** The line's own text is all still there, so whatever differs stands in the place of a value. */
export function readInPlace(line: Line, edited: string, spaceSeparates: boolean): Reading | undefined {
  const literals = literalsOf(line);
  const values = valuesOf(line);
  const last = literals.at(-1)!;
  if (!edited.startsWith(literals[0]!) || !edited.endsWith(last)) return undefined;
  const parts: (string | Piece)[] = [literals[0]!];
  const edits: ValueEdit[] = [];
  let at = literals[0]!.length;
  for (const [index, piece] of values.entries()) {
    const next = literals[index + 1]!;
    const intact = edited.startsWith(piece.text + next, at);
    const end =
      index === values.length - 1
        ? edited.length - last.length
        : intact
          ? at + piece.text.length
          : edited.indexOf(next, at);
    if (end < at) return undefined;
    const text = edited.slice(at, end);
    const quoted = /["']$/.test(literals[index]!);
    // A comment, a comma or, where spaces separate arguments, another argument is not part of the value.
    const addition = quoted ? /^["']/ : spaceSeparates ? /^(?:[,;]\s*$|[,;]?\s)/ : /^(?:[,;]\s*$|,?\s+(?:#|\/\/))/;
    const extended = piece.text !== '' && text.startsWith(piece.text) && addition.test(text.slice(piece.text.length));
    const requoted = !quoted && /^["']/.test(text) && text === text[0] + piece.text + text[0];
    if (text !== piece.text && !extended && !requoted) edits.push({ piece, text });
    parts.push(
      ...(requoted ? [text[0]!, piece, text[0]!] : [piece, extended ? text.slice(piece.text.length) : '']),
      next,
    );
    at = end + next.length;
  }
  return { parts, edits };
}

/** Every value is still there, in order, and the text around them changed. */
export function readAround(line: Line, edited: string): Reading | undefined {
  const literals = literalsOf(line);
  const parts: (string | Piece)[] = [];
  let at = 0;
  for (const [index, piece] of valuesOf(line).entries()) {
    const lead = literals[index]!.slice(-12);
    const anchored = edited.indexOf(lead + piece.text, at) + lead.length;
    const found =
      anchored >= at + lead.length && (!piece.text || !lead || findWord(edited, piece.text, anchored) === anchored)
        ? anchored
        : findWord(edited, piece.text, at);
    if (found < 0) return undefined;
    parts.push(edited.slice(at, found), piece);
    at = found + piece.text.length;
  }
  return { parts: [...parts, edited.slice(at)], edits: [] };
}

/** The line has the same key, but both its text and a value changed. */
export function readByKey(line: Line, edited: string): Reading | undefined {
  const lead = literalsOf(line)[0]!;
  const key = firstWord(lead);
  if (!key || key !== firstWord(edited)) return undefined;
  const values = valuesOf(line);
  const guess = /^["']?\s*[=:>]?\s*["']?([^\s"',;<:=][^\s"',;<]*)/.exec(
    edited.slice(edited.indexOf(key) + key.length),
  )?.[1];
  const text = values.length === 1 && /^\W*$/.test(lead.replace(key, '')) ? guess : undefined;
  const gone = values.filter((piece) => findWord(edited, piece.text) < 0);
  return {
    parts: line.pieces.map((piece) => (piece.span.value ? piece : piece.text)),
    edits: (gone.length ? gone : values).map((piece) => ({ piece, text })),
  };
}

/** Lines were joined or split, and each value still follows its key. */
export function readReflowed(line: Line, edited: string): Reading | undefined {
  const literals = literalsOf(line);
  const parts: (string | Piece)[] = [];
  let at = 0;
  for (const [index, piece] of valuesOf(line).entries()) {
    const key = /([\w.-]*\w)\W*$/.exec(literals[index]!.slice(-200))?.[1] ?? '';
    const keyAt = key ? findWord(edited, key, at) : at;
    const found = keyAt < 0 ? -1 : findWord(edited, piece.text, keyAt + key.length);
    if (found < 0 || /\w/.test(edited.slice(keyAt + key.length, found))) return undefined;
    parts.push(edited.slice(at, found), piece);
    at = found + piece.text.length;
  }
  return { parts: [...parts, edited.slice(at)], edits: [] };
}
