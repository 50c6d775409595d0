import { jsonParser } from '../parsers/json/json';
import { addInBrackets, mapAt, removeFromBrackets } from './brackets';
import { atEnd, indentAt, outdented, type Editor, type Reach, type Spelled, type Ways } from './editor';

/** The file's own step of indentation. None if it is all on one line. */
const unitOf = (text: string): string =>
  /^([ \t]+)"/m.exec(text)?.[1] ?? (/^\s*(?:\{\s*\})?\s*$/.test(text) ? '  ' : '');

/** A value of several lines takes the file's step of indentation. */
function relaid({ text }: Spelled, indent: string, unit: string): string {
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
  if (map) return addInBrackets(text, map, unit, (indent) => member(missing, indent));
  return [[atEnd(text, `{\n${unit}${member(missing, unit)}\n}`)]];
}

export const jsonEditor: Editor = {
  parser: jsonParser,
  typed: true,
  spelledIn: (text, { start, node }) => ({
    node,
    text: outdented(text.slice(node.start, node.end), indentAt(text, start).length),
  }),
  replace: (text, { start, node }, value) => [[{ ...node, text: relaid(value, indentAt(text, start), unitOf(text)) }]],
  add,
  remove(reach, pair) {
    const map = mapAt(reach, reach.chain.length - 1);
    return map ? removeFromBrackets(reach.text, map, pair) : [];
  },
};
