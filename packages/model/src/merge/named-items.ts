import { fieldOf, type Node } from '@overmodel/text';
import { isIndex } from '../names/key-path';
import { itemsWith, selectorOf, type FieldReader } from '../settings/selector';
import { writtenText, type Variable } from './variable';

// The items of a list in the tree, by the fields that name them.

export const itemsOfList = <Own extends Variable>({
  members,
}: {
  readonly members: ReadonlyMap<string, Own> | undefined;
}): Own[] => [...(members ?? [])].flatMap(([key, item]) => (isIndex(key) && !item.removed ? item : []));

/** As its layer wrote it. */
export const writtenField: FieldReader<Variable> = (item, field) => writtenText(item.members?.get(field));

/** Flat formats have no lists, so keys that count from 0 make one. */
export const isListInTree = ({ winner, members }: Variable): boolean =>
  winner ? winner.node.kind === 'list' : members?.has('0') === true && [...members.keys()].every(isIndex);

/** The items that a key of a layer names. Nothing if it is an ordinary key. */
export function itemsOfKey(list: Variable | undefined, key: string): Variable[] | undefined {
  const selector = list && selectorOf(key);
  return selector && isListInTree(list) ? itemsWith(selector, itemsOfList(list), writtenField) : undefined;
}

export const fieldOfNode: FieldReader<Node> = (item, field) => fieldOf(item, field)?.text;

/** How to read a field of an item, and an item that is a plain value. */
interface ItemReader<Item> {
  readonly field: FieldReader<Item>;
  text(item: Item): string | undefined;
}

export const IN_TREE: ItemReader<Variable> = { field: writtenField, text: writtenText };
export const IN_FILE: ItemReader<Node> = {
  field: fieldOfNode,
  text: (item) => (item.kind === 'scalar' ? item.text : undefined),
};

/** The items that an entry of `remove` names: by the first key of `mergeBy`, by fields of its own, or by value. */
export function itemsToRemove<Item>(
  items: readonly Item[],
  { field, text }: ItemReader<NoInfer<Item>>,
  named: Node,
  key: string | undefined,
): Item[] {
  if (named.kind === 'map') {
    const selector = named.pairs.map((pair) => [pair.key, fieldOfNode(named, pair.key) ?? ''] as const);
    return selector.length ? itemsWith(selector, items, field) : [];
  }
  const nameOf = (item: Item): string | undefined => (key === undefined ? key : field(item, key)) ?? text(item);
  return items.filter((item) => named.kind === 'scalar' && nameOf(item) === named.text);
}
