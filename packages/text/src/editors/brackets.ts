// Members between braces, with commas: JSON's objects, YAML's flow mappings and TOML's inline tables.
import type { MapNode, Pair } from '../documents/node';
import { insertAt } from '../source/splice';
import { indentAt, lineEndOf, startsLine, withoutLines, type Reach, type Ways } from './editor';

const COMMA = /(?:\s|\/\/.*|\/\*[^]*?\*\/|#.*)*?,/y;

function commaAfter(text: string, offset: number): number | undefined {
  COMMA.lastIndex = offset;
  const between = COMMA.exec(text)?.[0];
  // A comma in a comment is none.
  return between !== undefined && !/(?:\/\/|#).*$|\/\*(?![^]*\*\/)/.test(between) ? offset + between.length : undefined;
}

/** `member` gives the new one, for lines of this indentation or for a single line. */
export function addInBrackets(
  text: string,
  map: MapNode,
  unit: string,
  member: (indent: string | undefined) => string,
): Ways {
  const [first, last] = [map.pairs[0], map.pairs.at(-1)];
  const outer = indentAt(text, map.start);
  if (!first || !last) {
    const inside = text.slice(map.start + 1, map.end - 1);
    const spread = `\n${outer}${unit}${member(outer + unit)}${inside.includes('\n') ? '' : `\n${outer}`}`;
    return [[insertAt(map.start + 1, unit ? spread : member(undefined))]];
  }
  const { end } = last.node;
  const comma = commaAfter(text, end);
  const gap =
    /,([ \t]*)$/.exec(text.slice(Math.max(0, last.start - 20), last.start))?.[1] ??
    (/[:=] /.test(text.slice(last.end, last.node.start)) ? ' ' : '');
  const inline = [insertAt(end, `,${gap}${member(undefined)}`)];
  if (!startsLine(text, last.start)) return [inline];
  const indent = indentAt(text, last.start);
  const line = `\n${indent}${member(indent)}`;
  const below = lineEndOf(text, comma ?? end);
  return [
    comma === undefined ? [insertAt(end, ','), insertAt(below, line)] : [insertAt(below, `${line},`)],
    [insertAt(end, `,${line}`)],
  ];
}

export function removeFromBrackets(text: string, map: MapNode, pair: Pair): Ways {
  const before = map.pairs[map.pairs.indexOf(pair) - 1];
  const comma = commaAfter(text, pair.node.end);
  const end = comma ?? pair.node.end;
  const isAlone = startsLine(text, pair.start) && !text.slice(end, lineEndOf(text, end)).trim();
  const earlier = comma === undefined && before ? commaAfter(text, before.node.end) : undefined;
  const gap = comma === undefined ? 0 : text.slice(end).search(/[^ \t]|$/);
  const start = earlier !== undefined && !text.slice(earlier, pair.start).trim() ? earlier : pair.start;
  const own = isAlone ? withoutLines(text, { start: pair.start, end }) : { start, end: end + gap, text: '' };
  return [earlier === undefined ? [own] : [{ start: earlier - 1, end: earlier, text: '' }, own]];
}

/** The mapping that so many pairs of a chain lead to. */
export function mapAt({ root, chain }: Reach, depth: number): MapNode | undefined {
  const node = depth ? chain[depth - 1]?.node : root;
  return node?.kind === 'map' ? node : undefined;
}
