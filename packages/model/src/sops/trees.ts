// SOPS's YAML and JSON files.
import {
  parseDocuments,
  success,
  unmergedYamlParser,
  yamlParser,
  type Flaw,
  type MapNode,
  type Node,
  type Parser,
  type Result,
} from '@overmodel/text';
import { typeOfCiphertext, type SopsContent, type SopsLeaf } from './form';

/** A comment in a list is stored as an item. */
const isComment = (item: Node): boolean => item.kind === 'scalar' && typeOfCiphertext(item.text) === 'comment';

function leavesOf(node: Node, path: string): SopsLeaf[] {
  if (node.kind === 'list') return node.items.flatMap((item) => (isComment(item) ? [] : leavesOf(item, path)));
  if (node.kind === 'map') return node.pairs.flatMap((pair) => leavesOf(pair.node, `${path}${pair.key}:`));
  return node.kind === 'scalar' ? [{ path, node }] : [];
}

function withoutComments(node: Node): Node {
  if (node.kind === 'list')
    return { ...node, items: node.items.filter((item) => !isComment(item)).map(withoutComments) };
  return node.kind === 'map' ? mapWithoutComments(node) : node;
}

function mapWithoutComments(map: MapNode): MapNode {
  return { ...map, pairs: map.pairs.map((pair) => ({ ...pair, node: withoutComments(pair.node) })) };
}

function flatEntries(node: Node, key: string): [string, string][] {
  if (node.kind === 'list') return node.items.flatMap((item, index) => flatEntries(item, `${key}__list_${index}`));
  if (node.kind === 'map')
    return node.pairs.flatMap((pair) => flatEntries(pair.node, key ? `${key}__map_${pair.key}` : pair.key));
  return node.kind === 'scalar' ? [[key, node.text]] : [];
}

const withoutOwnKey = (documents: readonly Node[]): MapNode[] =>
  documents
    .filter((node) => node.kind === 'map')
    .map((map) => ({ ...map, pairs: map.pairs.filter(({ key }) => key !== 'sops') }));

export function readTree(text: string, parser: Parser): Result<SopsContent, Flaw> {
  const parsed = parseDocuments(parser, text);
  if (!parsed.ok) return parsed;
  // To SOPS, `<<` is a key like any other. It is in the paths, and the MAC has the values that it overrides.
  const asWritten = parser === yamlParser && text.includes('<<') ? parseDocuments(unmergedYamlParser, text) : parsed;
  if (!asWritten.ok) return asWritten;
  const own = parsed.value
    .flatMap((node) => (node.kind === 'map' ? node.pairs : []))
    .filter(({ key }) => key === 'sops');
  return success({
    leaves: withoutOwnKey(asWritten.value).flatMap((document) => leavesOf(document, '')),
    documents: withoutOwnKey(parsed.value).map(mapWithoutComments),
    metadata: new Map(own.flatMap(({ node }) => flatEntries(node, ''))),
    ownSpans: own.map(({ start, node }) => ({ start, end: node.end })),
  });
}
