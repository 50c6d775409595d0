import { init, STARTER_TARGET } from '@overmodel/operations';
import type { Command } from '../terminal/command';
import { OUTPUT_FLAGS } from '../terminal/flags';

export const initCommand: Command = {
  name: 'init',
  summary: 'Make a starter project',
  operand: '[DIR]',
  flags: OUTPUT_FLAGS,
  examples: [['overmodel init && overmodel apply', 'Start from a small project that works']],
  async run({ operands: [dir = '.'] }) {
    const report = await init(dir);
    const created = report.created.map((file) => `created  ${file}\n`).join('');
    return { report, text: report.ok ? `${created}Next, \`overmodel apply\` writes ${STARTER_TARGET}.\n` : undefined };
  },
};
