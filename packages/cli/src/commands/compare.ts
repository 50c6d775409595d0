import type { Difference } from '@overmodel/core';
import { compare } from '@overmodel/operations';
import { labelOf, plural, printable } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { ALL_RULES_FLAGS } from '../terminal/flags';
import { formatDifference } from './effects';

function countsOf({ variables, targets }: Difference): string {
  return `${plural(variables.length, 'variable')}, ${plural(targets.length, 'target')}`;
}

export const compareCommand: Command = {
  name: 'compare',
  summary: 'Show the variables and targets that differ between two sets of rules',
  flags: ['from', 'to', ...ALL_RULES_FLAGS],
  needs: ['from', 'to'],
  manyConfigDirs: true,
  examples: [
    [
      'overmodel compare --from environment=staging --to environment=production',
      'See how production differs from staging',
    ],
  ],
  run({ options, all, on }, { paint }) {
    const report = compare({ ...options, fakeSecrets: on('fake-secrets') }, all('from'), all('to'));
    const title = paint('bold', `${labelOf(report.from)} -> ${labelOf(report.to)}: ${countsOf(report)}`);
    const skipped = (report.skippedApps ?? [])
      .map((name) => `Not compared: ${printable(name)}, since its matrix does not have both sides\n`)
      .join('');
    const said = report.ok || report.variables.length || report.targets.length;
    return {
      report,
      text: said ? `${title}\n${formatDifference(report, all('config-dir').length > 1, paint)}${skipped}` : undefined,
    };
  },
};
