import type { FSWatcher } from 'chokidar';
import { resolve } from 'node:path';
import { causeOf, error, once, type Problem } from '@overmodel/text';
import type { Inputs } from './inputs';
import { WatchedPaths } from './watched-paths';

const chokidar = once((): typeof import('chokidar') => require('chokidar'));

const QUIET_MS = 100;

/** What is to be done on every change. It calls `watch` with what it has read, before it reports. */
type Round = (watcher: InputWatcher) => Promise<void>;

/** Runs a round now, and again whenever something that it watches has changed. Rounds never overlap. */
export class InputWatcher {
  private watcher: FSWatcher | undefined;
  private watched: WatchedPaths | undefined;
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

  /** `others` are absolute paths that matter though they are no inputs. */
  async watch(inputs: Inputs, others: readonly string[] = []): Promise<void> {
    const watched = new WatchedPaths(inputs, others);
    if (watched.equals(this.watched)) return;
    const watcher = chokidar().watch(watched.roots, {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      ignored: (path) => !watched.includes(resolve(path)),
    });
    watcher.on('error', (cause) => this.fail(cause));
    watcher.on('all', (event, path) => watched.isChangedBy(event, resolve(path)) && this.schedule());
    await new Promise<void>((ready) => watcher.once('ready', () => ready()));
    await this.watcher?.close();
    [this.watcher, this.watched] = [watcher, watched];
    // What was read before it was watched may have changed in between.
    if (inputs.haveChanged()) this.schedule();
  }

  private schedule(): void {
    clearTimeout(this.timer);
    if (!this.closed) this.timer = setTimeout(() => void this.start(), QUIET_MS);
  }

  private fail(cause: unknown): void {
    this.onProblem(error('watch-failed', `Watching ran into a problem: ${causeOf(cause)}`));
  }
}
