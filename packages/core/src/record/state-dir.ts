import { decode, error, type Problem } from '@overmodel/text';
import { JOURNAL, parseJournal, type Journal } from '../machine/journal';
import type { Survey } from '../machine/machine';
import { statePath, surveyorOf, type App } from '../project/app';

/** A target dir's `.overmodel/`, as it was read. */
export interface StateDir {
  readonly app: App;
  /** The real path of the target dir. */
  readonly root: string;
  /** What lies in it, and in its `backup/`. */
  readonly names: readonly string[];
  /** By name, those of the files that were asked for that exist. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** Left by a command that was killed. */
  readonly journal: Journal | undefined;
  readonly problems: readonly Problem[];
}

export const textOfState = (bytes: Uint8Array): string => decode(bytes)?.text ?? '\0';

export function stateDirIn(app: App, { root, state, stateNames }: Survey): StateDir {
  const files = new Map<string, Uint8Array>();
  const problems: Problem[] = [];
  for (const [name, read] of state) {
    if (read.ok) files.set(name, read.value);
    else problems.push(error('unreadable', `The record cannot be read: ${read.error}`, { file: statePath(app, name) }));
  }
  const journal = files.get(JOURNAL);
  return { app, root, names: stateNames, files, journal: journal && parseJournal(textOfState(journal)), problems };
}

export function readStateDir(app: App, names: readonly string[]): StateDir {
  return stateDirIn(app, surveyorOf(app)({ state: names }));
}
