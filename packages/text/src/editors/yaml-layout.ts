import { keepingLast } from '../collections/memo';
import type { MapNode, Node, Pair } from '../documents/node';
import { indentAt, lineEndOf, lineStartOf, startsLine, withoutLines } from '../source/lines';
import type { Span } from '../source/place';
import { spliced, type Splice } from '../source/splice';
import { membersOfNode } from './paths';

// Where the parts of a YAML document stand in its text.

export const columnOf = (text: string, offset: number): number => offset - lineStartOf(text, offset);
export const afterColon = (text: string, { end }: Pair): number => text.indexOf(':', end) + 1;
export const isFlow = (text: string, node: Node | undefined): boolean =>
  (node?.kind === 'map' || node?.kind === 'list') && /[[{]/.test(text.charAt(node.start));

/** Whether a span has a line to itself, below a key and no further in than that. Only a list may stand there. */
export function isAtColumnOfKey(text: string, { start, end }: Span): boolean {
  if (!startsLine(text, start) || text.slice(end, lineEndOf(text, end)).trim()) return false;
  for (let from = lineStartOf(text, start); from > 0;) {
    const above = text.slice(lineStartOf(text, from - 1), from);
    from -= above.length;
    if (/^\s*(?:#|$)/.test(above)) continue;
    return /:(?:[ \t]+#.*)?\s*$/.test(above) && above.search(/[^ -]/) === columnOf(text, start);
  }
  return false;
}

/** Where a pair's value is written, if it is an alias. */
export function aliasSpan(text: string, pair: Pair): Span | undefined {
  const from = afterColon(text, pair);
  const alias = /^([ \t]*)\*[^\s,\]}]+/.exec(text.slice(from, from + 300));
  return alias ? { start: from + (alias[1]?.length ?? 0), end: from + alias[0].length } : undefined;
}

/** Where a pair's value is written. An alias has the span of its anchor, and a block scalar has the empty lines after it. */
export function valueSpan(text: string, pair: Pair): Span {
  const { start, end } = pair.node;
  const written = text.slice(start, Math.max(start, end)).replace(/(?:\r?\n[ \t]*)+$/, '');
  return aliasSpan(text, pair) ?? { start, end: Math.max(afterColon(text, pair), start + written.length) };
}

/** The last pair that is written in a mapping, and not merged into it. */
export const lastOwnPair = ({ pairs, start }: MapNode): Pair | undefined =>
  pairs.findLast((pair) => pair.start >= start);

/** The file's own step of indentation. */
export const stepOf = keepingLast((text: string): number => {
  const [, outer = '', inner = ''] =
    /^( *)[^\s#-].*:[ \t]*(?:#.*)?\r?\n(?:[ \t]*(?:#.*)?\r?\n)*(\1 +)[^\s#-]/m.exec(text) ?? [];
  return inner.length - outer.length || 2;
});

/** The end of the last line that belongs to a pair, aliases and merges included. */
export function endOfEntry(text: string, pair: Pair): number {
  const column = columnOf(text, pair.start);
  const further = new RegExp(`(?:\\r?\\n[ \\t]*(?:#.*)?)*\\r?\\n {${column}}(?: +[^\\s#]|-(?=\\s)).*`, 'y');
  let end = lineEndOf(text, valueSpan(text, pair).end);
  for (further.lastIndex = end; further.test(text);) end = further.lastIndex;
  return end;
}

const writtenSpans = (node: Node): Span[] =>
  node.kind === 'scalar' ? [node] : membersOfNode(node).flatMap((pair) => [pair, ...writtenSpans(pair.node)]);

/** Takes out the lines of a span, but leaves each comment in them on a line of its own. `pair` has all that is no comment. */
export function leavingComments(text: string, span: Span, pair: Pair): Splice {
  const lines = withoutLines(text, span);
  const own = [pair, ...writtenSpans(pair.node)].filter(({ start, end }) => start >= lines.start && end <= lines.end);
  const rest = spliced(
    text.slice(lines.start, lines.end),
    own.map(({ start, end }) => ({ start, end, text: '_' })),
    lines.start,
  );
  const comments = rest.match(/(?<=^|\s)#.*/gm) ?? [];
  return { ...lines, text: comments.map((comment) => `${indentAt(text, span.start)}${comment}\n`).join('') };
}
