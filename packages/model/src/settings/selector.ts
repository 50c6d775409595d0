// `images[name=web].tag` names an item of a list. As a dotted name, that is `images.name=web.tag`.

/** The fields that name an item, each with its text. */
type Selector = readonly (readonly [field: string, text: string])[];

/** Nothing for a key that is no `field=text`, or several of those with commas. */
export function selectorOf(key: string): Selector | undefined {
  if (!/^[^=.,]+=/.test(key)) return undefined;
  return key.split(/,(?=[^=.,]+=)/).map((pair) => {
    const sign = pair.indexOf('=');
    return [
      pair.slice(0, sign).trim(),
      pair
        .slice(sign + 1)
        .trim()
        .replace(/^(["'])(.*)\1$/s, '$2'),
    ];
  });
}

export const spelledSelector = (selector: Selector): string => selector.map((pair) => pair.join('=')).join();

interface Selection {
  readonly selector: Selector;
  /** What follows it, with its first dot. */
  readonly rest: string;
}

/** The ways in which a dotted path may start with a selector, longest first, since its text may hold dots. */
export function selectionsAt(path: string): Selection[] {
  if (!path.includes('=')) return [];
  const cuts = [...Array.from(path.matchAll(/\./g), ({ index }) => index), path.length];
  return cuts.reverse().flatMap((cut) => {
    const selector = selectorOf(path.slice(0, cut));
    return selector ? { selector, rest: path.slice(cut) } : [];
  });
}

export type FieldReader<Item> = (item: Item, field: string) => string | undefined;

export const itemsWith = <Item>(selector: Selector, items: readonly Item[], textOf: FieldReader<Item>): Item[] =>
  items.filter((item) => selector.every(([field, text]) => textOf(item, field) === text));

/** The items that the start of a path names. Where none fits, the selection is the shortest. */
export function select<Item>(
  path: string,
  items: readonly Item[],
  textOf: FieldReader<Item>,
): (Selection & { readonly items: Item[] }) | undefined {
  const all = selectionsAt(path).map((selection) => ({
    ...selection,
    items: itemsWith(selection.selector, items, textOf),
  }));
  return all.find((one) => one.items.length) ?? all.at(-1);
}

/** A dotted name with its selectors in brackets again, as far as their ends can be told. */
export const withBrackets = (name: string): string => name.replace(/\.([^.=]+=[^.]*)/g, '[$1]');

/** An item that is named by a field may have any index, so such a name stands for its whole list. */
export const uptoSelector = (name: string): string => name.replace(/\.[^.=]+=.*/s, '');
