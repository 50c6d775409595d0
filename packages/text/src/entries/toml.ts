// The entries of TOML. A table's keys may stand anywhere in the file.
import type { Node, Pair } from '../documents/node';
import { parseDocuments } from '../documents/parser';
import { tomlParser } from '../parsers/toml/toml';
import { success } from '../problems/result';
import { firstOnLine } from '../source/lines';
import type { Span } from '../source/place';
import { matchesBetween, NO_MEMBERS, type Entry, type LaidOut } from './entry';
import { asItem, tokensOf } from './nested';

const KINDS = { map: 'group', list: 'list', scalar: 'value', null: 'value', blank: 'value' } as const;

/** The header that ends with this key. */
function headerAt(text: string, { start, end }: Span): Span | undefined {
  const [from, closing] = [firstOnLine(text, start), /^[ \t]*\]\]?/.exec(text.slice(end, end + 80))?.[0]];
  return closing && text[from] === '[' ? { start: from, end: end + closing.length } : undefined;
}

function inlineEntry(text: string, key: string, start: number, node: Node): Entry {
  let members = NO_MEMBERS;
  if (node.kind === 'map') members = node.pairs.map((pair) => inlineEntry(text, pair.key, pair.start, pair.node));
  if (node.kind === 'list') members = node.items.map((item) => asItem(inlineEntry(text, '', item.start, item)));
  return { kind: KINDS[node.kind], key, start, end: node.end, value: node, node, members, hasCommas: true };
}

function tableOf(text: string, key: string, node: Node, header: Span | undefined): Entry {
  const { start, end } = header ?? { start: node.start, end: node.start };
  const members = node.kind === 'map' ? node.pairs.map((pair) => entryOf(text, pair)) : NO_MEMBERS;
  return { kind: KINDS[node.kind], key, start, end, value: { start, end }, node, members, isScattered: true };
}

function entryOf(text: string, pair: Pair): Entry {
  const { key, node, repeats } = pair;
  if (!repeats) return inlineEntry(text, key, firstOnLine(text, pair.start), node);
  const headers = [pair, ...repeats].flatMap((span) => headerAt(text, span) ?? []);
  if (node.kind !== 'list') return tableOf(text, key, node, headers[0]);
  const members = node.items.map((item, index) => asItem(tableOf(text, '', item, headers[index])));
  return { ...tableOf(text, key, node, undefined), members };
}

export function tomlLayout(text: string): LaidOut {
  const parsed = parseDocuments(tomlParser, text);
  if (!parsed.ok) return parsed;
  const tokens = parsed.value.flatMap((node) => tokensOf(node));
  const documents = parsed.value.map((node) => tableOf(text, '', node, undefined));
  return success({ kind: 'toml', text, documents, comments: matchesBetween(text, tokens, /#.*/g) });
}
