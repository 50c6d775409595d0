import { causeOf, errorCode } from '@overmodel/model';
import { error, type Problem } from '@overmodel/render';
import { lstatSync, readFileSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import type { Existing } from '../plan/on-disk';
import { sameBytes } from '../record/hash';
import { createFile, makeFolder, moveFile, removeEmptyFolders, removeFile, temporaryName, type NewFile } from './disk';

/** One file to write, or with no `bytes` to remove. */
export interface FileChange extends NewFile {
  readonly location: string;
  /** What messages call it. */
  readonly file: string;
  readonly bytes: Uint8Array | undefined;
  /** What was there when the change was planned. Anything else found there now is left alone. */
  readonly existing: Existing | undefined;
}

/** A set of changes that are all made, or all taken back. */
export interface Transaction {
  /** Where `stage` will put the new content: beside the file, so that the rename is atomic. */
  temporaryFor(change: FileChange): string;
  makeFolder(location: string, file: string, mode?: number): void;
  /** Writes the new content under its temporary name. */
  stage(change: FileChange): void;
  /** Puts the change in place, staging it first if need be. */
  commit(change: FileChange): void;
}

class Stopped extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

function isStill({ location, existing }: FileChange): boolean {
  if (!existing) return lstatSync(location, { throwIfNoEntry: false }) === undefined;
  try {
    return sameBytes(readFileSync(location), existing.bytes);
  } catch (cause) {
    if (errorCode(cause) === 'ENOENT') return false;
    throw cause;
  }
}

/** An existing file keeps its mode and owner, unless the change has its own. */
function attributesOf(change: FileChange): NewFile {
  const stats = process.platform === 'win32' ? undefined : change.existing?.stats;
  return stats
    ? { ...change, mode: change.mode ?? stats.mode, uid: change.uid ?? stats.uid, gid: change.gid ?? stats.gid }
    : change;
}

/** Runs `work`. If any step fails, the steps before it are undone, and the problems say what happened. */
export function transact(work: (transaction: Transaction) => void): Problem[] {
  const run = Math.random().toString(36).slice(2, 10);
  const temporaries = new Map<FileChange, string>();
  const staged = new Set<FileChange>();
  const committed: FileChange[] = [];
  const folders = new Map<string, string | undefined>();

  function guard(file: string, action: () => void): void {
    try {
      action();
    } catch (cause) {
      if (cause instanceof Stopped) throw cause;
      throw new Stopped(
        error('write-failed', `This file cannot be written: ${causeOf(cause)}`, {
          file,
          hint: 'Fix the cause and run the command again.',
        }),
      );
    }
  }

  const transaction: Transaction = {
    temporaryFor(change) {
      if (!temporaries.has(change))
        temporaries.set(
          change,
          change.location.slice(0, change.location.lastIndexOf(sep) + 1) + temporaryName(`${run}-${temporaries.size}`),
        );
      return temporaries.get(change)!;
    },
    makeFolder(location, file, mode) {
      if (!folders.has(location)) guard(file, () => folders.set(location, makeFolder(location, mode)));
    },
    stage(change) {
      const { bytes, existing, file } = change;
      if (!bytes || staged.has(change)) return;
      if (!existing) transaction.makeFolder(dirname(change.location), file);
      guard(file, () => createFile(transaction.temporaryFor(change), bytes, attributesOf(change)));
      staged.add(change);
    },
    commit(change) {
      transaction.stage(change);
      guard(change.file, () => {
        if (!isStill(change)) {
          const hint = 'It was left as it is. Run the command again to see the edit.';
          throw new Stopped(
            error('changed-meanwhile', 'This file was changed by someone else while overmodel was running', {
              file: change.file,
              hint,
            }),
          );
        }
        if (change.bytes) moveFile(transaction.temporaryFor(change), change.location);
        else removeFile(change.location);
      });
      staged.delete(change);
      committed.push(change);
    },
  };

  /** Stops at the first file that cannot be put back: what was committed before it, the record and backups, still covers it. */
  function undo(): Problem[] {
    for (const change of staged) failureOf(() => removeFile(transaction.temporaryFor(change)));
    for (const change of committed.reverse()) {
      const { location, file, existing, bytes } = change;
      const failure = failureOf(() => {
        if (!isStill({ ...change, existing: bytes && { bytes } })) return;
        if (!existing) return removeFile(location);
        createFile(transaction.temporaryFor(change), existing.bytes, attributesOf({ location, file, bytes, existing }));
        moveFile(transaction.temporaryFor(change), location);
      });
      if (failure)
        return [
          error('restore-failed', `This file could not be put back: ${failure}`, {
            file,
            hint: 'Each file is whole, old or new. Run the command again to finish.',
          }),
        ];
    }
    for (const [location, outermost] of [...folders].reverse()) if (outermost) removeEmptyFolders(location, outermost);
    return [];
  }

  try {
    work(transaction);
    return [];
  } catch (cause) {
    const unrestored = undo();
    if (cause instanceof Stopped) return [cause.problem, ...unrestored];
    throw cause;
  }
}

function failureOf(action: () => void): string | undefined {
  try {
    action();
    return undefined;
  } catch (cause) {
    return causeOf(cause);
  }
}
