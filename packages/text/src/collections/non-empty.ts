/** A list whose first item is sure to be there. */
export type NonEmpty<T> = readonly [T, ...T[]];

export function isNonEmpty<T>(items: readonly T[]): items is NonEmpty<T> {
  return items.length > 0;
}

export function lastOf<T>(items: NonEmpty<T>): T {
  return items.at(-1) ?? items[0];
}

/** The items with one key together, in the order in which the keys first come. */
export function groupsOf<T>(items: Iterable<T>, keyOf: (item: T) => unknown): NonEmpty<T>[] {
  const groups = new Map<unknown, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}
