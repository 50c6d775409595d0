// Splits a value of a program, such as `{ a: 1, b: [2, 3] }`, at its commas.
import type { Span } from '../source/place';

const TOKEN = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\[^])*`|[()[\]{},]/g;

/** The members between a pair of brackets or braces that are all of a span. `bare` is the text with its comments blanked out. */
export function piecesBetween(bare: string, { start, end }: Span): Span[] | undefined {
  const written = bare.slice(start, end);
  if (!/^(?:\[[^]*\]|\{[^]*\})$/.test(written)) return undefined;
  const pieces: Span[] = [];
  let [from, depth] = [1, 0];
  for (const { index, 0: token } of written.matchAll(TOKEN)) {
    if ('([{'.includes(token)) depth++;
    if (')]}'.includes(token)) depth--;
    if (depth === 0 && index < written.length - 1) return undefined;
    if (depth > 1 || (depth === 1 && token !== ',')) continue;
    const piece = written.slice(from, index);
    if (piece.trim())
      pieces.push({ start: start + index - piece.trimStart().length, end: start + from + piece.trimEnd().length });
    from = index + 1;
  }
  return depth ? undefined : pieces;
}
