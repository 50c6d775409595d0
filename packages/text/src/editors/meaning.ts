import type { MapNode, Node, Pair } from '../documents/node';

/** A text that two nodes share just when they hold the same data, however they are laid out, quoted and ordered. */
export function meaningOf(node: Node, typed: boolean): string {
  if (node.kind === 'list') return `[${node.items.map((item) => meaningOf(item, typed)).join(',')}]`;
  if (node.kind === 'map') {
    const pairs = new Map(
      node.pairs.map(({ key, node: inner }) => [key, `${JSON.stringify(key)}:${meaningOf(inner, typed)}`]),
    );
    return `{${[...pairs.values()].sort().join(',')}}`;
  }
  if (node.kind !== 'scalar') return 'null';
  const { text, quoted } = node;
  if (!typed || quoted) return JSON.stringify(text);
  // Tools write 1.10 as 1.1. Past 15 digits that would lose some.
  if (/^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d{1,2})?$/i.test(text) && text.length <= 15) return String(Number(text));
  // Bare, these are no text to some readers.
  const mayBeTyped = /^(?:true|false|yes|no|on|off|[-+.]?\d[\d_.:eEoxTZ+a-fA-F -]*|[-+]?\.?(?:inf|nan)|!.*)$/is.test(
    text,
  );
  const isVersion = /^\d+(?:\.\d+){2,}$/.test(text);
  if (!mayBeTyped || isVersion) return JSON.stringify(text);
  return text.replace(/^(?:true|false)$/i, (word) => word.toLowerCase());
}

export interface LeafPair {
  readonly keys: readonly string[];
  readonly pair: Pair;
}

/** Of keys that a mapping has twice, the last counts. */
export const pairsByKey = ({ pairs }: MapNode): Map<string, Pair> => new Map(pairs.map((pair) => [pair.key, pair]));

/** Every pair whose value is no mapping with members. A list is one. */
export function leafPairs(map: MapNode, above: readonly string[] = []): LeafPair[] {
  return [...pairsByKey(map).values()].flatMap((pair) => {
    const keys = [...above, pair.key];
    if (pair.node.kind === 'map' && pair.node.pairs.length) return leafPairs(pair.node, keys);
    return { keys, pair };
  });
}

/** An item of a list is a pair whose key is its index, and is written nowhere. */
export function membersOfNode(node: Node): readonly Pair[] {
  if (node.kind === 'map') return node.pairs;
  if (node.kind !== 'list') return [];
  return node.items.map((item, index) => ({
    key: String(index),
    line: item.line,
    start: item.start,
    end: item.start,
    node: item,
  }));
}

/** The pairs of as many of the keys as are there, outermost first. */
export function chainTo(root: Node | undefined, keys: readonly string[]): Pair[] {
  const chain: Pair[] = [];
  for (const key of keys) {
    const node = chain.at(-1)?.node ?? root;
    const pair = node && membersOfNode(node).findLast((one) => one.key === key);
    if (!pair) break;
    chain.push(pair);
  }
  return chain;
}

export const pairAt = (root: Node | undefined, keys: readonly string[]): Pair | undefined =>
  chainTo(root, keys)[keys.length - 1];
