import type { ChangeObject } from 'diff';
import { once } from '../collections/memo';

const jsDiff = once((): typeof import('diff') => require('diff'));

/** Items `from` to `to` of the old list became `start` to `end` of the new one. */
export interface Change {
  readonly from: number;
  readonly to: number;
  readonly start: number;
  readonly end: number;
}

/** Past this many edits the search takes too long, and everything between the first and last is one change. */
const MOST_EDITS = 3000;
const CONTEXT = 3;

/** Each with its line end. */
export function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export function changesBetween(before: readonly string[], after: readonly string[]): Change[] {
  let from = 0;
  let to = before.length;
  let end = after.length;
  while (from < to && from < end && before[from] === after[from]) from++;
  while (to > from && end > from && before[to - 1] === after[end - 1]) [to, end] = [to - 1, end - 1];
  if (to === from && end === from) return [];
  const middle = { from, to, start: from, end };
  const onlyAddsOrRemoves = to === from || end === from;
  if (onlyAddsOrRemoves) return [middle];
  const runs = jsDiff().diffArrays(before.slice(from, to), after.slice(from, end), { maxEditLength: MOST_EDITS });
  if (!runs) return [middle];
  return changesOfRuns(runs, from);
}

/** Lines that are removed and lines that are added at one place make one change. The runs start at line `first`. */
function changesOfRuns(runs: readonly ChangeObject<unknown>[], first: number): Change[] {
  const changes: Change[] = [];
  let [old, now] = [first, first];
  for (const { added, removed, count } of runs) {
    const last = changes.at(-1);
    const joins = (added || removed) && last?.to === old && last.end === now;
    const opening = (joins && changes.pop()) || { from: old, start: now };
    if (!added) old += count;
    if (!removed) now += count;
    if (added || removed) changes.push({ ...opening, to: old, end: now });
  }
  return changes;
}

/** As the header of a hunk has it. An empty range is named by the line before it. */
function range(start: number, length: number): string {
  if (length === 0) return `${start},0`;
  if (length === 1) return `${start + 1}`;
  return `${start + 1},${length}`;
}

/** The hunks of a unified diff. The two functions give the lines as they may be shown. */
export function formatHunks(
  changes: readonly Change[],
  afterLength: number,
  oldLine: (index: number) => string,
  newLine: (index: number, unchanged: number | undefined) => string,
): string {
  const row = (sign: string, line: string): string =>
    sign + (line.endsWith('\n') ? line : `${line}\n\\ No newline at end of file\n`);
  let text = '';
  for (let next = 0, first; (first = changes[next]);) {
    const lead = Math.min(CONTEXT, first.start);
    let [old, now] = [first.from - lead, first.start - lead];
    let body = '';
    const context = (until: number): void => {
      while (now < until) body += row(' ', newLine(now++, old++));
    };
    for (let change; (change = changes[next]) && change.start - now <= 2 * CONTEXT; next++) {
      const { to, start, end } = change;
      context(start);
      while (old < to) body += row('-', oldLine(old++));
      while (now < end) body += row('+', newLine(now++, undefined));
    }
    context(Math.min(afterLength, now + CONTEXT));
    text += `@@ -${range(first.from - lead, old - first.from + lead)} +${range(first.start - lead, now - first.start + lead)} @@\n${body}`;
  }
  return text;
}

export const indexes = (start: number, end: number): number[] =>
  Array.from({ length: end - start }, (_, offset) => start + offset);

/** What a line is about, in most config formats. */
export const firstWord = (line: string): string | undefined => /[\w.-]*\w/.exec(line.slice(0, 200))?.[0];
