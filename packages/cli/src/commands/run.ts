import { openWorkspace } from '@overmodel/core';
import { environmentFor, runProgram, watchAndRun } from '@overmodel/operations';
import { conclude } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { EXIT, exitCodeOf } from '../terminal/exit-codes';
import { MODEL_FLAGS } from '../terminal/flags';

export const runCommand: Command = {
  name: 'run',
  summary: 'Run a program with the variables in its environment',
  operand: 'COMMAND...',
  startsProgram: true,
  flags: [...MODEL_FLAGS, 'config-dir', 'watch', 'redact'],
  examples: [
    ['overmodel run --rule environment=test -- npm start', 'Start an application that reads DB_HOST for db.host'],
    ['overmodel run --redact -- ./deploy.sh', 'Keep secrets out of a CI log'],
  ],
  async run({ options: given, operands, notices, on }, { show, remark, outlets }) {
    const options = { ...given, redactTo: on('redact') ? outlets() : undefined };
    if (on('watch')) {
      const stopped = new Promise<NodeJS.Signals>((resolve) =>
        (['SIGINT', 'SIGTERM', 'SIGHUP'] as const).forEach((signal) => process.on(signal, resolve)),
      );
      let exit: number = EXIT.done;
      const watch = watchAndRun(options, operands, {
        onReport: (report) => (show({ report }), (exit = exitCodeOf(report))),
        onRemark: remark,
      });
      const usable = await watch.ready;
      await watch.close(usable ? await stopped : 'SIGTERM');
      return { report: conclude([]), exit: usable ? EXIT.done : exit };
    }
    const { report, ...launch } = environmentFor(openWorkspace(options), notices);
    if (!report.ok) return { report };
    show({ report });
    const ending = await runProgram(options, operands, launch);
    return ending.ok ? { report: conclude([]), exit: ending.value } : { report: conclude([ending.error]) };
  },
};
