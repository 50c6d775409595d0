import { NOWHERE, type ListNode, type MapNode, type Node, type Pair } from '../documents/node';
import type { Parser } from '../documents/parser';
import type { Splice } from '../source/splice';

/** Ways to make one edit, best first. The first that gives the right data is taken. */
export type Ways = readonly (readonly Splice[])[];

/** A value as a format writes it. */
export interface Spelled {
  /** Further lines are indented as if its key were not. */
  readonly text: string;
  /** What it reads as. */
  readonly node: Node;
  /** In a flat format: its line up to the value, and the header of its section. */
  readonly lead?: string;
  readonly header?: string;
}

export interface KeyEdit {
  readonly keys: readonly string[];
  /** None to take the key out. Where the last key names an item, any value asks only for that item to be there. */
  readonly value: Spelled | undefined;
  /** For a removal: a named item at this depth of the keys, or deeper, goes too if it is left with only its name. */
  readonly madeFrom?: number;
  /** Which of the file's documents. The default is the first. */
  readonly document?: number;
}

/** Where some keys lead in a document. */
export interface Reach {
  readonly text: string;
  /** None in an empty file. */
  readonly root: MapNode | undefined;
  /** The pairs of those keys that are there, outermost first. */
  readonly chain: readonly Pair[];
  /** The keys that are not. */
  readonly missing: readonly string[];
  /** Another member is being added to the same parent, right before this one. */
  readonly follows?: boolean;
}

/** How a format changes the items of a list. Each `item` holds only single values. */
export interface ItemEditor {
  /** A new list, for `Editor.add`. */
  listOf(item: MapNode): Spelled;
  /** The reach ends at the list. */
  add(reach: Reach, list: ListNode, item: MapNode): Ways;
  /** The reach ends at the item. */
  remove(reach: Reach, list: ListNode, item: MapNode): Ways;
}

/** How one format changes a key of a document, and no other byte. */
export interface Editor {
  readonly parser: Parser;
  /** For text of our own, where `parser` passes over lines that it cannot read. */
  readonly strictParser?: Parser;
  /** Whether `1` and `"1"` differ. */
  readonly typed: boolean;
  /** The value of a pair, for putting into another document. */
  spelledIn(text: string, pair: Pair): Spelled;
  replace(reach: Reach, pair: Pair, value: Spelled): Ways;
  add(reach: Reach, value: Spelled): Ways;
  remove(reach: Reach, pair: Pair): Ways;
  readonly items?: ItemEditor;
  /** Names what an addition has to make first, beside its keys. Others that need the same wait for it. */
  opens?(reach: Reach, value: Spelled): string | undefined;
  /** Gives the way a mapping of its own where an alias shares one, so that a member can differ. No data changes. */
  unshare?(reach: Reach): Splice | undefined;
  /** Why no way was found, where the format knows. It goes on from the name of the value. */
  whyNot?(reach: Reach): string | undefined;
  /** Why a value cannot be kept apart from the text around it. */
  flawIn?(text: string, pair: Pair): string | undefined;
}

export const listWith = (item: Node): ListNode => ({ kind: 'list', ...NOWHERE, items: [item] });
