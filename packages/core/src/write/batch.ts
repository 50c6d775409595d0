import { basename, dirname, sep } from 'node:path';
import { error, getOrAdd, type Problem } from '@overmodel/text';
import type { Access } from '../machine/access';
import type { Instruction, Machine, NewFile, Written } from '../machine/machine';
import { isInside } from '../machine/paths';
import { STATE_DIR, temporaryName } from '../machine/target-path';
import type { Adjustment } from '../plan/adjustments';
import type { FileChange } from './file-change';
import { writeProblem } from './write-problem';

/** An instruction, with what it is for. */
interface Entry {
  readonly instruction: Instruction;
  /** What a message calls the file, if it fails. */
  readonly file: string;
  /** It writes the new content of this change, under a temporary name. */
  readonly stages?: FileChange;
  /** It puts this change in place. */
  readonly places?: FileChange;
  /** It sets a mode or an owner, and this was there before. */
  readonly accessBefore?: Access;
}

/** An existing file keeps its mode and owner, unless the change has its own. */
function attributesOf(
  { existing, mode, uid, gid, executable, sync, copyOf }: FileChange,
  { hasOwners }: Machine,
): NewFile {
  const kept = hasOwners ? existing?.access : undefined;
  // Root may have made it in a user's checkout. If all can read it, nobody loses by a new owner.
  const ownerMayPass =
    kept?.uid === 0 && (kept.mode & (mode ?? kept.mode) & 0o004) !== 0 && uid === undefined && gid === undefined;
  return {
    mode: mode ?? kept?.mode,
    uid: uid ?? kept?.uid,
    gid: gid ?? kept?.gid,
    executable,
    sync,
    copyOf,
    ownerMayPass,
  };
}

/** Gathers changes as instructions. `run` hands them to the machine at once, and takes them back if one fails. */
export class Batch {
  private readonly id = Math.random().toString(36).slice(2, 10);
  private readonly entries: Entry[] = [];
  private readonly temporaries = new Map<FileChange, string>();
  private readonly staged = new Set<FileChange>();
  private readonly folders = new Set<string>();

  constructor(private readonly machine: Machine) {}

  /** Where `stage` puts the new content: beside the file, so that the rename is atomic. */
  temporaryFor(change: FileChange): string {
    return getOrAdd(this.temporaries, change, () => {
      const location = change.keptIn ? change.keptIn + sep : change.location;
      return location.slice(0, location.lastIndexOf(sep) + 1) + temporaryName(`${this.id}-${this.temporaries.size}`);
    });
  }

  makeFolder(location: string, file: string, how?: { readonly mode: number; readonly within: string }): void {
    if (!this.folders.has(location))
      this.entries.push({ instruction: { kind: 'make-folder', location, ...how }, file });
    this.folders.add(location);
  }

  adjust({ location, access, before }: Adjustment, file: string): void {
    if (!before) this.makeFolder(location, file);
    if (access)
      this.entries.push({ instruction: { kind: 'set-access', location, access }, file, accessBefore: before });
  }

  /** Writes the new content under its temporary name, or the old one if the file is to be written in place. */
  stage(change: FileChange): void {
    const { bytes, existing, file, keptIn } = change;
    if (!bytes || this.staged.has(change)) return;
    this.staged.add(change);
    if (!existing) this.makeFolder(dirname(change.location), file);
    const location = this.temporaryFor(change);
    const instruction: Instruction =
      keptIn && existing
        ? {
            kind: 'create',
            location,
            bytes: existing.bytes,
            attributes: { mode: 0o600, sync: true, copyOf: existing.access },
          }
        : { kind: 'create', location, bytes, attributes: attributesOf(change, this.machine) };
    this.entries.push({ instruction, file, stages: change });
  }

  /** Puts the change in place after one more look at the file, staging it first if need be. */
  commit(change: FileChange): void {
    const { file, location, existing } = change;
    this.stage(change);
    for (const instruction of change.clearing ?? []) this.tidy(instruction);
    this.entries.push(
      { instruction: { kind: 'expect', location, bytes: existing?.bytes }, file },
      { instruction: this.placing(change), file, places: change },
    );
    if (change.syncsFolder) this.tidy({ kind: 'sync-folder', location: dirname(location) });
  }

  /** Something that may fail, and is not taken back. */
  tidy(instruction: Instruction): void {
    this.entries.push({ instruction: { ...instruction, mayFail: true }, file: '' });
  }

  run(): Problem[] {
    const {
      done,
      failure: failed,
      madeFolders,
    } = this.machine.write(this.entries.map(({ instruction }) => instruction));
    const stopped = this.entries[done];
    return failed && stopped ? [writeProblem(stopped, failed), ...this.undo(done, madeFolders)] : [];
  }

  private placing(change: FileChange): Instruction {
    const { location, bytes, existing, keptIn, mode, uid, gid } = change;
    if (!bytes) return { kind: 'remove', location };
    if (keptIn) return { kind: 'overwrite', location, bytes, access: { mode, uid, gid } };
    return { kind: 'move', location, from: this.temporaryFor(change), replaces: existing?.bytes };
  }

  /** Stops at the first file that cannot be put back: what was placed before it, the record and backups, still covers it. */
  private undo(done: number, madeFolders: Written['madeFolders']): Problem[] {
    const carriedOut = this.entries.slice(0, done);
    const torn = this.tornAt(done);
    const placed = new Set([...carriedOut.map(({ places }) => places), torn].filter((change) => change !== undefined));
    const emptied = [...madeFolders]
      .reverse()
      .map(([location, outermost]): Instruction => ({ kind: 'remove-empty', location, outermost }));
    const removal = (change: FileChange): Instruction => ({ kind: 'remove', location: this.temporaryFor(change) });

    this.attempt([...this.staged].filter((change) => !placed.has(change)).map(removal));
    const unrestored = this.restoreAll(
      [...placed].reverse().map((change) => [change, this.restoring(change, change === torn, emptied)]),
    );
    if (unrestored) return [unrestored];
    this.attempt([
      ...[...placed].filter(({ keptIn }) => keptIn).map(removal),
      ...carriedOut.flatMap(({ instruction: { location }, accessBefore: access }): Instruction | [] =>
        access ? { kind: 'set-access', location, access } : [],
      ),
      ...emptied,
    ]);
    return [];
  }

  private attempt(instructions: readonly Instruction[]): void {
    this.machine.write(instructions.map((instruction) => ({ ...instruction, mayFail: true })));
  }

  /** A write in place that failed may be half done. */
  private tornAt(index: number): FileChange | undefined {
    const change = this.entries[index]?.places;
    if (!change?.keptIn) return undefined;
    const { failure: differs } = this.machine.write([
      { kind: 'expect', location: change.location, bytes: change.existing?.bytes },
    ]);
    return differs && change;
  }

  /** A file that someone has edited since it was placed is spared. A torn one is put back whatever it holds. */
  private restoring(change: FileChange, isTorn: boolean, emptied: readonly Instruction[]): Instruction[] {
    const { location, file, existing, bytes, keptIn } = change;
    // A folder may have been made in the place of a removed file.
    const first = bytes ? [] : emptied.filter((folder) => isInside(location, folder.location));
    if (!isTorn) first.push({ kind: 'expect', location, bytes });
    if (!existing) return [...first, { kind: 'remove', location }];
    if (keptIn)
      return [...first, { kind: 'overwrite', location, bytes: existing.bytes, access: existing.access ?? {} }];
    const from = this.temporaryFor(change);
    const attributes = attributesOf({ location, file, bytes, existing }, this.machine);
    return [
      ...first,
      { kind: 'create', location: from, bytes: existing.bytes, attributes },
      { kind: 'move', location, from },
    ];
  }

  private restoreAll(restorations: readonly (readonly [FileChange, readonly Instruction[]])[]): Problem | undefined {
    let left = restorations.flatMap(([change, instructions]) =>
      instructions.map((instruction) => ({ change, instruction })),
    );
    for (;;) {
      const { done, failure: failed } = this.machine.write(left.map(({ instruction }) => instruction));
      const change = left[done]?.change;
      if (!failed || !change) return undefined;
      if (failed.kind === 'refused') return this.notRestored(change, failed.cause);
      left = left.slice(done).filter((one) => one.change !== change);
    }
  }

  private notRestored(change: FileChange, cause: string): Problem {
    const hint = change.keptIn
      ? `Its old content is in ${STATE_DIR}/${basename(this.temporaryFor(change))}, in the target dir.`
      : 'Each file is whole, old or new. Run the command again to finish.';
    return error('restore-failed', `This file could not be put back: ${cause}`, { file: change.file, hint });
  }
}
