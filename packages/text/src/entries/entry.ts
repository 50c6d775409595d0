// A file as its entries: what stands where, in a form that all formats share.
import type { Node } from '../documents/node';
import type { Flaw } from '../documents/parser';
import type { Result } from '../problems/result';
import type { Span } from '../source/place';

/** A key with its value, an item, an element, a section or a document. Its span has neither its comma nor its comment. */
export interface Entry extends Span {
  readonly kind: 'value' | 'group' | 'list';
  /** Empty for an item of a list. */
  readonly key: string;
  /** What tells it from others with its key, such as the `name` of an item. */
  readonly label?: string;
  /** What it adds to the name of a variable, if that is not its key. */
  readonly word?: string;
  /** Where its value is written. */
  readonly value: Span;
  /** What the format reads there. A group of a format without groups has none. */
  readonly node?: Node;
  readonly members: readonly Entry[];
  /** Commas stand between its members. */
  readonly hasCommas?: boolean;
  /** Its place among its neighbours is part of the data. */
  readonly isOrdered?: boolean;
  /** Its span is only its header, if it has one. Its members lie elsewhere. */
  readonly isScattered?: boolean;
  /** It stays without its members: a program declares it, or it is XML with a comment of its own. */
  readonly stays?: boolean;
  /** In a pair such as `{name: LOG, value: info}`, the member that names it. The pair goes when only that is left. */
  readonly namer?: Entry;
}

export type LayoutKind = 'json' | 'yaml' | 'toml' | 'xml' | 'env' | 'properties' | 'ini' | 'code' | 'text';

export interface Layout {
  readonly kind: LayoutKind;
  readonly text: string;
  readonly documents: readonly Entry[];
  /** In the order of the text. */
  readonly comments: readonly Span[];
}

export type LaidOut = Result<Layout, Flaw>;

export const NO_MEMBERS: readonly Entry[] = [];

/** An entry that holds others, with the span that they take. */
export function groupOf(key: string, start: number, members: readonly Entry[]): Entry {
  const end = members.reduce((last, member) => Math.max(last, member.end), start);
  return { kind: 'group', key, start, end, value: { start, end }, members };
}

export function leavesOfEntry(entry: Entry): Entry[] {
  return entry.members.length ? entry.members.flatMap(leavesOfEntry) : [entry];
}

/** The matches of a global pattern that lie outside the given spans. */
export function matchesBetween(text: string, taken: readonly Span[], pattern: RegExp): Span[] {
  const found: Span[] = [];
  let done = 0;
  for (const { start, end } of [...taken.toSorted((a, b) => a.start - b.start), { start: text.length, end: 0 }]) {
    for (const { index, 0: match } of start > done ? text.slice(done, start).matchAll(pattern) : [])
      found.push({ start: done + index, end: done + index + match.length });
    done = Math.max(done, end);
  }
  return found;
}
