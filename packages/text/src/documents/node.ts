import type { Span } from '../source/place';

/** What every format is parsed into. Scalars are text, exactly as typed. */
export type Node = ScalarNode | NullNode | ListNode | MapNode;

/**
 * Where something is written. A scalar's span has its quotes in it, and an alias has the span of what it stands for.
 * Data that comes from no file has zeros.
 */
export interface Position extends Span {
  readonly line: number;
}

export const NOWHERE: Position = { line: 0, start: 0, end: 0 };

export interface ScalarNode extends Position {
  readonly kind: 'scalar';
  readonly text: string;
  readonly quoted: boolean;
  /** The format has bare booleans and numbers, and nobody has to quote them, so quotes say that this is text. */
  readonly quotedByChoice?: boolean;
  /** What the format says that it is, where the text alone would not: `10_000`, `0xFF`, `1e3`, `True`. */
  readonly type?: 'number' | 'boolean';
  /** A YAML alias may put this very node under other names. */
  readonly anchored?: boolean;
  /** It is written as `! text`, where YAML takes the `!` for a tag. */
  readonly lostBang?: boolean;
}

/** `blank` is YAML's `key:` with nothing after it. */
export interface NullNode extends Position {
  readonly kind: 'null' | 'blank';
}

export interface ListNode extends Position {
  readonly kind: 'list';
  readonly items: readonly Node[];
}

export interface MapNode extends Position {
  readonly kind: 'map';
  readonly pairs: readonly Pair[];
}

/** Its position is that of its key. */
export interface Pair extends Position {
  readonly key: string;
  readonly node: Node;
  /** Where else the key is written. TOML names a table in each header and dotted key that adds to it. */
  readonly repeats?: readonly Span[];
  /** It has no key in its file, whose whole content is its node. */
  readonly isRoot?: boolean;
}

/** A collection that a parser is still adding to. */
export type OpenList = ListNode & { readonly items: Node[]; end: number };
export type OpenMap = MapNode & { readonly pairs: Pair[]; end: number };

/** An entry of a flat format, whose key and value start on one line. */
export function textPair(key: string, keyAt: Position, text: string, { start, end }: Span, quoted = false): Pair {
  const { line } = keyAt;
  return { key, line, start: keyAt.start, end: keyAt.end, node: { kind: 'scalar', line, start, end, text, quoted } };
}

/** The one document of a flat format. */
export function flatDocument(text: string, pairs: readonly Pair[]): MapNode {
  return { kind: 'map', line: 1, start: 0, end: text.length, pairs };
}

/** Gives the line of each offset, if asked in rising order. */
export function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let lineEnd = text.indexOf('\n');
  return (offset) => {
    for (; lineEnd >= 0 && lineEnd < offset; line++) lineEnd = text.indexOf('\n', lineEnd + 1);
    return line;
  };
}
