import type { MapNode, Node, Pair } from '../documents/node';
import { taggedYamlParser } from '../parsers/yaml/yaml';
import type { Span } from '../source/place';
import { insertAt } from '../source/splice';
import { addInBrackets, mapAt, removeFromBrackets } from './brackets';
import {
  atEnd,
  indented,
  lineEndOf,
  lineStartOf,
  outdented,
  withoutLines,
  type Editor,
  type Reach,
  type Spelled,
  type Ways,
} from './editor';

const columnOf = (text: string, offset: number): number => offset - lineStartOf(text, offset);
const afterColon = (text: string, { end }: Pair): number => text.indexOf(':', end) + 1;
const isFlow = (text: string, { start }: MapNode): boolean => text[start] === '{';
const keyText = (key: string): string =>
  /^[A-Za-z_][\w./-]*$/.test(key) && !/^(?:y|n|yes|no|on|off|true|false|null)$/i.test(key) ? key : JSON.stringify(key);

/** Where a pair's value is written. An alias has the span of its anchor, and a block scalar has the empty lines after it. */
function valueSpan(text: string, pair: Pair): Span {
  const from = afterColon(text, pair);
  const alias = /^([ \t]*)\*[^\s,\]}]+/.exec(text.slice(from, from + 300));
  if (alias) return { start: from + (alias[1]?.length ?? 0), end: from + alias[0].length };
  const { start, end } = pair.node;
  return {
    start,
    end: Math.max(from, start + text.slice(start, Math.max(start, end)).replace(/(?:\r?\n[ \t]*)+$/, '').length),
  };
}

/** On one line, and safe between brackets. */
function inFlow(node: Node): string {
  if (node.kind === 'list') return `[${node.items.map(inFlow).join(', ')}]`;
  if (node.kind === 'map')
    return `{${node.pairs.map((pair) => `${keyText(pair.key)}: ${inFlow(pair.node)}`).join(', ')}}`;
  if (node.kind !== 'scalar') return 'null';
  if (!node.quoted && /^[\w.+-][\w./@+-]*$/.test(node.text)) return node.text;
  return JSON.stringify(node.text).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** As it was written, and failing that on one line. Each goes right after a colon. */
function spellings({ text, node }: Spelled, column: number): string[] {
  return [`${!text || text.startsWith('\n') ? '' : ' '}${indented(text, ' '.repeat(column))}`, ` ${inFlow(node)}`];
}

/** The pairs that are written in a mapping, and not merged into it. */
const ownPairs = ({ pairs, start }: MapNode): Pair[] => pairs.filter((pair) => pair.start >= start);

function stepOf(text: string): number {
  const [, outer = '', inner = ''] =
    /^( *)[^\s#-].*:[ \t]*(?:#.*)?\r?\n(?:[ \t]*(?:#.*)?\r?\n)*(\1 +)[^\s#-]/m.exec(text) ?? [];
  return inner.length - outer.length || 2;
}

function replace(text: string, pair: Pair, value: Spelled): Ways {
  const [from, old] = [afterColon(text, pair), valueSpan(text, pair)];
  const isBeside = old.end > old.start && !text.slice(from, old.start).includes('\n');
  return spellings(value, columnOf(text, pair.start)).map((spelled) => {
    const comment = text.slice(old.end, lineEndOf(text, old.end));
    if (isBeside && /^ .*$/.test(spelled)) return [{ ...old, text: spelled.slice(1) }];
    // A comment beside the old value stays on the line of the key.
    const keepsComment = isBeside && /^\s+#/.test(comment) && /^(?: [|>].*)?\n/.test(spelled);
    if (!keepsComment) return [{ start: from, end: old.end, text: spelled }];
    return [{ start: from, end: old.end + comment.length, text: spelled.replace('\n', () => `${comment}\n`) }];
  });
}

/** The end of the last line that belongs to a pair, aliases and merges included. */
function endOfEntry(text: string, pair: Pair): number {
  const column = columnOf(text, pair.start);
  const further = new RegExp(`(?:\\r?\\n[ \\t]*(?:#.*)?)*\\r?\\n {${column}}(?: +[^\\s#]|-(?=\\s)).*`, 'y');
  let end = lineEndOf(text, valueSpan(text, pair).end);
  for (further.lastIndex = end; further.test(text);) end = further.lastIndex;
  return end;
}

/** Where a new key of a block mapping starts: under the others, or one step in from its parent. */
function columnOfNewKey(text: string, map: MapNode | undefined, parent: Pair | undefined, step: number): number {
  const last = map && ownPairs(map).at(-1);
  if (last) return columnOf(text, last.start);
  if (!parent) return 0;
  if (map) return columnOf(text, map.start);
  return columnOf(text, parent.start) + step;
}

function add(reach: Reach, value: Spelled): Ways {
  const { text, chain, missing } = reach;
  const [map, parent, step] = [mapAt(reach, chain.length), chain.at(-1), stepOf(text)];
  if (map && isFlow(text, map)) {
    const nested = (inner: string): string =>
      missing.reduceRight((all, key, depth) => (depth ? ` {${keyText(key)}:${all}}` : `${keyText(key)}:${all}`), inner);
    return spellings(value, 0)
      .filter((one) => !one.includes('\n'))
      .flatMap((one) => addInBrackets(text, map, '', () => nested(one)));
  }
  const last = map && ownPairs(map).at(-1);
  const column = columnOfNewKey(text, map, parent, step);
  const keys = missing.map((key, depth) => `${' '.repeat(column + depth * step)}${keyText(key)}:`).join('\n');
  const anchor = last ?? parent;
  return spellings(value, column + (missing.length - 1) * step).flatMap((spelled) => {
    if (!anchor) return [[atEnd(text, keys + spelled)]];
    const after = [insertAt(endOfEntry(text, anchor), `\n${keys}${spelled}`)];
    if (!last) return [after];
    // A block scalar with `|+` owns the empty lines after it, so the key may have to go before it.
    return [after, [insertAt(last.start, `${keys.trimStart()}${spelled}\n${' '.repeat(column)}`)]];
  });
}

/** A parent with nothing left would read as null, so its line goes too. */
function remove(reach: Reach, pair: Pair): Ways {
  const { text, chain } = reach;
  const map = mapAt(reach, chain.length - 1);
  if (map && isFlow(text, map))
    return removeFromBrackets(text, map, { ...pair, node: { ...pair.node, ...valueSpan(text, pair) } });
  const splices = [withoutLines(text, { start: pair.start, end: endOfEntry(text, pair) })];
  for (const { node, start, end } of chain.slice(0, -1).reverse()) {
    if (node.kind !== 'map' || node.pairs.length > 1) break;
    splices.unshift(withoutLines(text, { start, end }));
  }
  return [splices];
}

export const yamlEditor: Editor = {
  parser: taggedYamlParser,
  typed: true,
  spelledIn(text, pair) {
    const written = text.slice(afterColon(text, pair), valueSpan(text, pair).end).replace(/^[ \t]*(?:#.*)?/, '');
    // An anchor or an alias would mean something else in another document.
    return {
      node: pair.node,
      text: /^[&*]/.test(written) ? inFlow(pair.node) : outdented(written, columnOf(text, pair.start)),
    };
  },
  replace,
  add,
  remove,
};
