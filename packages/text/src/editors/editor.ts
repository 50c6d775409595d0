import type { MapNode, Node, Pair } from '../documents/node';
import type { Parser } from '../documents/parser';
import type { Span } from '../source/place';
import { insertAt, type Splice } from '../source/splice';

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

/** Where some keys lead in a document. */
export interface Reach {
  readonly text: string;
  /** None in an empty file. */
  readonly root: MapNode | undefined;
  /** The pairs of those keys that are there, outermost first. */
  readonly chain: readonly Pair[];
  /** The keys that are not. */
  readonly missing: readonly string[];
}

/** How one format changes a key of a document, and no other byte. */
export interface Editor {
  readonly parser: Parser;
  /** Whether `1` and `"1"` differ. */
  readonly typed: boolean;
  /** The value of a pair, for putting into another document. */
  spelledIn(text: string, pair: Pair): Spelled;
  replace(text: string, pair: Pair, value: Spelled): Ways;
  add(reach: Reach, value: Spelled): Ways;
  remove(reach: Reach, pair: Pair): Ways;
  /** Why a value cannot be kept apart from the text around it. */
  flawIn?(text: string, pair: Pair): string | undefined;
}

export const lineStartOf = (text: string, offset: number): number =>
  offset ? text.lastIndexOf('\n', offset - 1) + 1 : 0;

/** Where the line of an offset ends, before its line end. */
export function lineEndOf(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  if (end < 0) return text.length;
  if (end > offset && text[end - 1] === '\r') return end - 1;
  return end;
}

export const indentAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(lineStartOf(text, offset), offset))?.[0] ?? '';

export const startsLine = (text: string, offset: number): boolean =>
  !text.slice(lineStartOf(text, offset), offset).trim();

/** Takes out the whole lines that a span touches. */
export function withoutLines(text: string, { start, end }: Span): Splice {
  return { start: lineStartOf(text, start), end: text.indexOf('\n', end) + 1 || text.length, text: '' };
}

/** Adds lines after the last one, and leaves the file with or without its final line end. */
export function atEnd(text: string, lines: string): Splice {
  if (!text || text.endsWith('\n')) return insertAt(text.length, `${lines}\n`);
  return insertAt(text.length, `\n${lines}`);
}

export const indented = (value: string, indent: string): string => value.replace(/\n(?=.)/g, `\n${indent}`);

/** A value's text with LF, and without so much indentation on its further lines. */
export const outdented = (value: string, width: number): string =>
  value.replaceAll('\r\n', '\n').replace(new RegExp(`\n[ \t]{0,${width}}`, 'g'), '\n');
