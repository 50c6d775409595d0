import { resolve } from 'node:path';
import {
  applyIn,
  baseOf,
  InputWatcher,
  modelInputs,
  openWorkspace,
  resolveProject,
  SETTINGS_FILES,
  type ApplyReport,
  type Options,
  type TargetReport,
} from '@overmodel/core';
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
  /** Undoing a hand edit lets the apply that it stopped go through. */
  let drifted: readonly string[] = [];
  let written: readonly string[] = [];

  async function round(watcher: InputWatcher): Promise<void> {
    const project = resolveProject(options);
    const { cwd, apps } = project;
    const templates = apps.flatMap(({ configDir }) =>
      ['files', 'partials', ...SETTINGS_FILES].map((name) => resolve(cwd, configDir, name)),
    );
    const watchAll = (): Promise<void> =>
      watcher.watch([...modelInputs(project, options, watcher), ...templates, ...drifted]);
    await watchAll();
    const workspace = openWorkspace(options, project);
    const report = await applyIn(workspace, { prune: options.prune });
    const locationOf = ({ path }: TargetReport): string => resolve(cwd, baseOf(apps[0]), path);
    if (report.applied) written = report.targets.map(locationOf);
    drifted = report.targets.filter(({ action }) => action === 'drift').map(locationOf);
    watcher.outputs = new Set(written.filter((location) => !drifted.includes(location)));
    for (const file of workspace.sources.filesRead) watcher.sources.add(file);
    await watchAll();
    onReport(report);
  }

  return new InputWatcher(round, (problem) =>
    onReport({ ...conclude([problem]), applied: false, rules: [], targets: [] }),
  );
}
