// The line around an offset, and its indentation.
import type { Span } from './place';
import { insertAt, type Splice } from './splice';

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

/** Where the first word of the line starts, of those up to this offset. */
export const firstOnLine = (text: string, offset: number): number =>
  offset - text.slice(lineStartOf(text, offset), offset).trimStart().length;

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
