interface Table<Key, Item> {
  has(key: Key): boolean;
  get(key: Key): Item | undefined;
  set(key: Key, item: Item): unknown;
}

/** The entry of a Map or WeakMap, made and added the first time that it is asked for. */
export function getOrAdd<Key, Item>(table: Table<Key, Item>, key: Key, make: () => NoInfer<Item>): Item {
  const known = table.get(key);
  if (known !== undefined || table.has(key)) return known as Item;
  const made = make();
  table.set(key, made);
  return made;
}

/** Makes the value at the first call. With `require`, it keeps a large library out of the runs that do not need it. */
export function once<T>(make: () => T): () => T {
  let made: { readonly value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

/** Remembers the answer for the latest argument alone, for a question that is asked many times in a row. */
export function keepingLast<Given, Answer>(ask: (given: Given) => Answer): (given: Given) => Answer {
  let last: { readonly given: Given; readonly answer: Answer } | undefined;
  return (given) => {
    if (!last || last.given !== given) last = { given, answer: ask(given) };
    return last.answer;
  };
}
