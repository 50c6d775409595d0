import { keepingLast } from '../collections/memo';
import type { MapNode, Node } from '../documents/node';
import { jsonParser } from '../parsers/json/json';
import { escapeJson } from '../source/escapes';
import { atEnd, indentAt, outdented } from '../source/lines';
import { addInBrackets, mapAt, removeFromBrackets } from './brackets';
import { listWith, type Editor, type ItemEditor, type Reach, type Spelled, type Ways } from './editor';
import { itemPair } from './paths';

/** The file's own step of indentation. None if it is all on one line. */
const unitOf = keepingLast(
  (text: string) => /^([ \t]+)"/m.exec(text)?.[1] ?? (/^\s*(?:\{\s*\})?\s*$/.test(text) ? '  ' : ''),
);

/** A value of several lines takes the file's step of indentation. */
function relaid({ text }: Pick<Spelled, 'text'>, indent: string, unit: string): string {
  const own = /\n([ \t]+)/.exec(text)?.[1] ?? ' ';
  return text.replace(
    /\n([ \t]*)/g,
    (_all, space: string) => `\n${indent}${(unit || own).repeat(Math.round(space.length / own.length))}`,
  );
}

function add(reach: Reach, value: Spelled): Ways {
  const { text, chain, missing } = reach;
  const unit = unitOf(text);
  const sign = /"(\s?: ?)/.exec(text)?.[1] ?? ': ';
  function member([key, ...rest]: readonly string[], indent: string | undefined): string {
    const lead = `${JSON.stringify(key)}${sign}`;
    if (!rest.length) return lead + relaid(value, indent ?? '', unit);
    if (indent === undefined) return `${lead}{${member(rest, indent)}}`;
    return `${lead}{\n${indent}${unit}${member(rest, indent + unit)}\n${indent}}`;
  }
  const map = mapAt(reach, chain.length);
  if (map) return addInBrackets(reach, map, unit, (indent) => member(missing, indent));
  return [[atEnd(text, `{\n${unit}${member(missing, unit)}\n}`)]];
}

/** A single value, as JSON and TOML spell it. */
export function jsonScalar(node: Node): string {
  if (node.kind !== 'scalar') return 'null';
  return node.quoted ? `"${escapeJson(node.text)}"` : node.text;
}

const fieldsOf = ({ pairs }: MapNode): string[] =>
  pairs.map(({ key, node }) => `${JSON.stringify(key)}: ${jsonScalar(node)}`);
const onOneLine = (item: MapNode): string => `{${fieldsOf(item).join(', ')}}`;

const items: ItemEditor = {
  listOf: (item) => ({ node: listWith(item), text: `[${onOneLine(item)}]` }),
  add(reach, list, item) {
    const { text } = reach;
    const [last, unit] = [list.items.at(-1), unitOf(text)];
    const isSpread = !last || text.slice(last.start, last.end).includes('\n');
    const spread = { text: `{\n ${fieldsOf(item).join(',\n ')}\n}` };
    return addInBrackets(reach, list, unit, (indent) =>
      indent !== undefined && isSpread ? relaid(spread, indent, unit) : onOneLine(item),
    );
  },
  remove: ({ text }, list, item) => removeFromBrackets(text, list, itemPair('', item)),
};

export const jsonEditor: Editor = {
  parser: jsonParser,
  typed: true,
  spelledIn: (text, { start, node }) => ({
    node,
    text: outdented(text.slice(node.start, node.end), indentAt(text, start).length),
  }),
  replace: ({ text }, { start, node }, value) => [
    [{ ...node, text: relaid(value, indentAt(text, start), unitOf(text)) }],
  ],
  add,
  items,
  remove(reach, pair) {
    const map = mapAt(reach, reach.chain.length - 1);
    return map ? removeFromBrackets(reach.text, map, pair) : [];
  },
};
