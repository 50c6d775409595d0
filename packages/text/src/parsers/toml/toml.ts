import type { AST, ParseError } from 'toml-eslint-parser';
import { getOrAdd, once } from '../../collections/memo';
import type { MapNode, Node, OpenMap, Position } from '../../documents/node';
import { tooDeep, type Flaw, type Parsed, type Parser } from '../../documents/parser';
import { failure, success, type Result } from '../../problems/result';
import type { Span } from '../../source/place';

const library = once((): typeof import('toml-eslint-parser') => require('toml-eslint-parser'));

type Entry = AST.TOMLKeyValue | AST.TOMLTable;

/** The tables and arrays of tables in each table, by key, since later headers and dotted keys add to them. */
type Children = Map<OpenMap, Map<string, { readonly child: OpenMap | OpenMap[]; readonly repeats: Span[] }>>;

function parseEntries(text: string, tomlVersion: '1.0' | '1.1'): Result<readonly Entry[], Flaw> {
  try {
    // The parser misplaces the end of some values that end the text.
    return success(library().parseTOML(text.endsWith('\n') ? text : `${text}\n`, { tomlVersion }).body[0].body);
  } catch (cause) {
    const { index, message = '' } = cause as Partial<ParseError>;
    if (index === undefined) return failure(tooDeep(0));
    const loneCr = text.search(/\r(?!\n)/);
    if (loneCr >= 0) return failure({ offset: loneCr, cause: 'a line ends with CR alone; TOML needs LF or CRLF' });
    return failure({
      offset: Math.min(index, text.length),
      cause: message.replace(/^./, (c) => c.toLowerCase()).replace(/: .*/s, ''),
    });
  }
}

const smolToml = once((): typeof import('./smol-toml') => require('./smol-toml'));

/** smol-toml is several times as fast, but knows no offsets, and lets a byte-order mark and the 30th of February pass. */
function isPlainlyValid(text: string): boolean {
  if (/^\ufeff|[\s=[,](?:\d{4}-\d\d-|\d\d:)\d\d/.test(text)) return false;
  try {
    smolToml().parse(text);
    return true;
  } catch {
    return false;
  }
}

export function tomlFlaw(text: string): Flaw | undefined {
  if (isPlainlyValid(text)) return undefined;
  const entries = parseEntries(text, '1.1');
  return entries.ok ? undefined : entries.error;
}

/** Whether the text is one value of TOML 1.0, and no more. */
export function isTomlValue(text: string): boolean {
  const entries = parseEntries(`k=${text}`, '1.0');
  return entries.ok && entries.value.length === 1 && entries.value[0]?.range[1] === text.length + 2;
}

function positionOf({ loc, range: [start, end] }: AST.TOMLNode): Position {
  return { line: loc.start.line, start, end };
}

const keyOf = (key: AST.TOMLBare | AST.TOMLQuoted): string => (key.type === 'TOMLBare' ? key.name : key.value);
const newTable = (position: Position): OpenMap => ({ kind: 'map', ...position, pairs: [] });

/** The table that an entry's keys lead to, made if need be. With `appends`, the last key gets one more table. */
function tableAt(
  children: Children,
  from: OpenMap,
  keys: AST.TOMLKey['keys'],
  entry: Entry,
  appends: boolean,
): OpenMap {
  let table = from;
  for (const key of keys) {
    const { pairs } = table;
    const grows = appends && key === keys.at(-1);
    const known = getOrAdd(children, table, () => new Map());
    known.get(keyOf(key))?.repeats.push(positionOf(key));
    const { child } = getOrAdd(known, keyOf(key), () => {
      const made = grows ? [] : newTable(positionOf(entry));
      const node: Node = Array.isArray(made) ? { kind: 'list', ...positionOf(entry), items: made } : made;
      const repeats: Span[] = [];
      pairs.push({ key: keyOf(key), ...positionOf(key), node, repeats });
      return { child: made, repeats };
    });
    if (grows && Array.isArray(child)) child.push(newTable(positionOf(entry)));
    table = Array.isArray(child) ? (child.at(-1) ?? table) : child;
  }
  return table;
}

function fill(text: string, children: Children, table: OpenMap, entries: readonly Entry[]): MapNode {
  for (const entry of entries) {
    const { keys } = entry.key;
    const last = keys.at(-1);
    if (entry.type === 'TOMLTable') {
      fill(text, children, tableAt(children, table, keys, entry, entry.kind === 'array'), entry.body);
    } else if (last) {
      const pair = { key: keyOf(last), ...positionOf(last), node: nodeOf(text, children, entry.value) };
      tableAt(children, table, keys.slice(0, -1), entry, false).pairs.push(pair);
    }
  }
  return table;
}

function nodeOf(text: string, children: Children, value: AST.TOMLContentNode): Node {
  const position = positionOf(value);
  if (value.type === 'TOMLArray')
    return { kind: 'list', ...position, items: value.elements.map((item) => nodeOf(text, children, item)) };
  if (value.type === 'TOMLInlineTable') return fill(text, children, newTable(position), value.body);
  if (value.kind === 'string')
    return { kind: 'scalar', ...position, text: value.value, quoted: true, quotedByChoice: true };
  const typed = text.slice(...value.range);
  const isNumber =
    (value.kind === 'integer' || value.kind === 'float') && /^[+-]?\d/.test(typed) && /[+_exob]/i.test(typed);
  return { kind: 'scalar', ...position, text: typed, quoted: false, type: isNumber ? 'number' : undefined };
}

function parse(text: string): Parsed {
  const entries = parseEntries(text, '1.1');
  if (!entries.ok) return entries;
  return success([fill(text, new Map(), newTable({ line: 1, start: 0, end: text.length }), entries.value)]);
}

export const tomlParser: Parser = { label: 'TOML', extensions: ['toml'], parse };
