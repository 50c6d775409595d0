import { environmentFor, runProgram } from '../operations/run';
import { openWorkspace } from '../project/workspace';
import { conclude } from '../report';
import { MODEL_FLAGS } from '../terminal/flags';
import type { Command } from './command';

export const runCommand: Command = {
  name: 'run',
  summary: 'Run a program with the variables in its environment',
  operand: 'COMMAND...',
  flags: [...MODEL_FLAGS, 'config-dir'],
  examples: [
    ['overmodel run --rule environment=test -- npm start', 'Start an application that reads DB_HOST for db.host'],
  ],
  async run({ options, operands }, { show }) {
    const workspace = openWorkspace(options);
    const { report, variables } = environmentFor(workspace);
    if (!report.ok) return { report };
    show({ report });
    const ending = await runProgram(workspace.project, operands, variables);
    if ('message' in ending) return { report: conclude([ending]) };
    return { report: conclude([]), exit: 'signal' in ending ? ending.signal : ending.code };
  },
};
