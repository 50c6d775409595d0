// What belongs to an entry beside its own span: its comma, its comments, its lines.
import { partitionPoint } from '../collections/sorted';
import { lineEndOf, lineStartOf, startsLine } from '../source/lines';
import type { Span } from '../source/place';
import type { Layout } from './entry';

/** These speak to a program about the whole file. */
const DIRECTIVE = /^#(?:!|---|cloud-config| ?yaml-language-server| ?-\*-)/;

const commentFrom = ({ comments }: Layout, offset: number): Span | undefined =>
  comments[partitionPoint(comments, ({ start }) => start < offset)];

/** The offset of the comma after an entry, past white space and comments. */
export function commaAfter(layout: Layout, { end }: Span): number | undefined {
  const { text } = layout;
  for (let at = end; at < text.length; at++) {
    if (text[at] === ',') return at;
    if (/\s/.test(text.charAt(at))) continue;
    const comment = commentFrom(layout, at);
    if (comment?.start !== at) return undefined;
    at = comment.end - 1;
  }
  return undefined;
}

/** Where the line of an entry ends, if only its comma and comments follow it there. */
export function endOfOwnLine(layout: Layout, { end }: Span): number | undefined {
  const { text } = layout;
  let at = end;
  for (;;) {
    while (/[ \t,]/.test(text.charAt(at))) at++;
    if (at >= lineEndOf(text, at)) return at;
    const comment = commentFrom(layout, at);
    if (comment?.start !== at) return undefined;
    at = comment.end;
  }
}

/** Where the comments start that stand right above an entry, or else the start of its line. */
export function startOfOwnLines({ text, comments }: Layout, { start }: Span): number {
  let from = lineStartOf(text, start);
  for (let index = partitionPoint(comments, ({ end }) => end <= from) - 1, above; (above = comments[index]); index--) {
    const isRightAbove = /^[ \t]*\r?\n$/.test(text.slice(above.end, from)) && startsLine(text, above.start);
    if (!isRightAbove || DIRECTIVE.test(text.slice(above.start, above.end))) break;
    from = lineStartOf(text, above.start);
  }
  return from;
}

/** The lines of an entry with its comments, without the last line end. Nothing if it shares a line with something else. */
export function linesOfEntry(layout: Layout, entry: Span): Span | undefined {
  const end = startsLine(layout.text, entry.start) ? endOfOwnLine(layout, entry) : undefined;
  return end === undefined ? undefined : { start: startOfOwnLines(layout, entry), end };
}
