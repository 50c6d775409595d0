import type { ApplyReport } from '@overmodel/core';
import { preview } from '@overmodel/operations';
import { paintDiff, type Problem } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { APPLY_FLAGS, choicesOf } from './apply';
import { alikeOnHosts, formatLeftOut, hostsIn } from './fleet';

/** The diff of a drifted target is on stdout with the others, and need not be in its problem too. */
function withoutDiff(problem: Problem): Problem {
  if (problem.code !== 'drift') return problem;
  return { ...problem, detail: undefined };
}

/** One that several hosts share comes once, with the first one's path. */
function diffsIn(report: ApplyReport): string[] {
  const changed = report.targets.filter(({ diff }) => diff);
  return alikeOnHosts(report, changed, ({ diff, path }) => diff?.replaceAll(path, '')).map((alike) =>
    alike.length > 1 ? `On ${hostsIn(alike)}:\n${alike[0].diff}` : (alike[0].diff ?? ''),
  );
}

export const diffCommand: Command = {
  name: 'diff',
  summary: 'Show what apply would change',
  flags: [...APPLY_FLAGS, 'exit-code'],
  examples: [
    ['overmodel diff --rule environment=production', 'Show the changes for one environment'],
    ['overmodel diff --exit-code', 'Exit with 1 if there are any'],
  ],
  run(given, { paint, remark }) {
    const report = preview(given.options, { ...choicesOf(given), diffs: true });
    const diffs = diffsIn(report);
    if (report.leftOut && !given.on('json')) remark(formatLeftOut(report.leftOut).trimEnd());
    const problems = given.on('json') ? report.problems : report.problems.map(withoutDiff);
    return {
      report: { ...report, problems },
      text: paintDiff(diffs.join(''), paint),
      outOfDate: given.on('exit-code') && (diffs.length > 0 || report.test !== undefined),
    };
  },
};
