import { resolve } from 'node:path';
import { applyIn, baseOf, InputWatcher, openWorkspace, type ApplyReport, type Options } from '@overmodel/core';
import { conclude, type Report } from '@overmodel/text';

export interface WatchOptions extends Options {
  readonly prune?: boolean;
}

/** What is wrong with the settings, before anything is watched. */
export function checkSettings(options: Options): Report {
  return conclude(openWorkspace(options).problems);
}

/** Once started, it applies, and applies again whenever something that the last apply read has changed. */
export function watchAndApply(options: WatchOptions, onReport: (report: ApplyReport) => void): InputWatcher {
  async function round(watcher: InputWatcher): Promise<void> {
    const workspace = openWorkspace(options);
    const { cwd, apps, inputs } = workspace.project;
    const report = await applyIn(workspace, { prune: options.prune });
    // Undoing a hand edit lets the apply that it stopped go through.
    const drifted = report.targets.filter(({ action, host }) => action === 'drift' && !host);
    await watcher.watch(
      inputs,
      drifted.map(({ path }) => resolve(cwd, baseOf(apps[0]), path)),
    );
    onReport(report);
  }

  return new InputWatcher(round, (problem) =>
    onReport({ ...conclude([problem]), applied: false, rules: [], targets: [] }),
  );
}
