import { getOrAdd } from '../collections/memo';
import type { ListNode, MapNode, Pair } from '../documents/node';
import { isPlainScalar } from '../parsers/yaml/plain';
import { taggedYamlParser } from '../parsers/yaml/yaml';
import { atEnd, indented, lineEndOf, outdented, startsLine, withoutLines } from '../source/lines';
import { insertAt, type Splice } from '../source/splice';
import { addInBrackets, mapAt, removeFromBrackets } from './brackets';
import { listWith, type Editor, type ItemEditor, type Reach, type Spelled, type Ways } from './editor';
import { itemPair, membersOfNode } from './paths';
import {
  afterColon,
  aliasSpan,
  columnOf,
  endOfEntry,
  isFlow,
  lastOwnPair,
  leavingComments,
  stepOf,
  valueSpan,
} from './yaml-layout';
import { blockLinesOf, blockList, inFlow, yamlText } from './yaml-spelling';

/** As it was written, and failing that on one line. Each goes right after a colon. */
function spellings({ text, node }: Spelled, column: number, isInFlow: boolean): string[] {
  const written = `${!text || text.startsWith('\n') ? '' : ' '}${indented(text, ' '.repeat(column))}`;
  const isBare = node.kind === 'scalar' && !node.quoted && text === node.text;
  const fits = !isInFlow || (isBare ? isPlainScalar(text, true) : !text.includes('\n'));
  return [...(fits ? [written] : []), ` ${inFlow(node)}`];
}

function replace(reach: Reach, pair: Pair, value: Spelled): Ways {
  const { text, chain } = reach;
  const [from, old] = [afterColon(text, pair), valueSpan(text, pair)];
  const isBeside = old.end > old.start && !text.slice(from, old.start).includes('\n');
  return spellings(value, columnOf(text, pair.start), isFlow(text, mapAt(reach, chain.length - 1))).map((spelled) => {
    const comment = text.slice(old.end, lineEndOf(text, old.end));
    if (isBeside && /^ .*$/.test(spelled)) return [{ ...old, text: spelled.slice(1) }];
    // A comment beside the old value stays on the line of the key.
    const keepsComment = isBeside && /^\s+#/.test(comment) && /^(?: [|>].*)?\n/.test(spelled);
    const afterKey = /^[ \t]+#[^\r\n]*/.exec(text.slice(from, Math.max(from, old.start)))?.[0];
    if (afterKey) return [{ start: from, end: old.end, text: spelled.replace(/$/m, () => afterKey) }];
    if (!keepsComment) return [{ start: from, end: old.end, text: spelled }];
    return [{ start: from, end: old.end + comment.length, text: spelled.replace('\n', () => `${comment}\n`) }];
  });
}

/** Where a new key of a block mapping starts: under the others, or one step in from its parent. */
function columnOfNewKey(text: string, map: MapNode | undefined, parent: Pair | undefined, step: number): number {
  const last = map && lastOwnPair(map);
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
      missing.reduceRight(
        (all, key, depth) => (depth ? ` {${yamlText(key)}:${all}}` : `${yamlText(key)}:${all}`),
        inner,
      );
    return spellings(value, 0, true).flatMap((one) => addInBrackets(reach, map, '', () => nested(one)));
  }
  const last = map && lastOwnPair(map);
  const column = columnOfNewKey(text, map, parent, step);
  const keys = missing.map((key, depth) => `${' '.repeat(column + depth * step)}${yamlText(key)}:`).join('\n');
  const anchor = last ?? parent;
  return spellings(value, column + (missing.length - 1) * step, false).flatMap((spelled) => {
    if (!anchor) return [[atEnd(text, keys + spelled)]];
    const after = [insertAt(endOfEntry(text, anchor), `\n${keys}${spelled}`)];
    if (!last) return [after];
    // A block scalar with `|+` owns the empty lines after it, so the key may have to go before it.
    return [after, [insertAt(last.start, `${keys.trimStart()}${spelled}\n${' '.repeat(column)}`)]];
  });
}

/** A parent with nothing left would read as null, so its line goes too. */
function emptiedParents({ text, chain }: Reach): Splice[] {
  const splices: Splice[] = [];
  for (const parent of chain.slice(0, -1).reverse()) {
    const { node, start, end } = parent;
    const size = membersOfNode(node).length;
    const mergesIn = /^\s*<<\s*:/m.test(text.slice(start, endOfEntry(text, parent)));
    if (size > 1 || mergesIn || !startsLine(text, start) || start === end) break;
    splices.unshift(leavingComments(text, { start, end }, parent));
  }
  return splices;
}

function remove(reach: Reach, pair: Pair): Ways {
  const { text, chain } = reach;
  const map = mapAt(reach, chain.length - 1);
  if (map && isFlow(text, map))
    return removeFromBrackets(text, map, { ...pair, node: { ...pair.node, ...valueSpan(text, pair) } });
  // The first key of an item shares its line with the dash, which goes to the next key.
  const next = startsLine(text, pair.start) ? undefined : map?.pairs.find(({ start }) => start > pair.start);
  if (next) return [[{ start: pair.start, end: next.start, text: '' }]];
  return [[...emptiedParents(reach), withoutLines(text, { start: pair.start, end: endOfEntry(text, pair) })]];
}

const items: ItemEditor = {
  listOf: (item) => blockList(listWith(item), 2),
  add(reach, list, item) {
    const { text, chain } = reach;
    const owner = chain.at(-1);
    if (!owner || isFlow(text, list)) return addInBrackets(reach, list, '', () => inFlow(item));
    const indent = ' '.repeat(columnOf(text, list.start));
    const lines = blockLinesOf(listWith(item)).map((line) => `\n${indent}${line}`);
    return [[insertAt(endOfList(text, owner, list), lines.join(''))]];
  },
  remove(reach, list, item) {
    const { text } = reach;
    const pair = itemPair('', item);
    if (isFlow(text, list)) return removeFromBrackets(text, list, pair);
    const span = { start: text.lastIndexOf('-', item.start), end: item.end };
    return [[...emptiedParents(reach), leavingComments(text, span, pair)]];
  },
};

const ends = new WeakMap<ListNode, number>();
const endOfList = (text: string, owner: Pair, list: ListNode): number =>
  getOrAdd(ends, list, () => endOfEntry(text, owner));

/** An alias becomes a mapping that merges it in. What a merge brings in is copied, since YAML merges only one level. */
function unshare(reach: Reach): Splice | undefined {
  const { text, chain, missing } = reach;
  for (const [depth, pair] of (missing.length ? chain : chain.slice(0, -1)).entries()) {
    const map = mapAt(reach, depth);
    if (!map) continue;
    const [isMerged, alias] = [pair.start < map.start, aliasSpan(text, pair)];
    if (!isMerged && !alias) continue;
    const copy = { node: pair.node, text: inFlow(pair.node) };
    const above = { text, root: reach.root, chain: chain.slice(0, depth), missing: [pair.key] };
    if (isMerged || !alias) return add(above, copy)[0]?.[0];
    const merge = `<<: ${text.slice(alias.start, alias.end)}`;
    const merging = isFlow(text, map) ? `{${merge}}` : `\n${' '.repeat(stepOf(text))}${merge}`;
    const value = pair.node.kind === 'map' ? { ...copy, text: merging } : copy;
    return replace({ ...above, chain: chain.slice(0, depth + 1) }, pair, value)[0]?.[0];
  }
  return undefined;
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
  items,
  unshare,
  whyNot: ({ text }) =>
    /[\s[{,]\*\S/.test(text) ? 'cannot be changed alone, as happens when an alias shares it' : undefined,
};
