// Lines up the members that one group has in each copy.
import { changesBetween, getOrAdd, type Entry, type Layout } from '@overmodel/text';
import { linkedInOtherOrders } from './linked-lines';
import { meaningOfEntry } from './meaning';

/** One key, with its entry in each copy that has it. */
export interface Column {
  readonly entries: (Entry | undefined)[];
  /** The first copy that has it, and that copy's entry. */
  readonly owner: number;
  readonly first: Entry;
  /** Its key, with its label where that tells it from others. */
  readonly id: string;
}

type Lists = readonly (readonly Entry[])[];

function repeatedIn(lists: Lists, nameOf: (entry: Entry) => string): Set<string> {
  const repeated = new Set<string>();
  for (const list of lists) {
    const seen = new Set<string>();
    for (const name of list.map(nameOf)) (seen.has(name) ? repeated : seen).add(name);
  }
  return repeated;
}

/** Pairs equal places of two sequences by the first key, and what is left between them by the next. */
function paired<A, B>(
  before: readonly A[],
  after: readonly B[],
  [keys, ...looser]: readonly (readonly [(one: A) => string, (one: B) => string])[],
): (readonly [A, B])[] {
  if (!keys || !before.length || !after.length) return [];
  const pairs: (readonly [A, B])[] = [];
  let [at, next] = [0, 0];
  for (const change of [...changesBetween(before.map(keys[0]), after.map(keys[1])), undefined]) {
    for (; at < (change?.from ?? before.length); at++, next++) pairs.push([before[at] as A, after[next] as B]);
    if (change)
      pairs.push(...paired(before.slice(at, (at = change.to)), after.slice(next, (next = change.end)), looser));
  }
  return pairs;
}

/** The columns, with each new one after the entry that precedes it in its copy. An ordered one keeps its place among those. */
function withEntries(
  columns: readonly Column[],
  entries: readonly Entry[],
  matches: ReadonlyMap<Entry, Column>,
  isOrdered: (entry: Entry) => boolean,
  make: (entry: Entry) => Column,
): Column[] {
  const positions = new Map(columns.map((column, index) => [column, index]));
  const positionOf = (entry: Entry): number | undefined => positions.get(matches.get(entry) as Column);
  const fixed = entries.filter(isOrdered).flatMap((entry) => positionOf(entry) ?? []);
  const added = new Map<number, Column[]>();
  let [after, least, passed] = [-1, -1, 0];
  for (const entry of entries) {
    const position = positionOf(entry);
    if (position !== undefined) after = position;
    else if (isOrdered(entry)) after = Math.max(least, Math.min(after, (fixed[passed] ?? Infinity) - 1));
    if (position === undefined) getOrAdd(added, after, () => []).push(make(entry));
    if (isOrdered(entry)) [least, passed] = [after, passed + Number(position !== undefined)];
  }
  return [...(added.get(-1) ?? []), ...columns.flatMap((column, index) => [column, ...(added.get(index) ?? [])])];
}

/** A key is matched wherever it stands. Entries whose order is data are matched only in that order. */
export function alignMembers(layouts: readonly Layout[], lists: Lists): Column[] {
  const repeatedKeys = repeatedIn(lists, ({ key }) => key);
  const isLabelled = ({ key, label, namer }: Entry): boolean =>
    label !== undefined && (namer !== undefined || repeatedKeys.has(key));
  const idOf = (entry: Entry): string => (isLabelled(entry) ? `${entry.key}\0${entry.label}` : entry.key);
  const repeated = repeatedIn(lists, idOf);
  const needsOrder = (entry: Entry): boolean =>
    entry.isOrdered === true || (repeatedKeys.has(entry.key) && !entry.namer);
  const linked = linkedInOtherOrders(layouts, lists);
  const ordered = new Set([...repeated, ...[...lists.flat().filter(needsOrder), ...linked].map(idOf)]);
  const isOrdered = (entry: Entry): boolean => ordered.has(idOf(entry));
  const exactly = (layout: Layout | undefined, entry: Entry): string =>
    layout && repeated.has(idOf(entry)) ? `${idOf(entry)}\0${meaningOfEntry(layout, entry)}` : idOf(entry);
  const loosely = (entry: Entry): string => (entry.namer ? idOf(entry) : entry.key);

  let columns: Column[] = [];
  for (const [owner, entries] of lists.entries()) {
    const byId = new Map(columns.map((column) => [column.id, column]));
    const inOrder = paired(
      columns.filter(({ id }) => ordered.has(id)),
      entries.filter(isOrdered),
      [
        [(column) => exactly(layouts[column.owner], column.first), (entry) => exactly(layouts[owner], entry)],
        [({ id }) => id, idOf],
        [({ first }) => loosely(first), loosely],
      ],
    );
    const matches = new Map(inOrder.map(([column, entry]) => [entry, column]));
    for (const entry of entries) {
      const column = isOrdered(entry) ? matches.get(entry) : byId.get(idOf(entry));
      if (!column) continue;
      matches.set(entry, column);
      column.entries[owner] = entry;
    }
    const make = (first: Entry): Column => ({
      id: idOf(first),
      owner,
      first,
      entries: lists.map((_, at) => (at === owner ? first : undefined)),
    });
    if (matches.size < entries.length) columns = withEntries(columns, entries, matches, isOrdered, make);
  }
  return columns;
}
