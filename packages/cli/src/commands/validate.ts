import { validate } from '@overmodel/operations';
import { lacksKey, plural } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { ALL_RULES_FLAGS } from '../terminal/flags';

export const validateCommand: Command = {
  name: 'validate',
  summary: 'Find mistakes under every combination of rules',
  flags: ALL_RULES_FLAGS,
  manyConfigDirs: true,
  examples: [
    ['overmodel validate --strict', 'Fail for a warning too'],
    ['overmodel validate --fake-secrets', 'Check a pull request without the keys to the secrets'],
  ],
  run({ options, on }, { progress }) {
    const report = validate({ ...options, fakeSecrets: on('fake-secrets'), onProgress: progress });
    const { ok, combinations, templates, skippedDirs, problems } = report;
    const needsFakes = problems.some(lacksKey) && !on('fake-secrets');
    if (!ok)
      return {
        report,
        text: needsFakes ? 'To validate without the keys, add --fake-secrets\n' : undefined,
      };
    const warnings = problems.length ? `, with ${plural(problems.length, 'warning')}` : '';
    const skipped = skippedDirs.map((dir) => `${dir} is not here, and its secrets were faked\n`).join('');
    return {
      report,
      text: `${skipped}Valid: ${plural(templates, 'template')} under ${plural(combinations, 'rule combination')}${warnings}\n`,
    };
  },
};
