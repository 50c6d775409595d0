import type { Report } from '@overmodel/text';

/** The three highest are those of overmodel 1.0.24, which scripts rely on. */
export const EXIT = { done: 0, outOfDate: 1, usage: 253, problem: 254, noModel: 255 } as const;

export function exitCodeOf({ ok, problems }: Report, outOfDate = false): number {
  if (ok) return outOfDate ? EXIT.outOfDate : EXIT.done;
  if (problems.some(({ code }) => code === 'usage')) return EXIT.usage;
  if (problems.some(({ code }) => code === 'no-model')) return EXIT.noModel;
  return EXIT.problem;
}
