import { adopt, type Mention } from '@overmodel/operations';
import { paintDiff, printable, someOf } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { OUTPUT_FLAGS, TARGET_FLAGS } from '../terminal/flags';

function listed(title: string, mentions: readonly Mention[] = []): string {
  const rows = mentions.map(({ name, lines }) => `  ${printable(name)} (line ${someOf(lines.map(String), 5)})\n`);
  return rows.length ? `${title}:\n${rows.join('')}` : '';
}

export const adoptCommand: Command = {
  name: 'adopt',
  summary: "Move a file's hand edits into its template, or make a template from a file",
  operand: 'PATH',
  flags: [...TARGET_FLAGS, 'remote', 'skip-values', ...OUTPUT_FLAGS],
  examples: [['overmodel adopt etc/nginx.conf', 'Keep an edit instead of losing it to --accept']],
  async run({ options, operand, on }, { paint }) {
    const report = await adopt(options, operand, on('skip-values') ?? false);
    const { action, path, template, diff = '' } = report;
    const said = {
      create: `Made ${template} from ${path}`,
      update: `Moved the edits of ${path} into ${template}`,
      unchanged: `${template} needs no change`,
    };
    return {
      report,
      text:
        action &&
        `${paintDiff(diff, paint)}${said[action]}\n${listed('Tagged', report.tagged)}${listed('Left as text, though the model has the value', report.untagged)}`,
    };
  },
};
