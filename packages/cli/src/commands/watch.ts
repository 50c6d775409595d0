import { Watcher } from '../operations/watch';
import { openWorkspace } from '../project/workspace';
import { conclude } from '../report';
import { EXIT, exitCodeOf } from '../terminal/exit-codes';
import { OUTPUT_FLAGS, TARGET_FLAGS } from '../terminal/flags';
import { formatApply } from './apply';
import type { Command } from './command';

export const watchCommand: Command = {
  name: 'watch',
  summary: 'Apply again on every change to the model, the templates or the settings',
  flags: [...TARGET_FLAGS, 'prune', ...OUTPUT_FLAGS],
  examples: [
    ['overmodel watch --rule environment=test --rule developer=jimmy', 'Keep the files current while you work'],
  ],
  async run({ options, on }, { paint, show, remark }) {
    const start = conclude(openWorkspace(options).problems);
    if (exitCodeOf(start) === EXIT.noModel) return { report: start };
    const stopped = new Promise<number>((resolve) =>
      ['SIGINT', 'SIGTERM'].forEach((signal) => process.once(signal, () => resolve(EXIT.done))),
    );
    let exit: number = EXIT.done;
    const watcher = new Watcher({ ...options, prune: on('prune') }, (report) => {
      show({ report, text: formatApply(report, paint) });
      exit = exitCodeOf(report);
    });
    await watcher.start();
    // No change to a file can mend the command line.
    if (exit !== EXIT.usage) {
      remark('Watching for changes. Press Ctrl-C to stop.');
      exit = await stopped;
    }
    await watcher.close();
    return { report: conclude([]), exit };
  },
};
