import { getOrAdd, membersOfNode, type Node } from '@overmodel/text';
import type { Setting } from '../settings/setting';
import type { Catalog } from './catalog';

// An item that one set of rules lacks may be there under others. To name it is then no mistake.

const indexes = new WeakMap<Catalog, Map<string, Node[]>>();

/** A list is known by the last key of its name, since the indexes above it depend on the rules. */
const lastKeyOf = (name: string): string => /([^.]*?)(?:\.value)?$/.exec(name)?.[1] ?? name;

function itemsByList(catalog: Catalog): Map<string, Node[]> {
  const all = new Map<string, Node[]>();
  function visit(name: string, node: Setting['node']): void {
    if (node.kind !== 'list' && node.kind !== 'map') return;
    for (const { key, node: inner } of membersOfNode(node)) {
      if (node.kind === 'list') getOrAdd(all, lastKeyOf(name), () => []).push(inner);
      visit(`${name}.${key}`, inner);
    }
  }
  for (const layer of catalog.layers)
    for (const { settings } of catalog.read(layer).documents)
      for (const { name, node } of settings) if (node.kind === 'list') visit(name, node);
  return all;
}

/** What any layer writes into a list. This reads every layer, which only a name without an item pays for. */
export const itemsAnywhere = (catalog: Catalog, list: string): readonly Node[] =>
  getOrAdd(indexes, catalog, () => itemsByList(catalog)).get(lastKeyOf(list)) ?? [];
