import type { Place } from './problem';

/** A text with the name that messages call it by. */
export interface Source {
  readonly file: string;
  readonly text: string;
}

const lineStarts = new WeakMap<Source, number[]>();

export function placeOf(source: Source, offset: number): Required<Place> {
  let starts = lineStarts.get(source);
  if (!starts) {
    starts = [0];
    const lineEnd = /\r\n?|\n/g;
    while (lineEnd.test(source.text)) starts.push(lineEnd.lastIndex);
    lineStarts.set(source, starts);
  }
  const line = Math.max(
    1,
    partitionPoint(starts, (start) => start <= offset),
  );
  return { file: source.file, line, column: offset - starts[line - 1]! + 1 };
}

/** How many items at the front of a sorted list pass the test. */
export function partitionPoint<T>(items: readonly T[], passes: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(items[middle]!)) low = middle + 1;
    else high = middle;
  }
  return low;
}
