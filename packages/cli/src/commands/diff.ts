import { preview } from '@overmodel/operations';
import { paintDiff, type Problem } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { APPLY_FLAGS, choicesOf } from './apply';

/** The diff of a drifted target is on stdout with the others, and need not be in its problem too. */
function withoutDiff(problem: Problem): Problem {
  if (problem.code !== 'drift') return problem;
  return { ...problem, detail: undefined };
}

export const diffCommand: Command = {
  name: 'diff',
  summary: 'Show what apply would change',
  flags: [...APPLY_FLAGS, 'exit-code'],
  examples: [
    ['overmodel diff --rule environment=production --exit-code', 'Show the changes, and exit with 1 if there are any'],
  ],
  run(given, { paint }) {
    const report = preview(given.options, { ...choicesOf(given), diffs: true });
    const diffs = report.targets.flatMap(({ diff }) => diff ?? []);
    const problems = given.on('json') ? report.problems : report.problems.map(withoutDiff);
    return {
      report: { ...report, problems },
      text: paintDiff(diffs.join(''), paint),
      outOfDate: given.on('exit-code') && diffs.length > 0,
    };
  },
};
