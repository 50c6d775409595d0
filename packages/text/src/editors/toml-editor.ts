import type { Node, Pair } from '../documents/node';
import { tomlParser } from '../parsers/toml/toml';
import { insertAt, type Splice } from '../source/splice';
import { addInBrackets, mapAt, removeFromBrackets } from './brackets';
import {
  atEnd,
  lineEndOf,
  lineStartOf,
  withoutLines,
  type Editor,
  type Reach,
  type Spelled,
  type Ways,
} from './editor';

const dotted = (keys: readonly string[]): string =>
  keys.map((key) => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key))).join('.');

/** Whether it is written as `key = value`, and not as a header or as a part of a dotted key. */
const isAssigned = (text: string, { end, node }: Pair): boolean =>
  node.start > end && /^\s*=\s*$/.test(text.slice(end, node.start));

/** On one line. */
function inline(text: string, node: Node): string {
  if (node.kind === 'list') return `[${node.items.map((item) => inline(text, item)).join(', ')}]`;
  if (node.kind !== 'map') return text.slice(node.start, node.end);
  return `{ ${node.pairs.map((pair) => `${dotted([pair.key])} = ${inline(text, pair.node)}`).join(', ')} }`;
}

function add(reach: Reach, { text: value }: Spelled): Ways {
  const { text, chain, missing } = reach;
  const [map, parent] = [mapAt(reach, chain.length), chain.at(-1)];
  const entry = (keys: readonly string[]): string => `${dotted(keys)} = ${value}`;
  if (map && parent && isAssigned(text, parent)) return addInBrackets(text, map, '', () => entry(missing));
  const keys = [...chain.map(({ key }) => key), ...missing];
  const asTable =
    keys.length > 1
      ? [[atEnd(text, `${text.trim() ? '\n' : ''}[${dotted(keys.slice(0, -1))}]\n${entry(keys.slice(-1))}`)]]
      : [];
  const below = (offset: number, line: string): Splice[] => [insertAt(lineEndOf(text, offset), `\n${line}`)];
  const last = map?.pairs.findLast((pair) => isAssigned(text, pair));
  // What stands before that key on its line is indentation, and the first parts of a dotted key.
  const beside = last
    ? [below(last.node.end, text.slice(lineStartOf(text, last.start), last.start) + entry(missing))]
    : [];
  const underHeader = parent
    ? [below(parent.end, entry(missing))]
    : [[text.search(/^[ \t]*\[/m) < 0 ? atEnd(text, entry(missing)) : insertAt(0, `${entry(missing)}\n`)]];
  // A table that only dotted keys make takes more of those, on the line after its first.
  const asDotted = parent && map ? chain.map((_, depth) => below(map.end, entry(keys.slice(depth)))) : [];
  return missing.length > 1
    ? [...asTable, ...beside, ...underHeader, ...asDotted]
    : [...beside, ...underHeader, ...asTable, ...asDotted];
}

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
  replace: (text, pair, value) => (isAssigned(text, pair) ? [[{ ...pair.node, text: value.text }]] : []),
  add,
  remove(reach, pair) {
    const { text, chain } = reach;
    const [map, parent] = [mapAt(reach, chain.length - 1), chain.at(-2)];
    return map && parent && isAssigned(text, parent)
      ? removeFromBrackets(text, map, pair)
      : [[withoutLines(text, { start: pair.start, end: pair.node.end })]];
  },
};
