import { join } from 'node:path';
import { joinPath } from '@overmodel/model';
import { decode, error, shellWord, type Problem } from '@overmodel/text';
import { readLeftOut } from '../git/sparse';
import { JOURNAL, parseJournal, type Journal } from '../machine/journal';
import type { Survey } from '../machine/machine';
import { STATE_DIR } from '../machine/target-path';
import { statePath, surveyorOf, type App } from '../project/app';
import { COMMITTED } from './format';

/** A target dir's `.overmodel/`, as it was read. */
export interface StateDir {
  readonly app: App;
  /** The real path of the target dir. */
  readonly root: string;
  /** What lies in it, and in its `backup/`. */
  readonly names: readonly string[];
  /** By name, those of the files that were asked for that exist. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** A sparse checkout has left the committed record out, so it was read from git. */
  readonly isSparse?: boolean;
  /** Left by a command that was killed. */
  readonly journal: Journal | undefined;
  readonly problems: readonly Problem[];
}

export const textOfState = (bytes: Uint8Array): string => decode(bytes)?.text ?? '\0';

function unreadable(app: App, name: string, cause: string): Problem {
  const hint = app.hosts
    ? 'Another user has made it there. Log in as that one, or give the app `sudo: true`.'
    : `If another user made it, take it back with: sudo chown -R "$(id -u)" ${shellWord(joinPath(app.targetDir, STATE_DIR))}`;
  return error('unreadable', `The record cannot be read: ${cause}`, {
    file: statePath(app, name),
    hint: cause.includes('EACCES') ? hint : undefined,
  });
}

/** `asked` are the names that the survey was asked for. */
export function stateDirIn(app: App, { root, state, stateNames }: Survey, asked: readonly string[]): StateDir {
  const files = new Map<string, Uint8Array>();
  const problems: Problem[] = [];
  const inGit =
    asked.includes(COMMITTED) && !state.has(COMMITTED) ? readLeftOut(join(root, STATE_DIR, COMMITTED)) : undefined;
  for (const [name, read] of inGit ? [...state, [COMMITTED, inGit] as const] : state) {
    if (read.ok) files.set(name, read.value);
    else problems.push(unreadable(app, name, read.error));
  }
  const journal = files.get(JOURNAL);
  return {
    app,
    root,
    names: stateNames,
    files,
    isSparse: inGit !== undefined,
    journal: journal && parseJournal(textOfState(journal)),
    problems,
  };
}

export function readStateDir(app: App, names: readonly string[]): StateDir {
  return stateDirIn(app, surveyorOf(app)({ state: names }), names);
}
