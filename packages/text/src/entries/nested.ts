// The entries of JSON and YAML.
import type { Node, Pair } from '../documents/node';
import { parseDocuments } from '../documents/parser';
import { afterColon, isFlow } from '../editors/yaml-layout';
import { jsonParser } from '../parsers/json/json';
import { withBraces, withoutBareBraces } from '../parsers/yaml/braces';
import { writtenYamlParser } from '../parsers/yaml/yaml';
import { success } from '../problems/result';
import type { Span } from '../source/place';
import { groupOf, matchesBetween, NO_MEMBERS, type Entry, type LaidOut } from './entry';

const LABELS = ['name', 'key', 'id'];
/** Kubernetes gives a variable of the environment either. */
const VALUES = ['value', 'valueFrom'];

const textOfMember = (members: readonly Entry[], key: string): string | undefined => {
  const node = members.find((member) => member.key === key)?.node;
  return node?.kind === 'scalar' ? node.text : undefined;
};

/** An item of a list, which goes by its `name` if it has one. */
export function asItem(entry: Entry): Entry {
  const { members } = entry;
  const field = entry.kind === 'group' ? LABELS.find((key) => textOfMember(members, key)) : undefined;
  if (!field) return { ...entry, isOrdered: true };
  const isPair =
    field !== 'id' && members.length > 1 && members.every(({ key }) => key === field || VALUES.includes(key));
  const namer = isPair ? members.find(({ key }) => key === field) : undefined;
  return { ...entry, isOrdered: true, label: textOfMember(members, field), namer };
}

/** A block scalar has the empty lines after it in its span. */
function endOfScalar(text: string, { start, end }: Span): number {
  return /[|>]/.test(text.charAt(start)) ? start + text.slice(start, end).trimEnd().length : end;
}

/** The dash of an item, looked for from where the item before it ends. */
function dashAfter(text: string, offset: number): number {
  const dash = /(?:\s|#.*$)*-/my;
  dash.lastIndex = offset;
  return dash.test(text) ? dash.lastIndex - 1 : offset;
}

function membersOf(text: string, node: Node): readonly Entry[] {
  if (node.kind === 'map') return node.pairs.map((pair) => entryOfPair(text, pair));
  if (node.kind !== 'list') return NO_MEMBERS;
  let done = node.start;
  return node.items.map((item) => {
    const entry = entryOf(text, '', isFlow(text, node) ? item.start : dashAfter(text, done), item);
    done = entry.end;
    return asItem(entry);
  });
}

function entryOf(text: string, key: string, start: number, node: Node): Entry {
  const members = membersOf(text, node);
  if (node.kind !== 'map' && node.kind !== 'list') {
    const end = endOfScalar(text, node);
    return { kind: 'value', key, start, end, value: { start: node.start, end }, node, members };
  }
  const hasCommas = isFlow(text, node);
  const end = hasCommas ? node.end : (members.at(-1)?.end ?? node.end);
  const kind = node.kind === 'map' ? 'group' : 'list';
  return { kind, key, start, end, value: { start: node.start, end }, node, members, hasCommas };
}

function entryOfPair(text: string, pair: Pair): Entry {
  const { key, start, node } = pair;
  const at = node.kind === 'blank' ? Math.max(node.end, afterColon(text, pair)) : 0;
  return entryOf(text, key, start, at ? { ...node, start: at, end: at } : node);
}

/** The keys and the scalars. Comments lie between them. */
export function tokensOf(node: Node, found: Span[] = []): Span[] {
  if (node.kind === 'scalar') found.push(node);
  if (node.kind === 'list') for (const item of node.items) tokensOf(item, found);
  for (const pair of node.kind === 'map' ? node.pairs : []) {
    found.push(pair, ...(pair.repeats ?? []));
    tokensOf(pair.node, found);
  }
  return found;
}

export function jsonLayout(text: string): LaidOut {
  const parsed = parseDocuments(jsonParser, text);
  if (!parsed.ok) return parsed;
  const [root] = parsed.value;
  const comments = /\/[/*]/.test(text) ? matchesBetween(text, root ? tokensOf(root) : [], /\/\/.*|\/\*[^]*?\*\//g) : [];
  return success({
    kind: 'json',
    text,
    documents: [root ? entryOf(text, '', root.start, root) : groupOf('', 0, [])],
    comments,
  });
}

/** A manifest goes by its kind and its name. */
function asDocument(text: string, node: Node, from: number): Entry {
  const entry = node.kind === 'blank' ? groupOf('', node.start, []) : entryOf(text, '', node.start, node);
  const marker = [...text.slice(from, node.start).matchAll(/^---(?=\s|$)/gm)].at(-1);
  const metadata = entry.members.find(({ key }) => key === 'metadata');
  const kind = (metadata && textOfMember(entry.members, 'kind')) ?? '';
  const label = metadata && textOfMember(metadata.members, 'name');
  return { ...entry, start: marker ? from + marker.index : entry.start, key: kind, label, isOrdered: true };
}

/** An alias is a value like any other, and `<<` a key. */
export function yamlLayout(text: string): LaidOut {
  const plain = parseDocuments(writtenYamlParser, text);
  const readable = plain.ok ? text : withoutBareBraces(text);
  const parsed = readable === text ? plain : parseDocuments(writtenYamlParser, readable);
  if (!parsed.ok) return parsed;
  const nodes = readable === text ? parsed.value : parsed.value.map(withBraces);
  const written = nodes.filter(({ kind }) => kind !== 'blank');
  const documents = written.map((node, index) => asDocument(readable, node, written[index - 1]?.end ?? 0));
  const tokens = text.includes('#') ? nodes.flatMap((node) => tokensOf(node)) : undefined;
  const comments = tokens ? matchesBetween(text, tokens, /#.*/g) : [];
  return success({
    kind: 'yaml',
    text,
    documents: documents.length ? documents : [groupOf('', text.length, [])],
    comments,
  });
}
