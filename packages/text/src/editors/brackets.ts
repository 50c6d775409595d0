// Members between braces or brackets, with commas: JSON, YAML's flow style and TOML's inline values.
import type { ListNode, MapNode, Pair } from '../documents/node';
import { indentAt, lineEndOf, startsLine, withoutLines } from '../source/lines';
import { insertAt, type Splice } from '../source/splice';
import type { Reach, Ways } from './editor';
import { itemPair, membersOfNode } from './paths';

/** Each comment can match in only one way. Otherwise a row of slashes with no comma after it takes exponential time. */
const UP_TO_COMMA = /(?:\s|(?:\/\/|#).*$|\/\*(?:(?!\*\/)[^])*\*\/)*,/my;

/** The offset past the comma that follows, after only white space and comments. */
function pastComma(text: string, offset: number): number | undefined {
  UP_TO_COMMA.lastIndex = offset;
  return UP_TO_COMMA.test(text) ? UP_TO_COMMA.lastIndex : undefined;
}

function lastMemberOf(node: MapNode | ListNode): Pair | undefined {
  if (node.kind === 'map') return node.pairs.at(-1);
  const item = node.items.at(-1);
  return item && itemPair('', item);
}

/** `unit` is the file's step of indentation. `member` spells the new member at an indentation, or with none on one line. */
export function addInBrackets(
  { text, follows }: Reach,
  map: MapNode | ListNode,
  unit: string,
  member: (indent: string | undefined) => string,
): Ways {
  const last = lastMemberOf(map);
  const outer = indentAt(text, map.start);
  if (!last) {
    if (!unit) return [[insertAt(map.start + 1, member(undefined))]];
    const inside = text.slice(map.start + 1, map.end - 1);
    const beforeClose = inside.includes('\n') ? '' : `\n${outer}`;
    return [[insertAt(map.start + 1, `\n${outer}${unit}${member(outer + unit)}${beforeClose}`)]];
  }
  const { end } = last.node;
  const comma = pastComma(text, end);
  const gap =
    /,([ \t]*)$/.exec(text.slice(Math.max(0, last.start - 20), last.start))?.[1] ??
    (/[:=] /.test(text.slice(last.end, map.kind === 'map' ? last.node.start : end)) ? ' ' : '');
  const inline = [insertAt(end, `,${gap}${member(undefined)}`)];
  if (!startsLine(text, last.start)) return [inline];
  const indent = indentAt(text, last.start);
  const line = `\n${indent}${member(indent)}`;
  const below = lineEndOf(text, comma ?? end);
  const rightAfter = [insertAt(end, `,${line}`)];
  if (comma === undefined && follows) return [[insertAt(below, `,${line}`)]];
  if (comma === undefined) return [[insertAt(end, ','), insertAt(below, line)], rightAfter];
  return [[insertAt(below, `${line},`)], rightAfter];
}

export function removeFromBrackets(text: string, map: MapNode | ListNode, pair: Pair): Ways {
  const comma = pastComma(text, pair.node.end);
  if (comma !== undefined) {
    const gap = text.slice(comma).search(/[^ \t]|$/);
    return [[ownLines(text, pair.start, comma) ?? { start: pair.start, end: comma + gap, text: '' }]];
  }
  // The last member has no comma of its own, and takes the one before it along.
  const { end } = pair.node;
  const own = ownLines(text, pair.start, end);
  const before = membersOfNode(map).findLast((one) => one.start < pair.start);
  const earlier = before && pastComma(text, before.node.end);
  if (earlier === undefined) return [[own ?? { start: pair.start, end, text: '' }]];
  const start = text.slice(earlier, pair.start).trim() ? pair.start : earlier;
  return [[{ start: earlier - 1, end: earlier, text: '' }, own ?? { start, end, text: '' }]];
}

/** Takes out the lines of a member, if nothing else is on them. */
export function ownLines(text: string, start: number, end: number): Splice | undefined {
  if (!startsLine(text, start) || text.slice(end, lineEndOf(text, end)).trim()) return undefined;
  return withoutLines(text, { start, end });
}

/** The mapping that so many pairs of a chain lead to. */
export function mapAt({ root, chain }: Reach, depth: number): MapNode | undefined {
  const node = depth ? chain[depth - 1]?.node : root;
  return node?.kind === 'map' ? node : undefined;
}
