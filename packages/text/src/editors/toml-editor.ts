import { keepingLast } from '../collections/memo';
import type { MapNode, Node, Pair } from '../documents/node';
import { tomlParser } from '../parsers/toml/toml';
import { atEnd, lineEndOf, lineStartOf, withoutLines } from '../source/lines';
import { insertAt, type Splice } from '../source/splice';
import { addInBrackets, mapAt, removeFromBrackets } from './brackets';
import { listWith, type Editor, type ItemEditor, type Reach, type Spelled, type Ways } from './editor';
import { jsonScalar } from './json-editor';
import { extentOf, itemPair } from './paths';

export const dottedToml = (keys: readonly string[]): string =>
  keys.map((key) => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key))).join('.');

/** Whether it is written as `key = value`, and not as a header or as a part of a dotted key. */
const isAssigned = (text: string, { end, node }: Pair): boolean =>
  node.start > end && /^\s*=\s*$/.test(text.slice(end, node.start));

/** On one line. */
function inline(text: string, node: Node): string {
  if (node.kind === 'list') return `[${node.items.map((item) => inline(text, item)).join(', ')}]`;
  if (node.kind !== 'map') return text.slice(node.start, node.end);
  return `{ ${node.pairs.map((pair) => `${dottedToml([pair.key])} = ${inline(text, pair.node)}`).join(', ')} }`;
}

const entryOf = (keys: readonly string[], { text }: Spelled): string => `${dottedToml(keys)} = ${text}`;
const below = (text: string, offset: number, line: string): Splice[] => [
  insertAt(lineEndOf(text, offset), `\n${line}`),
];
const keysOf = ({ chain, missing }: Reach): string[] => [...chain.map(({ key }) => key), ...missing];

function inNewTable(reach: Reach, value: Spelled): Ways {
  const keys = keysOf(reach);
  if (keys.length < 2 || reach.chain.some(({ node }) => node.kind === 'list')) return [];
  const gap = reach.text.trim() ? '\n' : '';
  return [[atEnd(reach.text, `${gap}[${dottedToml(keys.slice(0, -1))}]\n${entryOf(keys.slice(-1), value)}`)]];
}

function afterLastKey(reach: Reach, value: Spelled): Ways {
  const { text, chain, missing } = reach;
  const last = mapAt(reach, chain.length)?.pairs.findLast((pair) => isAssigned(text, pair));
  if (!last) return [];
  // What stands before that key on its line is indentation, and the first parts of a dotted key.
  const lead = text.slice(lineStartOf(text, last.start), last.start);
  return [below(text, last.node.end, lead + entryOf(missing, value))];
}

const hasHeaders = keepingLast((text: string) => /^[ \t]*\[/m.test(text));

function underHeader({ text, chain, missing }: Reach, value: Spelled): Ways {
  const parent = chain.at(-1);
  const entry = entryOf(missing, value);
  if (parent) return [below(text, parent.end, entry)];
  if (hasHeaders(text)) return [[insertAt(0, `${entry}\n`)]];
  return [[atEnd(text, entry)]];
}

/** A table that only dotted keys make takes more of those, on the line after its first. */
function asDottedKey(reach: Reach, value: Spelled): Ways {
  const { text, chain } = reach;
  const map = mapAt(reach, chain.length);
  if (!map) return [];
  return chain.map((_, depth) => below(text, map.end, entryOf(keysOf(reach).slice(depth), value)));
}

const PLACES_FOR_KEY = [afterLastKey, underHeader, inNewTable, asDottedKey];
const PLACES_FOR_GROUP = [inNewTable, afterLastKey, underHeader, asDottedKey];

function add(reach: Reach, value: Spelled): Ways {
  const { text, chain, missing } = reach;
  const map = mapAt(reach, chain.length);
  if (map && chain.length && text[map.start] === '{')
    return addInBrackets(reach, map, '', () => entryOf(missing, value));
  const places = missing.length > 1 ? PLACES_FOR_GROUP : PLACES_FOR_KEY;
  return places.flatMap((place) => place(reach, value));
}

const fieldsOf = ({ pairs }: MapNode): string[] =>
  pairs.map(({ key, node }) => `${dottedToml([key])} = ${jsonScalar(node)}`);
const inlineTable = (item: MapNode): string => `{ ${fieldsOf(item).join(', ')} }`;
const HEADER_OF_ITEM = /\[\[.*?\]\]/y;

/** None for an item between brackets. */
function headerOf(text: string, item: Node): string | undefined {
  HEADER_OF_ITEM.lastIndex = item.start;
  return item.kind === 'map' ? HEADER_OF_ITEM.exec(text)?.[0] : undefined;
}

const items: ItemEditor = {
  listOf: (item) => ({ node: listWith(item), text: `[${inlineTable(item)}]` }),
  add(reach, list, item) {
    const { text } = reach;
    const last = list.items.at(-1);
    const header = last && headerOf(text, last);
    if (!header) return addInBrackets(reach, list, '', () => inlineTable(item));
    return [below(text, extentOf(last), ['', header, ...fieldsOf(item)].join('\n'))];
  },
  remove({ text }, list, item) {
    if (!headerOf(text, item)) return removeFromBrackets(text, list, itemPair('', item));
    return [[withoutLines(text, { start: item.start, end: extentOf(item) })]];
  },
};

export const tomlEditor: Editor = {
  parser: tomlParser,
  typed: true,
  spelledIn: (text, pair) => ({
    node: pair.node,
    text: (isAssigned(text, pair) ? text.slice(pair.node.start, pair.node.end) : inline(text, pair.node)).replaceAll(
      '\r\n',
      '\n',
    ),
  }),
  items,
  replace: ({ text }, pair, value) => (isAssigned(text, pair) ? [[{ ...pair.node, text: value.text }]] : []),
  add,
  remove(reach, pair) {
    const { text, chain } = reach;
    const map = mapAt(reach, chain.length - 1);
    if (map && chain.length > 1 && text[map.start] === '{') return removeFromBrackets(text, map, pair);
    return [[withoutLines(text, { start: pair.start, end: pair.node.end })]];
  },
};
