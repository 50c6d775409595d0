// Puts a template together: the first layout, with a mark in each hole and with the keys that only the others have.
import {
  columnOf,
  cutComment,
  endOfOwnLine,
  getOrAdd,
  indentAt,
  insertAt,
  lineEndOf,
  linesOfEntry,
  lineStartOf,
  partitionPoint,
  spansOfCuts,
  spliced,
  startsLine,
  without,
  type Cuts,
  type Entry,
  type Layout,
  type Span,
  type Splice,
} from '@overmodel/text';
import { closingCommentsOf } from './comments';
import type { Form } from './forms';
import {
  graftAfter,
  graftBefore,
  graftContent,
  graftInto,
  intoElement,
  isContent,
  type Graft,
  type Site,
} from './graft';
import type { Key } from './keys';
import type { Sheet } from './sheet';

/** What stands for the value of a key, and the two lines that switch it. */
export interface Marking {
  readonly value?: { readonly form: Form; readonly mark: string };
  readonly around?: readonly string[];
  /** The template has a switch around it already. */
  readonly isSwitched?: boolean;
}

export interface Composing {
  readonly sheet: Sheet;
  readonly markings: ReadonlyMap<Key, Marking>;
  /** The comments of a layout that stay out. */
  unshared(at: number): readonly Span[];
}

/** Stands for a comment until the lines around it are known. */
const DROPPED = '\ue100';

function textOf(composing: Composing, at: number, span: Span, splices: readonly Splice[]): string {
  const all = composing.unshared(at);
  const within = all.slice(
    partitionPoint(all, ({ start }) => start < span.start),
    partitionPoint(all, ({ start }) => start < span.end),
  );
  const dropped = within.filter(({ start }) => !splices.some((splice) => splice.start <= start && start < splice.end));
  const text = composing.sheet.layouts[at]?.text.slice(span.start, span.end) ?? '';
  return spliced(text, [...splices, ...dropped.map((comment) => ({ ...comment, text: DROPPED }))], span.start);
}

function holeSplice(
  layout: Layout,
  entry: Entry,
  parent: Entry | undefined,
  { form, mark }: NonNullable<Marking['value']>,
): Splice {
  const { kind, text } = layout;
  const { start, end } = form.isWholeEntry ? entry : entry.value;
  const written = form.before + mark + form.after;
  if (parent && isContent(layout, entry) && start === parent.end) return intoElement(layout, parent, written);
  if (kind === 'yaml' && entry.key && startsLine(text, start)) {
    const column = form.column ?? Math.max(columnOf(text, start), columnOf(text, entry.start) + 2);
    return { start: lineStartOf(text, start), end, text: ' '.repeat(column) + written };
  }
  if (kind === 'yaml' && start === end) return insertAt(start, ` ${written}`);
  const lacksSign = kind === 'properties' && !/[=:\s]/.test(text.charAt(start - 1));
  return { start, end, text: lacksSign ? `=${written}` : written };
}

function graftOf(composing: Composing, key: Key, parent: Key | undefined): Graft[] {
  const { owner, first } = key;
  const layout = composing.sheet.layouts[owner];
  // A section of an INI file that has no keys is no data.
  if (!layout || (layout.kind === 'ini' && key.members?.length === 0)) return [];
  const splices = splicesInside(composing, key, owner, parent?.entries[owner]);
  const isBody = (span: Span): boolean => span === first || span === first.value;
  const around = composing.markings.get(key)?.around;
  return [
    { layout, entry: first, around, textOf: (span) => textOf(composing, owner, span, isBody(span) ? splices : []) },
  ];
}

/** Past the `/if` that the template has for it. */
function lineEndAfter({ sheet, markings }: Composing, layout: Layout, key: Key, entry: Entry): number | undefined {
  const end = endOfOwnLine(layout, entry);
  if (end === undefined || !markings.get(key)?.isSwitched) return end;
  const next = lineEndOf(layout.text, end + 1);
  return sheet.marks.split(layout.text.slice(end, next)).some((mark) => sheet.earlier?.ends.has(mark)) ? next : end;
}

function siteOf(layout: Layout, parent: Key | undefined, at: number): Site {
  const outer = parent?.entries[at];
  const hasCommas = layout.kind === 'code' ? parent?.entries.some((entry) => entry?.hasCommas) : outer?.hasCommas;
  return { layout, parent: outer, hasCommas: hasCommas ?? false };
}

/** A key of a YAML item cannot go before the one that has the dash. */
const staysFirst = ({ layout, hasCommas }: Site, first: Entry | undefined): boolean =>
  layout.kind === 'yaml' && !hasCommas && !startsLine(layout.text, first?.start ?? 0);

function graftAtStart(site: Site, grafts: readonly Graft[] | undefined, first: Entry | undefined): Splice[] {
  if (grafts && first) return graftBefore(site, grafts, first);
  return grafts && site.parent ? graftInto(site, grafts, site.parent) : [];
}

function splicesOfMembers(
  composing: Composing,
  members: readonly Key[],
  at: number,
  parent: Key | undefined,
): Splice[] {
  const layout = composing.sheet.layouts[at];
  if (!layout) return [];
  const site = siteOf(layout, parent, at);
  const present = members.filter(({ entries }) => entries[at]);
  const first = present[0]?.entries[at];
  // What this layout lacks, by the key that it follows.
  const missing = new Map<Key | undefined, Graft[]>();
  const contents: Splice[] = [];
  let previous = staysFirst(site, first) ? present[0] : undefined;
  for (const key of members) {
    const [graft] = key.entries[at] ? [] : graftOf(composing, key, parent);
    const from = parent?.entries[key.owner];
    if (key.entries[at]) previous = key;
    else if (graft && site.parent && from && isContent(layout, graft.entry))
      contents.push(graftContent(site, graft, site.parent, from));
    else if (graft) getOrAdd(missing, previous, () => []).push(graft);
  }
  return [
    ...contents,
    ...graftAtStart(site, missing.get(undefined), first),
    ...present.flatMap((key) => splicesOfMember(composing, site, key, at, missing.get(key))),
  ];
}

/** At one offset, they are made in this order. */
function splicesOfMember(
  composing: Composing,
  site: Site,
  key: Key,
  at: number,
  following: readonly Graft[] | undefined,
): Splice[] {
  const { layout, parent } = site;
  const entry = key.entries[at] ?? key.first;
  const inside = splicesInside(composing, key, at, parent);
  const grafted = following ? graftAfter(site, following, entry, lineEndAfter(composing, layout, key, entry)) : [];
  const [open, close] = composing.markings.get(key)?.around ?? [];
  if (!open) return [...inside, ...grafted];
  const { start, end } = linesOfEntry(layout, entry) ?? entry;
  return [
    insertAt(start, `${open}\n`),
    ...inside,
    ...grafted.slice(0, -1),
    insertAt(end, `\n${close}`),
    ...grafted.slice(-1),
  ];
}

/** An XML element stays when it is empty only if a comment follows its last member. */
function keeperOf({ sheet, unshared }: Composing, { mayBeEmpty, entries }: Key, at: number): Splice[] {
  const [layout, content] = [sheet.layouts[at], entries[at]];
  const last = content?.members.at(-1);
  if (!mayBeEmpty || !layout || !content || !last) return [];
  const isKept = (comment: Span): boolean => !unshared(at).some(({ start }) => start === comment.start);
  if (closingCommentsOf(layout, content).some(isKept)) return [];
  const indent = indentAt(layout.text, last.start);
  return [insertAt(endOfOwnLine(layout, last) ?? last.end, `\n${indent}<!-- This element stays when it is empty. -->`)];
}

function splicesInside(composing: Composing, key: Key, at: number, parent: Entry | undefined): Splice[] {
  if (key.members) return [...splicesOfMembers(composing, key.members, at, key), ...keeperOf(composing, key, at)];
  const [layout, entry, value] = [composing.sheet.layouts[at], key.entries[at], composing.markings.get(key)?.value];
  return layout && entry && value ? [holeSplice(layout, entry, parent, value)] : [];
}

export function compose(composing: Composing): string {
  const { layouts, documents } = composing.sheet;
  const whole = { start: 0, end: layouts[0].text.length };
  const text = textOf(composing, 0, whole, splicesOfMembers(composing, documents, 0, undefined));
  const cuts: Cuts = { lines: [], pieces: [] };
  for (const { index } of text.matchAll(new RegExp(DROPPED, 'g')))
    cutComment(text, { start: index, end: index + 1 }, cuts);
  return without(text, spansOfCuts(text, cuts));
}
