import { checkSettings, watchAndApply } from '@overmodel/operations';
import { conclude } from '@overmodel/text';
import type { Command } from '../terminal/command';
import { EXIT, exitCodeOf } from '../terminal/exit-codes';
import { OUTPUT_FLAGS, TARGET_FLAGS } from '../terminal/flags';
import { formatApply } from './apply';

export const watchCommand: Command = {
  name: 'watch',
  summary: 'Apply again on every change to the model, the templates or the settings',
  flags: [...TARGET_FLAGS, 'prune', ...OUTPUT_FLAGS],
  examples: [
    ['overmodel watch --rule environment=test --rule developer=jimmy', 'Keep the files current while you work'],
  ],
  async run({ options, on }, { paint, show, remark }) {
    let exit: number = EXIT.done;
    const watcher = watchAndApply({ ...options, prune: on('prune') }, (report) => {
      show({ report, text: formatApply(report, paint) });
      exit = exitCodeOf(report);
    });
    const settings = checkSettings(options);
    if (exitCodeOf(settings) === EXIT.noModel) return { report: settings };
    const stopped = new Promise<number>((resolve) =>
      ['SIGINT', 'SIGTERM'].forEach((signal) => process.once(signal, () => resolve(EXIT.done))),
    );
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
