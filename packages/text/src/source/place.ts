import { getOrAdd } from '../collections/memo';
import { partitionPoint } from '../collections/sorted';

/** A text with the name that messages call it by. */
export interface Source {
  readonly file: string;
  readonly text: string;
}

/** A slice of a text, by offsets. `end` is the first one past it. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A place in a file. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

const lineStarts = new WeakMap<Source, number[]>();

function findLineStarts(text: string): number[] {
  const starts = [0];
  const lineEnd = /\r\n?|\n/g;
  while (lineEnd.test(text)) starts.push(lineEnd.lastIndex);
  return starts;
}

export const lineStartsOf = (source: Source): readonly number[] =>
  getOrAdd(lineStarts, source, () => findLineStarts(source.text));

export function placeOf(source: Source, offset: number): Required<Place> {
  const starts = lineStartsOf(source);
  const line = partitionPoint(starts, (start) => start <= offset) || 1;
  return { file: source.file, line, column: offset - (starts[line - 1] ?? 0) + 1 };
}

/** As `file:line`. */
export function describePlace({ file, line }: Place): string {
  return line ? `${file}:${line}` : (file ?? '');
}

/** Where each `word` starts in a text. */
export function offsetsOf(text: string, word: string): number[] {
  const offsets: number[] = [];
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) offsets.push(at);
  return offsets;
}
