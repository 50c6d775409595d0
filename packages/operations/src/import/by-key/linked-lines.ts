// Where `B=$A` reads another line, it matters which of the two comes first.
import type { Entry, Layout, LayoutKind } from '@overmodel/text';
import { writtenValue } from './meaning';

const READ_IN_ORDER: readonly LayoutKind[] = ['env', 'text', 'code'];

/** Each line with one that it reads, the earlier first. */
function linksIn(layout: Layout | undefined, entries: readonly Entry[]): Entry[][] {
  if (!layout || !READ_IN_ORDER.includes(layout.kind)) return [];
  // A directive such as nginx's `host x;` gives no value to `$host`.
  const values = entries.filter(
    ({ kind, start, value }) => kind === 'value' && layout.text.slice(start, value.start).includes('='),
  );
  const byName = new Map(values.map((entry) => [(entry.word ?? entry.key).match(/\w+/g)?.at(-1), entry]));
  return values.flatMap((entry) =>
    [...writtenValue(layout, entry).matchAll(/(?:\$\{?|%)(\w+)/g)]
      .flatMap(([, name]) => byName.get(name) ?? [])
      .map((read) => [entry, read].sort((a, b) => a.start - b.start)),
  );
}

/** The linked lines that another copy has the other way round. `lists` has the entries of each copy. */
export function linkedInOtherOrders(layouts: readonly Layout[], lists: readonly (readonly Entry[])[]): Entry[] {
  const links = lists.flatMap((entries, at) => linksIn(layouts[at], entries));
  if (!links.length) return [];
  const starts = lists.map((entries) => new Map(entries.map(({ key, start }) => [key, start])));
  const isReversed = (link: readonly Entry[]): boolean =>
    starts.some((startOf) => {
      const [first, second] = link.map(({ key }) => startOf.get(key));
      return first !== undefined && second !== undefined && first > second;
    });
  return links.filter(isReversed).flat();
}
