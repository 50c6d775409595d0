import { causeOf, error, errorCode, getOrAdd, type Problem } from '@overmodel/text';
import { lstatSync, readFileSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { isInside } from '../paths/paths';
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
  const access = process.platform === 'win32' ? undefined : change.existing?.access;
  return access
    ? { ...change, mode: change.mode ?? access.mode, uid: change.uid ?? access.uid, gid: change.gid ?? access.gid }
    : change;
}

/** Turns a failure into the problem that ends the transaction. */
function guard(file: string, action: () => void): void {
  try {
    action();
  } catch (cause) {
    if (cause instanceof Stopped) throw cause;
    const hint = 'Fix the cause and run the command again.';
    throw new Stopped(error('write-failed', `This file cannot be written: ${causeOf(cause)}`, { file, hint }));
  }
}

/** A set of changes that are all made, or all taken back. */
export class Transaction {
  private readonly id = Math.random().toString(36).slice(2, 10);
  private readonly temporaries = new Map<FileChange, string>();
  private readonly staged = new Set<FileChange>();
  private readonly committed: FileChange[] = [];
  /** For each folder that was asked for, the outermost one that had to be made. */
  private readonly folders = new Map<string, string | undefined>();

  /** Runs `work`. If any step fails, the steps before it are undone, and the problems say what happened. */
  static run(work: (transaction: Transaction) => void): Problem[] {
    const transaction = new Transaction();
    try {
      work(transaction);
      return [];
    } catch (cause) {
      const unrestored = transaction.undo();
      if (cause instanceof Stopped) return [cause.problem, ...unrestored];
      throw cause;
    }
  }

  /** Where `stage` will put the new content: beside the file, so that the rename is atomic. */
  temporaryFor(change: FileChange): string {
    const { location } = change;
    return getOrAdd(
      this.temporaries,
      change,
      () => location.slice(0, location.lastIndexOf(sep) + 1) + temporaryName(`${this.id}-${this.temporaries.size}`),
    );
  }

  makeFolder(location: string, file: string, mode?: number): void {
    if (!this.folders.has(location)) guard(file, () => this.folders.set(location, makeFolder(location, mode)));
  }

  /** Writes the new content under its temporary name. */
  stage(change: FileChange): void {
    const { bytes, existing, file } = change;
    if (!bytes || this.staged.has(change)) return;
    if (!existing) this.makeFolder(dirname(change.location), file);
    guard(file, () => createFile(this.temporaryFor(change), bytes, attributesOf(change)));
    this.staged.add(change);
  }

  /** Puts the change in place, staging it first if need be. */
  commit(change: FileChange): void {
    const { file, bytes, location } = change;
    this.stage(change);
    guard(file, () => {
      if (!isStill(change)) {
        const hint = 'It was left as it is. Run the command again to see the edit.';
        throw new Stopped(
          error('changed-meanwhile', 'This file was changed by someone else while overmodel was running', {
            file,
            hint,
          }),
        );
      }
      if (bytes) moveFile(this.temporaryFor(change), location);
      else removeFile(location);
    });
    this.staged.delete(change);
    this.committed.push(change);
  }

  /** Stops at the first file that cannot be put back: what was committed before it, the record and backups, still covers it. */
  private undo(): Problem[] {
    for (const change of this.staged) failureOf(() => removeFile(this.temporaryFor(change)));
    for (const change of this.committed.toReversed()) {
      const cause = failureOf(() => this.restore(change));
      const hint = 'Each file is whole, old or new. Run the command again to finish.';
      if (cause)
        return [error('restore-failed', `This file could not be put back: ${cause}`, { file: change.file, hint })];
    }
    for (const [location, outermost] of [...this.folders].reverse())
      if (outermost) removeEmptyFolders(location, outermost);
    return [];
  }

  private restore(change: FileChange): void {
    const { location, file, existing, bytes } = change;
    // A folder may have been made in the place of a removed file.
    for (const [folder, outermost] of bytes ? [] : [...this.folders].reverse())
      if (outermost && isInside(location, folder)) removeEmptyFolders(folder, outermost);
    if (!isStill({ ...change, existing: bytes && { bytes } })) return;
    if (!existing) return removeFile(location);
    createFile(this.temporaryFor(change), existing.bytes, attributesOf({ location, file, bytes, existing }));
    moveFile(this.temporaryFor(change), location);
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
