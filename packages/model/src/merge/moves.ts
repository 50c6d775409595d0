// How names change when items are taken out of a list.

/** The name that something in a list has once its items have moved up. Nothing if it goes. */
export type Moved = (name: string) => string | undefined;

export function movesIn(list: string, indexes: ReadonlyMap<string, string | undefined>): Moved {
  return (name) => {
    const index = name.startsWith(`${list}.`) ? /^\d+(?=[.[]|$)/.exec(name.slice(list.length + 1))?.[0] : undefined;
    if (index === undefined || !indexes.has(index)) return name;
    const next = indexes.get(index);
    return next && `${list}.${next}${name.slice(list.length + 1 + index.length)}`;
  };
}

export function moveKeys<Value>(map: Map<string, Value>, moved: Moved): void {
  const changed = [...map].filter(([name]) => moved(name) !== name);
  for (const [name] of changed) map.delete(name);
  for (const [name, value] of changed) {
    const next = moved(name);
    if (next !== undefined) map.set(next, value);
  }
}

export function moveNames(names: Set<string>, moved: Moved): void {
  const next = [...names].flatMap((name) => moved(name) ?? []);
  names.clear();
  for (const name of next) names.add(name);
}
