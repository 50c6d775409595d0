import type { FSWatcher } from 'chokidar';
import { existsSync } from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';
import { holdsRulePart, matchPart } from '@overmodel/model';
import { causeOf, error, once, type Problem } from '@overmodel/text';
import { findUpward, isInside, pathKey } from '../machine/paths';
import { STATE_DIR } from '../machine/target-path';
import { isNoTemplate } from './editor-files';

const chokidar = once((): typeof import('chokidar') => require('chokidar'));

const QUIET_MS = 100;

/** What is to be done on every change. It calls `watch` before it reads, so that no change can fall between the two. */
export type Round = (watcher: InputWatcher) => Promise<void>;

/** Whether one of two absolute paths lies in the other. The input may be a pattern of `modelDirs`. */
function overlaps(input: string, path: string): boolean {
  const names = pathKey(path).split(sep);
  return pathKey(input)
    .split(sep)
    .every((part, index) => {
      const name = names[index];
      return !name || part === name || (holdsRulePart(part) && matchPart(part, name) !== undefined);
    });
}

const isNoise = (name: string): boolean => isNoTemplate(name) || name === STATE_DIR || name === 'node_modules';

/** Runs a round now, and again whenever something that it watches has changed. Rounds never overlap. */
export class InputWatcher {
  /** Files whose changes start no round, since the round itself writes them. */
  outputs: ReadonlySet<string> = new Set();
  /** The files that values have come from, in any round. */
  readonly sources = new Set<string>();
  private watcher: FSWatcher | undefined;
  private inputs: readonly string[] = [];
  private timer: NodeJS.Timeout | undefined;
  private queue: Promise<void> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly round: Round,
    private readonly onProblem: (problem: Problem) => void,
  ) {}

  /** Resolves after the first round. */
  start(): Promise<void> {
    return (this.queue = this.queue
      .then(() => (this.closed ? undefined : this.round(this)))
      .catch((cause: unknown) => this.fail(cause)));
  }

  /** Lets a round that is under way finish. */
  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.queue;
    await this.watcher?.close();
  }

  /** Each input is watched from the folder above it, so that it is seen again after it is replaced or first made. */
  async watch(inputs: readonly string[]): Promise<void> {
    if (this.watcher && inputs.join('\0') === this.inputs.join('\0')) return;
    this.inputs = inputs;
    const roots = new Set(inputs.flatMap((input) => findUpward(dirname(input), existsSync) ?? []));
    const matters = (path: string): boolean =>
      inputs.some((input) => isInside(path, input) || (overlaps(input, path) && !isNoise(basename(path))));
    const watcher = chokidar().watch([...roots], {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (path) => !matters(resolve(path)),
    });
    watcher.on('error', (cause) => this.fail(cause));
    watcher.on('all', (event, path) => {
      // A new, empty folder changes nothing, and an apply makes those for its targets.
      if (this.closed || event === 'addDir' || this.outputs.has(resolve(path))) return;
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.start(), QUIET_MS);
    });
    await new Promise<void>((ready) => watcher.once('ready', () => ready()));
    await this.watcher?.close();
    this.watcher = watcher;
  }

  private fail(cause: unknown): void {
    this.onProblem(error('watch-failed', `Watching ran into a problem: ${causeOf(cause)}`));
  }
}
