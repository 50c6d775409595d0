import { fieldOf, type Node } from '@overmodel/text';
import { isIndex } from '../settings/key-path';
import { itemsWith, selectorOf, type FieldReader } from '../settings/selector';
import type { Variable } from './variable';

// The items of a list in the tree, by the fields that name them.

export const itemsOfList = <Own extends Variable>({
  members,
}: {
  readonly members: ReadonlyMap<string, Own> | undefined;
}): Own[] => [...(members ?? [])].flatMap(([key, item]) => (isIndex(key) && !item.removed ? item : []));

const textOf = (variable: Variable | undefined): string | undefined =>
  variable?.winner?.node.kind === 'scalar' ? variable.winner.node.text : undefined;

/** As its layer wrote it. */
export const writtenField: FieldReader<Variable> = (item, field) => textOf(item.members?.get(field));

/** Flat formats have no lists, so keys that count from 0 make one. */
export const isListInTree = ({ winner, members }: Variable): boolean =>
  winner ? winner.node.kind === 'list' : members?.has('0') === true && [...members.keys()].every(isIndex);

/** The items that a key of a layer names. Nothing if it is an ordinary key. */
export function itemsOfKey(list: Variable | undefined, key: string): Variable[] | undefined {
  const selector = list && selectorOf(key);
  return selector && isListInTree(list) ? itemsWith(selector, itemsOfList(list), writtenField) : undefined;
}

/** The items of one list that `remove` names: by the keys of `mergeBy`, by fields of its own, or by value. */
export function itemsToRemove<Own extends Variable>(
  items: readonly Own[],
  named: Node,
  [key]: readonly string[] = [],
): Own[] {
  if (named.kind === 'map') {
    const selector = named.pairs.map((pair) => [pair.key, fieldOf(named, pair.key)?.text ?? ''] as const);
    return selector.length ? itemsWith(selector, items, writtenField) : [];
  }
  const text = named.kind === 'scalar' ? named.text : undefined;
  return items.filter(
    (item) => text !== undefined && ((key === undefined ? key : writtenField(item, key)) ?? textOf(item)) === text,
  );
}
