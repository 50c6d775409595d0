// The entries of env, properties and INI files.
import type { Node, Pair } from '../documents/node';
import { parseDocuments, type Parser } from '../documents/parser';
import { envParser, lenientEnvParser } from '../parsers/env';
import { iniParser, lenientIniParser } from '../parsers/ini';
import { lenientPropertiesParser, propertiesParser } from '../parsers/properties';
import { success } from '../problems/result';
import { firstOnLine } from '../source/lines';
import { groupOf, matchesBetween, NO_MEMBERS, type Entry, type LaidOut } from './entry';

const pairsOf = (node: Node): readonly Pair[] => (node.kind === 'map' ? node.pairs : []);

/** It starts with its `export`, if it has one. */
function entryOf(text: string, { key, start, end, node }: Pair): Entry {
  const from = firstOnLine(text, start);
  return { kind: 'value', key, start: from, end: Math.max(end, node.end), value: node, node, members: NO_MEMBERS };
}

function flatLayout(kind: 'env' | 'properties', parser: Parser, text: string): LaidOut {
  const parsed = parseDocuments(parser, text);
  if (!parsed.ok) return parsed;
  const all = parsed.value.map((node) => pairsOf(node).map((pair) => entryOf(text, pair)));
  const separators = all.length > 1 ? matchesBetween(text, all.flat(), /^[#!]---[ \t]*$/gm) : [];
  const documents = all.map((members, index) => {
    const start = members[0]?.start ?? text.length;
    const separator = index ? separators.findLast((one) => one.start < start) : undefined;
    return { ...groupOf('', separator?.start ?? start, members), isOrdered: true };
  });
  const comments = matchesBetween(text, [...all.flat(), ...separators], kind === 'env' ? /#.*/g : /[#!].*/g);
  return success({ kind, text, documents, comments });
}

export const envLayout = (text: string, isStrict: boolean): LaidOut =>
  flatLayout('env', isStrict ? envParser : lenientEnvParser, text);

export const propertiesLayout = (text: string, isStrict: boolean): LaidOut =>
  flatLayout('properties', isStrict ? propertiesParser : lenientPropertiesParser, text);

export function iniLayout(text: string, isStrict: boolean): LaidOut {
  const parsed = parseDocuments(isStrict ? iniParser : lenientIniParser, text);
  if (!parsed.ok) return parsed;
  const keys = parsed.value
    .flatMap(pairsOf)
    .map((pair) => entryOf(text, { ...pair, key: text.slice(pair.start, pair.end) }));
  const headers = matchesBetween(text, keys, /^[ \t]*\[[^\]\n]*\]/gm);
  let next = 0;
  function keysBefore(offset: number): Entry[] {
    const first = next;
    while ((keys[next]?.start ?? offset) < offset) next++;
    return keys.slice(first, next);
  }
  const outside = keysBefore(headers[0]?.start ?? Infinity);
  const sections = headers.map(({ start, end }, index): Entry => {
    const header = text.slice(start, end).trim();
    const group = groupOf(header, end - header.length, keysBefore(headers[index + 1]?.start ?? Infinity));
    return { ...group, end: Math.max(end, group.end), word: header.slice(1, -1) };
  });
  const members = [...outside, ...sections];
  const comments = matchesBetween(text, [...keys, ...headers], /[;#].*/g);
  return success({ kind: 'ini', text, documents: [groupOf('', members[0]?.start ?? text.length, members)], comments });
}
