import type { Event, MappingEvent, ScalarEvent, SequenceEvent } from 'js-yaml';
import { lineCounter, NOWHERE, type Node, type Pair } from '../../documents/node';
import { tooDeep, tooMany, type Doubt, type Flaw, type Parsed, type Parser } from '../../documents/parser';
import { toPlain } from '../../documents/plain-data';
import { LIMITS } from '../../problems/limits';
import { failure, success } from '../../problems/result';
import { propertiesParser } from '../properties';
import { jsYaml, yamlEvents } from './events';

const KNOWN_TAG = /^(?:!|!!(?:str|int|float|bool|null|map|seq|timestamp|binary|merge|omap|set))$/;
const NOT_PROPERTIES = /^(?![ \t]*(?:#|$|[\w$@](?:[^\s:=#"'[]|\[[^\s:=#"'[\]]*\])*[ \t]*=))/m;
const BLOCK_HEADER = /(?<=^|\s)[|>][-+\d]{0,2}[ \t]*(?:#.*)?\n?$/;
const FLOW_END = /(?:[\s,:]|#.*$)*[\]}]/my;
const EMPTY_VALUE = /[ \t]*:|\s*-/y;

interface Dialect {
  readonly anyTags?: boolean;
  readonly keepsMergeKeys?: boolean;
  /** An alias is a scalar, with its `*`. */
  readonly keepsAliases?: boolean;
  /** Tags that are dropped. A value under one is text. */
  readonly textTags?: readonly string[];
}

/** A pass over the events of one file. */
interface Reader {
  readonly text: string;
  readonly events: readonly Event[];
  readonly dialect: Dialect;
  readonly lineAt: (offset: number) => number;
  readonly anchors: Map<string, { readonly node: Node; readonly nodes: number; readonly levels: number }>;
  next: number;
  /** Where the latest node starts, and how far the text has been read. */
  offset: number;
  end: number;
  /** With every alias counted as what it stands for. */
  nodes: number;
  deepest: number;
  flaw: Flaw | undefined;
}

function parse(text: string, doubt: Doubt, dialect: Dialect = {}): Parsed {
  if (!NOT_PROPERTIES.test(text)) return propertiesParser.parse(text, doubt);
  const events = yamlEvents(text);
  if (!events.ok) return events;
  const reader: Reader = {
    text,
    events: events.value,
    dialect,
    lineAt: lineCounter(text),
    anchors: new Map(),
    next: 0,
    offset: 0,
    end: 0,
    nodes: 0,
    deepest: 0,
    flaw: undefined,
  };
  const documents: Node[] = [];
  while (!reader.flaw && reader.next++ < reader.events.length)
    while (hasMore(reader)) documents.push(readNode(reader, 0));
  return reader.flaw ? failure(reader.flaw) : success(documents);
}

function fail(reader: Reader, cause: string): Node {
  reader.flaw ??= { offset: reader.offset, cause };
  return { kind: 'null', ...NOWHERE };
}

/** Whether the open collection has another node. If not, its end is consumed. */
function hasMore(reader: Reader): boolean {
  if (reader.flaw) return false;
  const ended = reader.events[reader.next]?.type === jsYaml().EVENT_ID.POP;
  if (ended) reader.next++;
  return !ended;
}

function skip(reader: Reader, pattern: RegExp): void {
  pattern.lastIndex = reader.end;
  if (pattern.test(reader.text)) reader.end = pattern.lastIndex;
}

function count(reader: Reader, added: number, depth: number): void {
  reader.deepest = Math.max(reader.deepest, depth);
  reader.nodes += added;
  if (reader.nodes > LIMITS.nodes) reader.flaw ??= tooMany(reader.offset);
  if (depth > LIMITS.depth) reader.flaw ??= tooDeep(reader.offset);
}

function readNode(reader: Reader, depth: number): Node {
  const { EVENT_ID } = jsYaml();
  const { text, anchors } = reader;
  const event = reader.events[reader.next++];
  if (!event || event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) return fail(reader, 'unexpected end');
  const anchor = event.anchorStart < 0 ? '' : text.slice(event.anchorStart, event.anchorEnd);
  reader.end = Math.max(reader.end, event.anchorEnd);
  if (event.type === EVENT_ID.ALIAS) return readAlias(reader, anchor, event.anchorStart, depth);
  reader.offset = Math.max(
    reader.offset,
    event.tagStart,
    event.type === EVENT_ID.SCALAR ? event.valueStart : event.start,
  );
  reader.end = Math.max(reader.end, event.tagEnd);
  const tag = tagOf(reader, event);
  const isCustom = tag !== '' && !KNOWN_TAG.test(tag);
  if (isCustom && !reader.dialect.anyTags)
    return fail(reader, 'an unknown YAML tag; a value that starts with ! has to be in quotes');
  const { nodes, deepest } = reader;
  reader.deepest = depth;
  count(reader, 1, depth);
  const read =
    event.type === EVENT_ID.SCALAR ? readScalar(reader, event, tag) : readCollection(reader, event, depth + 1);
  const node = isCustom ? asTaggedValue(read, tag, event.tagStart) : read;
  if (anchor) anchors.set(anchor, { node, nodes: reader.nodes - nodes, levels: reader.deepest - depth });
  reader.deepest = Math.max(reader.deepest, deepest);
  return node;
}

function tagOf({ text, dialect }: Reader, { tagStart, tagEnd }: Pick<ScalarEvent, 'tagStart' | 'tagEnd'>): string {
  const tag = tagStart < 0 ? '' : text.slice(tagStart, tagEnd);
  return dialect.textTags?.includes(tag) ? '!' : tag;
}

function readAlias(reader: Reader, anchor: string, offset: number, depth: number): Node {
  reader.offset = offset;
  const target = reader.anchors.get(anchor);
  if (!target)
    return fail(reader, 'this alias has no anchor before it; a value that starts with * has to be in quotes');
  if (reader.dialect.keepsAliases) {
    const span = { start: offset - 1, end: offset + anchor.length };
    return { kind: 'scalar', line: reader.lineAt(offset), ...span, text: `*${anchor}`, quoted: false };
  }
  count(reader, target.nodes, depth + target.levels);
  return target.node;
}

function asTaggedValue(node: Node, tag: string, start: number): Node {
  const text = `${tag} ${JSON.stringify(toPlain(node))}`;
  return { kind: 'scalar', line: node.line, start, end: node.end, text, quoted: false };
}

/** js-yaml's offsets leave out quotes and a block's header, and an empty value has none. */
function passScalar(reader: Reader, { style, valueStart, valueEnd }: ScalarEvent): number {
  const { SCALAR_STYLE } = jsYaml();
  const before = reader.end;
  if (valueStart < 0) {
    skip(reader, EMPTY_VALUE);
    return reader.end;
  }
  const quote = style === SCALAR_STYLE.SINGLE_QUOTED || style === SCALAR_STYLE.DOUBLE_QUOTED ? 1 : 0;
  reader.end = valueEnd + quote;
  if (style < SCALAR_STYLE.LITERAL_BLOCK) return valueStart - quote;
  const lineStart = Math.max(before, reader.text.lastIndexOf('\n', valueStart - 2) + 1);
  return lineStart + Math.max(0, reader.text.slice(lineStart, valueStart).search(BLOCK_HEADER));
}

function readScalar(reader: Reader, event: ScalarEvent, tag: string): Node {
  const { SCALAR_STYLE, getScalarValue } = jsYaml();
  const text = getScalarValue(reader.text, event);
  const quoted = tag ? /^!(?:!str|!binary)?$/.test(tag) : event.style !== SCALAR_STYLE.PLAIN;
  const start = passScalar(reader, event);
  const { end } = reader;
  const line = reader.lineAt(start);
  if (!quoted && text.length < 5 && /^(?:|~|null|Null|NULL)$/.test(text))
    return { kind: text ? 'null' : 'blank', line, start, end };
  const type = !quoted && text.length < 6 && /^(?:True|TRUE|False|FALSE)$/.test(text) ? 'boolean' : undefined;
  const node: Node = {
    kind: 'scalar',
    line,
    start,
    end,
    text,
    quoted,
    type,
    quotedByChoice: quoted,
    anchored: event.anchorStart >= 0,
  };
  return tag && event.tagEnd - event.tagStart === 1 ? { ...node, lostBang: true } : node;
}

function readCollection(reader: Reader, event: MappingEvent | SequenceEvent, depth: number): Node {
  const { EVENT_ID, COLLECTION_STYLE } = jsYaml();
  const { start } = event;
  const line = reader.lineAt(reader.offset);
  const bracketed = event.style === COLLECTION_STYLE.FLOW && /[[{]/.test(reader.text.charAt(start));
  reader.end = Math.max(reader.end, bracketed ? start + 1 : start);
  const pairs = event.type === EVENT_ID.MAPPING ? readPairs(reader, depth) : undefined;
  const items: Node[] = [];
  while (!pairs && hasMore(reader)) items.push(readNode(reader, depth));
  if (bracketed) skip(reader, FLOW_END);
  const { end } = reader;
  return pairs ? { kind: 'map', line, start, end, pairs } : { kind: 'list', line, start, end, items };
}

function readPairs(reader: Reader, depth: number): Pair[] {
  const pairs: Pair[] = [];
  const merged = new Set<Pair>();
  while (hasMore(reader)) {
    const key = readNode(reader, depth);
    if (key.kind === 'map') fail(reader, 'a value that starts with {{ has to be in quotes');
    if (key.kind === 'list') fail(reader, 'a key has to be plain text');
    const name = key.kind === 'scalar' ? key.text : reader.text.slice(key.start, key.end);
    const node = readNode(reader, depth);
    if (name !== '<<' || (key.kind === 'scalar' && key.quoted) || reader.dialect.keepsMergeKeys) {
      pairs.push({ key: name, line: key.line, start: key.start, end: key.end, node });
      continue;
    }
    for (const copy of pairsToMerge(reader, node)) {
      pairs.push(copy);
      merged.add(copy);
    }
  }
  return merged.size ? withoutOverridden(pairs, merged) : pairs;
}

/** Copies of the pairs that `<<` brings in from a mapping, or from a list of them. */
function pairsToMerge(reader: Reader, node: Node): Pair[] {
  const sources = node.kind === 'list' ? node.items : [node];
  return sources.flatMap((source) => {
    if (source.kind === 'map') return source.pairs.map((pair) => ({ ...pair }));
    fail(reader, '<< merges only mappings');
    return [];
  });
}

/** A mapping's own keys beat merged ones, and an earlier merge beats a later one. */
function withoutOverridden(pairs: readonly Pair[], merged: ReadonlySet<Pair>): Pair[] {
  const taken = new Set(pairs.filter((pair) => !merged.has(pair)).map((pair) => pair.key));
  return pairs.filter((pair) => !merged.has(pair) || (!taken.has(pair.key) && taken.add(pair.key)));
}

export const yamlParser: Parser = { label: 'YAML', extensions: ['yaml', 'yml'], parse };

/** For other programs' files. What has a tag of theirs, such as `!Ref`, is one value, with the tag in it. */
export const taggedYamlParser: Parser = {
  ...yamlParser,
  parse: (text, doubt) => parse(text, doubt, { anyTags: true }),
};

/** `<<` stays a key, with what it would merge as its value. */
export const unmergedYamlParser: Parser = {
  ...yamlParser,
  parse: (text, doubt) => parse(text, doubt, { keepsMergeKeys: true }),
};

/** As it is written: with any tags, and with neither aliases nor merges followed. */
export const writtenYamlParser: Parser = {
  ...yamlParser,
  parse: (text, doubt) => parse(text, doubt, { anyTags: true, keepsMergeKeys: true, keepsAliases: true }),
};

/** With the two tags that Ansible's variables may have. */
export const ansibleYamlParser: Parser = {
  ...yamlParser,
  parse: (text, doubt) => parse(text, doubt, { textTags: ['!unsafe', '!vault'] }),
};
