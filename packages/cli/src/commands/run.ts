import { conclude, environmentFor, runProgram } from '@overmodel/core';
import type { Command } from '../terminal/command';
import { MODEL_FLAGS } from '../terminal/flags';

export const runCommand: Command = {
  name: 'run',
  summary: 'Run a program with the variables in its environment',
  operand: 'COMMAND...',
  startsProgram: true,
  flags: [...MODEL_FLAGS, 'config-dir'],
  examples: [
    ['overmodel run --rule environment=test -- npm start', 'Start an application that reads DB_HOST for db.host'],
  ],
  async run({ options, operands, notices }, { show }) {
    const { report, variables } = environmentFor(options, notices);
    if (!report.ok) return { report };
    show({ report });
    const ending = await runProgram(options, operands, variables);
    return ending.ok ? { report: conclude([]), exit: ending.value } : { report: conclude([ending.error]) };
  },
};
