// Edits of the project's own files, and what is left of one that was killed.
import { dirname, join, resolve } from 'node:path';
import { error, type Problem } from '@overmodel/text';
import type { Existing } from '../machine/access';
import { JOURNAL, type JointFile, type JointVersion } from '../machine/journal';
import { isClaim } from '../machine/lock';
import type { Instruction } from '../machine/machine';
import { realLocation, relativePath } from '../machine/paths';
import { existingFile } from '../machine/survey';
import { isTemporaryName, liesInGit } from '../machine/target-path';
import { thisMachine } from '../machine/this-machine';
import { statePath, type App } from '../project/app';
import { liesInProject, type Project } from '../project/project';
import { unfinishedEdit } from '../project/unfinished-edit';
import { hashOf } from '../record/hash';
import { readStateDir, type StateDir } from '../record/state-dir';
import type { FileChange } from './file-change';
import { withTargetLocks } from './target-lock';
import { transact } from './transaction';

interface Interrupted extends JointFile {
  readonly location: string;
  readonly file: string;
  readonly existing: Existing | undefined;
}

const copyOf = (location: string, { copy }: JointVersion): string => join(dirname(location), copy);

const holds = ({ existing }: Interrupted, version: JointVersion | undefined): boolean =>
  (existing && hashOf(existing.bytes)) === version?.hash;

/** A new content that still lies under its temporary name was never put in place, whatever the file holds by now. */
function wasReplaced(one: Interrupted): boolean {
  if (!one.new) return !one.existing;
  return !holds(one, one.old) && !existingFile(copyOf(one.location, one.new));
}

/** Nothing if that would lose what was written to the file since. */
function restoring(one: Interrupted): Instruction[] | undefined {
  const { location, existing, old } = one;
  const look: Instruction = { kind: 'expect', location, bytes: existing?.bytes };
  if (!holds(one, one.new)) return undefined;
  if (!old) return [look, { kind: 'remove', location }];
  const from = copyOf(location, old);
  return existingFile(from) && [look, { kind: 'move', location, from }];
}

function stuck(state: StateDir, files: readonly Interrupted[], blocked: Interrupted): Problem {
  const describe = (one: Interrupted): string => {
    if (!wasReplaced(one)) return `${one.file}: not changed`;
    return one.old ? `${one.file}: changed; its old content is beside it, in ${one.old.copy}` : `${one.file}: made`;
  };
  return error('unfinished-edit', 'This file was edited after a command that changed it was interrupted', {
    file: blocked.file,
    detail: files.map(describe).join('\n'),
    hint: `Finish or undo that change by hand. Then delete ${statePath(state.app, JOURNAL)}, and the .overmodel-*.tmp files beside these.`,
  });
}

/** Anyone who can commit can write a journal, so it reaches only the project's own files. */
function isOwnFile(project: Project, { root }: StateDir, one: JointFile): boolean {
  const location = realLocation(resolve(root, one.path));
  const hasOwnCopies = [one.old, one.new].every((version) => !version || isTemporaryName(version.copy));
  return hasOwnCopies && liesInProject(project, location, [root, '.']) && !liesInGit(location);
}

function interruptedFiles(project: Project, state: StateDir): Interrupted[] {
  const own = (state.journal?.together ?? []).filter((one) => isOwnFile(project, state, one));
  return own.map((one) => {
    const location = resolve(state.root, one.path);
    return {
      ...one,
      location,
      file: relativePath(realLocation(project.cwd), location),
      existing: existingFile(location),
    };
  });
}

/** An edit that had replaced all of its files stays. */
function takeBack(project: Project, state: StateDir): Problem[] {
  if (!state.journal?.together) return [];
  const files = interruptedFiles(project, state);
  const changing = state.journal.isReplacing ? files.filter((one) => one.old?.hash !== one.new?.hash) : [];
  const instructions: Instruction[] = [];
  for (const one of changing.every(wasReplaced) ? [] : changing.filter(wasReplaced).reverse()) {
    const own = restoring(one);
    if (!own) return [stuck(state, changing, one)];
    instructions.push(...own);
  }
  for (const { location, old, new: next } of files)
    for (const version of [old, next])
      if (version) instructions.push({ kind: 'remove', location: copyOf(location, version) });
  const { done, failure: failed } = thisMachine.write(instructions);
  if (!failed) return transact(thisMachine, { dirs: [{ state }], changes: [] });
  const cause = failed.kind === 'refused' ? failed.cause : 'it was changed meanwhile';
  const file = relativePath(project.cwd, instructions[done]?.location ?? state.root);
  const hint = 'Fix the cause and run the command again.';
  return [error('restore-failed', `This file could not be put back: ${cause}`, { file, hint })];
}

/** Puts back the files of an edit that was killed halfway. Call it before the project is read for another edit. */
export async function takeBackUnfinished(project: Project, apps: readonly App[]): Promise<Problem[]> {
  for (const app of apps.filter((one) => readStateDir(one, [JOURNAL]).journal?.together)) {
    // The edit may only be under way, and then the lock waits for it.
    const taken = await withTargetLocks([app], () => takeBack(project, readStateDir(app, [JOURNAL])));
    if (!taken.ok) return [taken.error];
    if (taken.value.length) return taken.value;
  }
  return [];
}

/** For a run with nothing to write. To take the lock removes the claim of one that was killed after its last write. */
export async function clearDeadClaims(app: App): Promise<void> {
  if (readStateDir(app, [JOURNAL]).names.some(isClaim)) await withTargetLocks([app], () => undefined);
}

/** Changes files of the project itself, all or none. The caller holds the lock of `app`, whose journal covers them. */
export function changeTogether(app: App, changes: readonly FileChange[]): Problem[] {
  const state = readStateDir(app, [JOURNAL]);
  const problems = [...state.problems, ...unfinishedEdit(app, state.journal)];
  return problems.length ? problems : transact(thisMachine, { dirs: [{ state, together: changes }], changes });
}
