import { joinPath } from '@overmodel/model';
import { causeOf, error, once } from '@overmodel/text';
import type { FSWatcher } from 'chokidar';
import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { findUpward, isInside } from '../../paths/paths';
import { STATE_DIR } from '../../paths/target-path';
import type { Options } from '../../project/options';
import { resolveProject, soleApp } from '../../project/project';
import { conclude, type Report } from '../../report/report';
import { isNoTemplate, SETTINGS_FILES } from '../../templates/config-dir';
import { openWorkspace } from '../../workspace/workspace';
import { applyIn, type ApplyReport } from './apply';

export interface WatchOptions extends Options {
  readonly prune?: boolean;
}

const chokidar = once((): typeof import('chokidar') => require('chokidar'));

const QUIET_MS = 100;

/** Applies now, and again whenever something that the last apply read has changed. */
export class Watcher {
  private watcher: FSWatcher | undefined;
  private inputs: readonly string[] = [];
  private sources: readonly string[] = [];
  /** Undoing a hand edit lets the apply that it stopped go through. */
  private drifted: readonly string[] = [];
  private outputs: ReadonlySet<string> = new Set();
  private timer: NodeJS.Timeout | undefined;
  private queue: Promise<void> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly options: WatchOptions,
    private readonly onReport: (report: ApplyReport) => void,
  ) {}

  /** What is wrong with the settings, before anything is watched. */
  checkSettings(): Report {
    return conclude(openWorkspace(this.options).problems);
  }

  /** Resolves after the first apply. */
  start(): Promise<void> {
    return this.enqueue();
  }

  /** Lets an apply that is under way finish. */
  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.queue;
    await this.watcher?.close();
  }

  private enqueue(): Promise<void> {
    return (this.queue = this.queue.then(() => this.applyOnce()).catch((cause: unknown) => this.fail(cause)));
  }

  private fail(cause: unknown): void {
    this.onReport({
      ...conclude([error('watch-failed', `Watching ran into a problem: ${causeOf(cause)}`)]),
      applied: false,
      rules: [],
      targets: [],
    });
  }

  private async applyOnce(): Promise<void> {
    if (this.closed) return;
    const project = resolveProject(this.options);
    const { cwd, modelDirs, apps, projectFile = 'overmodel.yaml' } = project;
    const { targetDir } = soleApp(project);
    const given = [
      ...modelDirs,
      ...apps.flatMap(({ configDir }) =>
        ['files', 'partials', ...SETTINGS_FILES].map((name) => joinPath(configDir, name)),
      ),
      projectFile,
    ];
    const inputs = (): string[] =>
      [...given, ...(this.options.identityFiles ?? []), ...this.sources, ...this.drifted].map((path) =>
        resolve(cwd, path),
      );
    // Watching starts before reading, so that no change can fall between the two.
    await this.watch(inputs());
    const workspace = openWorkspace(this.options, project);
    const report = await applyIn(workspace, { prune: this.options.prune });
    if (report.applied) this.outputs = new Set(report.targets.map(({ path }) => resolve(cwd, targetDir, path)));
    this.drifted = report.targets.flatMap(({ action, path }) =>
      action === 'drift' ? resolve(cwd, targetDir, path) : [],
    );
    this.sources = [...new Set([...this.sources, ...workspace.sources.filesRead])];
    await this.watch(inputs());
    this.onReport(report);
  }

  /** Each input is watched from the folder above it, so that it is seen again after it is replaced or first made. */
  private async watch(inputs: readonly string[]): Promise<void> {
    if (this.watcher && inputs.join('\0') === this.inputs.join('\0')) return;
    this.inputs = inputs;
    const leadsToInput = (path: string): boolean => inputs.some((input) => isInside(path, input));
    const isInput = (path: string): boolean => inputs.some((input) => isInside(input, path));
    const isNoise = (path: string): boolean =>
      isNoTemplate(basename(path)) || basename(path) === STATE_DIR || basename(path) === 'node_modules';
    const roots = new Set(inputs.flatMap((input) => findUpward(dirname(input), existsSync) ?? []));
    const watcher = chokidar().watch([...roots], {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (path) => !leadsToInput(resolve(path)) && (!isInput(resolve(path)) || isNoise(path)),
    });
    watcher.on('error', (cause) => this.fail(cause));
    watcher.on('all', (event, path) => {
      // A new, empty folder changes nothing, and an apply makes those for its targets.
      if (
        this.closed ||
        event === 'addDir' ||
        (this.outputs.has(resolve(path)) && !this.drifted.includes(resolve(path)))
      )
        return;
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.enqueue(), QUIET_MS);
    });
    await new Promise<void>((ready) => watcher.once('ready', () => ready()));
    await this.watcher?.close();
    this.watcher = watcher;
  }
}
