// The keys of all copies of a file, as one tree.
import { groupsOf, type Entry, type Layout } from '@overmodel/text';
import { alignMembers, type Column } from './align';

export interface Key extends Column {
  /** What a variable for it is called. */
  readonly words: readonly string[];
  /** None if it is taken as one value. */
  readonly members: readonly Key[] | undefined;
  /** It is what lies in an XML element, and some copy has that element with nothing in it. */
  readonly mayBeEmpty?: boolean;
  /** It names a pair, and goes when that does. */
  readonly isNamer: boolean;
}

interface Merging {
  readonly layouts: readonly Layout[];
  /** Whether an entry of the first layout has to be kept apart, since it has tags in it. */
  readonly holdsTags: (entry: Entry) => boolean;
}

const presentIn = ({ entries }: Column): Entry[] => entries.filter((entry) => entry !== undefined);

const columnsBelow = ({ layouts }: Merging, { entries }: Column): Column[] =>
  alignMembers(
    layouts,
    entries.map((entry) => entry?.members ?? []),
  );

const shapeOf = ({ members }: Entry): string =>
  members
    .map(({ key }) => key)
    .sort()
    .join('\0');

/** Whether the items of some lists can be told one by one. A pair such as `{name: LOG, value: info}` may be missing in some. */
function haveOneShape(list: Column, items: readonly Column[]): boolean {
  const isSameItem = (item: Column): boolean => {
    const present = presentIn(item);
    // Without its value, a pair would go as a whole.
    if (present.some(({ namer }) => namer) && present.some(({ members }) => members.length === 1)) return false;
    const hasOneShape = present.every((entry) => shapeOf(entry) === shapeOf(item.first));
    const isAlike =
      commonLabel(item) !== undefined || (hasOneShape && (items.length === 1 || item.first.label === undefined));
    return present.every(({ namer }) => namer) || (item.entries.every(Boolean) && isAlike);
  };
  const labels = items.flatMap(({ first }) => (first.namer ? [first.label] : []));
  return (
    presentIn(list).every(({ members }) => members.every(({ kind }) => kind === 'group')) &&
    items.every(isSameItem) &&
    new Set(labels).size === labels.length
  );
}

/** Where one copy has elements in an element and another has nothing, that one only lacks those keys. */
function withoutBlanks(element: Column, content: Column): Column & Pick<Key, 'mayBeEmpty'> {
  const isBlank = ({ node }: Entry): boolean => node?.kind === 'scalar' && !node.text;
  const entries = content.entries.map((entry) => (entry && isBlank(entry) ? undefined : entry));
  const owner = entries.findIndex(Boolean);
  const first = entries[owner];
  const areGroups = entries.every((entry) => !entry || entry.kind === 'group');
  if (!first || !areGroups || !element.entries.every(Boolean) || !presentIn(content).some(isBlank)) return content;
  return { ...content, entries, owner, first, mayBeEmpty: true };
}

/** Between YAML's brackets there is no room for what another copy has in block style. */
function fitsBrackets({ layouts }: Merging, outer: Column, members: readonly Column[]): boolean {
  const isBlock = ({ owner, first }: Column): boolean =>
    !outer.entries[owner]?.hasCommas &&
    (!first.key || layouts[owner]?.text.slice(first.start, first.end).includes('\n') === true);
  return !outer.first.hasCommas || !members.some(isBlock);
}

/** A line of a script may start with a bracket too. */
const isSection = ({ kind, key }: Entry): boolean => kind === 'group' && /^\[.*\]$/.test(key);

/** An element's attributes have to come first, and so does what stands outside any section of an INI file. */
const withFirst = (columns: readonly Column[], comesFirst: (entry: Entry) => boolean): Column[] =>
  columns.toSorted((a, b) => Number(comesFirst(b.first)) - Number(comesFirst(a.first)));

/** A pair may be missing in some copies, but TOML's editor adds no item in the middle of a list. */
function areItemsApart({ layouts }: Merging, list: Column, items: readonly Column[]): boolean {
  const lacksItems = layouts[0]?.kind === 'toml' && items.some(({ entries }) => !entries.every(Boolean));
  return !lacksItems && haveOneShape(list, items);
}

/** Nothing for a single value, and for a list or a group whose shape differs or that is empty in some copy. */
function membersOf(merging: Merging, column: Column, isDocument: boolean): Column[] | undefined {
  const [present, { kind }] = [presentIn(column), column.first];
  if (kind === 'value' || present.some((entry) => entry.kind !== kind)) return undefined;
  const format = merging.layouts[0]?.kind;
  const mayBeEmpty = format === 'text' || format === 'ini' || (isDocument && kind === 'group');
  if (!mayBeEmpty && present.some(({ members }) => !members.length)) return undefined;
  const columns = columnsBelow(merging, column).map((one) => (format === 'xml' ? withoutBlanks(column, one) : one));
  const hasTags = column.owner === 0 && merging.holdsTags(column.first);
  if (format === 'yaml' && !hasTags && !fitsBrackets(merging, column, columns)) return undefined;
  if (kind === 'list') return hasTags || areItemsApart(merging, column, columns) ? columns : undefined;
  if (format === 'xml') return withFirst(columns, ({ key }) => key.startsWith('@'));
  return mayBeEmpty ? withFirst(columns, (entry) => !isSection(entry)) : columns;
}

function commonLabel(column: Column): string | undefined {
  const { label } = column.first;
  return presentIn(column).every((entry) => entry.label === label) ? label : undefined;
}

const withSuffix = (words: readonly string[], number: number): string[] => [
  ...words.slice(0, -1),
  `${words.at(-1) ?? 'item'}_${number}`,
];

/** `alike` are the columns with its key, itself among them. */
function wordsOf(
  above: readonly string[],
  column: Column,
  alike: readonly Column[],
  isInPair: boolean,
): readonly string[] {
  const { key, word = key, namer } = column.first;
  const own = !word || (isInPair && word === 'value') ? above : [...above, word];
  const label = alike.length > 1 || namer || !key ? commonLabel(column) : undefined;
  if (label) return key === 'add' ? [...above, label] : [...own, label];
  const number = alike.indexOf(column) + 1;
  return alike.length > 1 && (number > 1 || !key) && own.length ? withSuffix(own, number) : own;
}

function keysOf(
  merging: Merging,
  columns: readonly Column[],
  above: readonly string[],
  namers: ReadonlySet<Entry>,
): Key[] {
  const byKey = new Map(groupsOf(columns, ({ first }) => first.key).map((alike) => [alike[0].first.key, alike]));
  return columns.map((column) => {
    const words = wordsOf(above, column, byKey.get(column.first.key) ?? [], namers.size > 0);
    return keyOf(merging, column, words, namers, false);
  });
}

function keyOf(
  merging: Merging,
  column: Column,
  words: readonly string[],
  outer: ReadonlySet<Entry>,
  isDocument: boolean,
): Key {
  const present = presentIn(column);
  const isNamer = present.every((entry) => outer.has(entry));
  const columns = isNamer ? undefined : membersOf(merging, column, isDocument);
  if (!columns) return { ...column, words, isNamer, members: undefined };
  // The members of an XML element lie one level further in.
  const namers = column.first.word === '' ? outer : new Set(present.flatMap(({ namer }) => namer ?? []));
  return { ...column, words, isNamer, members: keysOf(merging, columns, words, namers) };
}

/** Of several manifests in a file, each goes by its kind, and by its name if that is needed too. */
function wordsOfDocument(column: Column, all: readonly Column[]): string[] {
  const { key } = column.first;
  if (all.length < 2 || !key) return [];
  const kind = key.charAt(0).toLowerCase() + key.slice(1);
  const alike = all.filter(({ first }) => first.key === key);
  const label = commonLabel(column);
  if (alike.length < 2) return [kind];
  return label ? [kind, label] : withSuffix([kind], alike.indexOf(column) + 1);
}

/** A key for each document. */
export function mergeKeys(layouts: readonly Layout[], holdsTags: Merging['holdsTags'] = () => false): Key[] {
  const merging = { layouts, holdsTags };
  const documents = alignMembers(
    layouts,
    layouts.map((layout) => layout.documents),
  );
  return documents.map((column) => keyOf(merging, column, wordsOfDocument(column, documents), new Set(), true));
}

export const leavesOfKey = (key: Key): Key[] => (key.members ? key.members.flatMap(leavesOfKey) : [key]);
