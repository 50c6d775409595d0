import { changesBetween } from './line-diff';

/**
 * `base` with the changes of both sides, or nothing if they touch the same lines. Changes on adjacent lines merge,
 * where diff3 and the libraries that follow it see a conflict.
 */
export function mergeLines(
  base: readonly string[],
  ours: readonly string[],
  theirs: readonly string[],
): string[] | undefined {
  const changes = [ours, theirs]
    .flatMap((side) =>
      changesBetween(base, side).map(({ from, to, start, end }) => ({ from, to, lines: side.slice(start, end) })),
    )
    .sort((a, b) => a.from - b.from || a.to - b.to);
  const merged: string[][] = [];
  let done = 0;
  for (const [index, { from, to, lines }] of changes.entries()) {
    const previous = changes[index - 1];
    if (previous?.from === from && previous.to === to && previous.lines.join('') === lines.join('')) continue;
    if (from < done) return undefined;
    merged.push(base.slice(done, from), lines);
    done = to;
  }
  return [...merged, base.slice(done)].flat();
}
