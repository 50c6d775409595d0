import { getOrAdd } from '../collections/memo';
import type { MapNode, Node, Pair } from '../documents/node';
import { isItemKey, itemsNamed } from './item-keys';

// The way from a document's root to a value, by its keys.

export interface LeafPair {
  readonly keys: readonly string[];
  readonly pair: Pair;
}

const byKey = new WeakMap<MapNode, Map<string, Pair>>();

/** Of keys that a mapping has twice, the last counts. */
export const pairsByKey = (map: MapNode): ReadonlyMap<string, Pair> =>
  getOrAdd(byKey, map, () => new Map(map.pairs.map((pair) => [pair.key, pair])));

/** Every pair whose value is no mapping with members. A list is one. */
export function leafPairs(map: MapNode, above: readonly string[] = []): LeafPair[] {
  return [...pairsByKey(map).values()].flatMap((pair) => {
    const keys = [...above, pair.key];
    if (pair.node.kind === 'map' && pair.node.pairs.length) return leafPairs(pair.node, keys);
    return { keys, pair };
  });
}

/** An item of a list, as a pair whose key is written nowhere. */
export const itemPair = (key: string, item: Node): Pair => ({
  key,
  line: item.line,
  start: item.start,
  end: item.start,
  node: item,
});

/** The key of a list's item is its index. */
export function membersOfNode(node: Node): readonly Pair[] {
  if (node.kind === 'map') return node.pairs;
  return node.kind === 'list' ? node.items.map((item, index) => itemPair(String(index), item)) : [];
}

/** An item is picked by its index, or by an item key. */
export function memberOf(node: Node | undefined, key: string): Pair | undefined {
  if (node?.kind === 'map') return pairsByKey(node).get(key);
  if (node?.kind !== 'list') return undefined;
  const item = isItemKey(key) ? itemsNamed(node, key)[0] : /^(?:0|[1-9]\d*)$/.test(key) && node.items[Number(key)];
  return item ? itemPair(key, item) : undefined;
}

/** The pairs of as many of the keys as are there, outermost first. */
export function chainTo(root: Node | undefined, keys: readonly string[]): Pair[] {
  const chain: Pair[] = [];
  for (const key of keys) {
    const pair = memberOf(chain.at(-1)?.node ?? root, key);
    if (!pair) break;
    chain.push(pair);
  }
  return chain;
}

export const pairAt = (root: Node | undefined, keys: readonly string[]): Pair | undefined =>
  chainTo(root, keys)[keys.length - 1];

/** Where the last thing in a node ends. A TOML table ends before the tables below it. */
export const extentOf = (node: Node): number =>
  membersOfNode(node).reduce((end, pair) => Math.max(end, extentOf(pair.node)), node.end);
