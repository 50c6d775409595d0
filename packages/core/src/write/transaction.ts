import { lstatSync, readFileSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { causeOf, error, errorCode, getOrAdd, type Problem } from '@overmodel/text';
import type { Existing } from '../machine/access';
import {
  changeAccess,
  createFile,
  makeFolder,
  moveFile,
  overwriteFile,
  removeEmptyFolders,
  removeFile,
  temporaryName,
  type NewFile,
} from '../machine/disk';
import { isInside } from '../machine/paths';
import type { Adjustment } from '../plan/adjustments';
import { sameBytes } from '../record/hash';

/** One file to write, or with no `bytes` to remove. */
export interface FileChange extends NewFile {
  readonly location: string;
  /** What messages call it. */
  readonly file: string;
  readonly bytes: Uint8Array | undefined;
  /** What was there when the change was planned. Anything else found there now is left alone. */
  readonly existing: Existing | undefined;
  /** The file is written in place, so that it keeps its inode. Its old bytes lie in this folder meanwhile. */
  readonly keptIn?: string;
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
  private readonly adjusted: Adjustment[] = [];
  private torn: FileChange | undefined;
  /** For each folder that was asked for, the outermost one that had to be made. */
  private readonly folders = new Map<string, string | undefined>();

  /** Runs `work`. If any step fails, the steps before it are undone, and the problems say what happened. */
  static run(work: (transaction: Transaction) => void): Problem[] {
    const transaction = new Transaction();
    try {
      work(transaction);
      transaction.dropCopies(transaction.committed);
      return [];
    } catch (cause) {
      const unrestored = transaction.undo();
      if (cause instanceof Stopped) return [cause.problem, ...unrestored];
      throw cause;
    }
  }

  /** Where `stage` will put the new content: beside the file, so that the rename is atomic. */
  temporaryFor(change: FileChange): string {
    const location = change.keptIn ? change.keptIn + sep : change.location;
    return getOrAdd(
      this.temporaries,
      change,
      () => location.slice(0, location.lastIndexOf(sep) + 1) + temporaryName(`${this.id}-${this.temporaries.size}`),
    );
  }

  makeFolder(location: string, file: string, mode?: number): void {
    if (!this.folders.has(location)) guard(file, () => this.folders.set(location, makeFolder(location, mode)));
  }

  adjust(adjustment: Adjustment, file: string): void {
    const { location, access, before } = adjustment;
    if (!before) this.makeFolder(location, file);
    else this.adjusted.push(adjustment);
    if (access) guard(file, () => changeAccess(location, access));
  }

  /** Writes the new content under its temporary name, or the old one if the file is to be written in place. */
  stage(change: FileChange): void {
    const { bytes, existing, file } = change;
    if (!bytes || this.staged.has(change)) return;
    if (!existing) this.makeFolder(dirname(change.location), file);
    const [content, attributes] =
      change.keptIn && existing ? [existing.bytes, { mode: 0o600, sync: true }] : [bytes, attributesOf(change)];
    guard(file, () => createFile(this.temporaryFor(change), content, attributes));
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
      if (bytes && change.keptIn) return this.overwrite(change, bytes);
      if (bytes) moveFile(this.temporaryFor(change), location);
      else removeFile(location);
    });
    this.staged.delete(change);
    this.committed.push(change);
  }

  private overwrite(change: FileChange, bytes: Uint8Array): void {
    try {
      overwriteFile(change.location, bytes, change);
    } catch (cause) {
      // It may be half written, so it is put back whatever it holds.
      if (!isStill(change)) {
        this.staged.delete(change);
        this.committed.push(change);
        this.torn = change;
      }
      throw cause;
    }
  }

  private dropCopies(changes: readonly FileChange[]): void {
    for (const change of changes) if (change.keptIn) failureOf(() => removeFile(this.temporaryFor(change)));
  }

  /** Stops at the first file that cannot be put back: what was committed before it, the record and backups, still covers it. */
  private undo(): Problem[] {
    for (const change of this.staged) failureOf(() => removeFile(this.temporaryFor(change)));
    for (const change of this.committed.toReversed()) {
      const cause = failureOf(() => this.restore(change));
      const hint = change.keptIn
        ? `Its old content is in ${this.temporaryFor(change)}.`
        : 'Each file is whole, old or new. Run the command again to finish.';
      if (cause)
        return [error('restore-failed', `This file could not be put back: ${cause}`, { file: change.file, hint })];
    }
    this.dropCopies(this.committed);
    for (const { location, before } of this.adjusted) failureOf(() => before && changeAccess(location, before));
    for (const [location, outermost] of [...this.folders].reverse())
      if (outermost) removeEmptyFolders(location, outermost);
    return [];
  }

  private restore(change: FileChange): void {
    const { location, file, existing, bytes } = change;
    // A folder may have been made in the place of a removed file.
    for (const [folder, outermost] of bytes ? [] : [...this.folders].reverse())
      if (outermost && isInside(location, folder)) removeEmptyFolders(folder, outermost);
    if (change !== this.torn && !isStill({ ...change, existing: bytes && { bytes } })) return;
    if (!existing) return removeFile(location);
    if (change.keptIn) return overwriteFile(location, existing.bytes, existing.access ?? {});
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
