// The one way to change files, be they targets, the record, model files or templates.
import { basename, dirname, resolve, sep } from 'node:path';
import type { Problem } from '@overmodel/text';
import { JOURNAL, withoutEdit, type JointFile, type JointVersion, type Journal } from '../machine/journal';
import type { Instruction, Machine } from '../machine/machine';
import { relativePath, toSlashes } from '../machine/paths';
import { isTemporaryName, STATE_DIR } from '../machine/target-path';
import type { Adjustment } from '../plan/adjustments';
import { hashOf } from '../record/hash';
import type { StateDir } from '../record/state-dir';
import { Batch } from './batch';
import { privateStateFile, type FileChange } from './file-change';

/** What a transaction does under the lock of one target dir. That dir's journal covers it. */
export interface DirChanges {
  readonly state: StateDir;
  /** They make `.overmodel/` fit to hold the rest. */
  readonly setUp?: readonly FileChange[];
  readonly backups?: readonly FileChange[];
  /** Those of the transaction's changes that the next run can finish, whichever of them were made. */
  readonly targets?: readonly FileChange[];
  /** Contents that the targets may have until they are written. Only with these is an earlier journal settled. */
  readonly replacing?: Journal['replacing'];
  /** Those that are right only together. After a kill, `takeBackUnfinished` puts them back. */
  readonly together?: readonly FileChange[];
}

export interface Transaction {
  readonly dirs?: readonly DirChanges[];
  /** They are in place before anything else is changed. */
  readonly first?: readonly FileChange[];
  /** Each with what messages call its file. */
  readonly adjustments?: readonly (readonly [Adjustment, string])[];
  /** In the order in which they are put in place. */
  readonly changes: readonly FileChange[];
  /** For when all is done. */
  readonly tidying?: readonly Instruction[];
}

/** The temporary files of a run that was killed. */
function leftoversIn({ root, names, journal }: StateDir): string[] {
  return [...names.map((name) => `${STATE_DIR}/${name}`), ...(journal?.temporary ?? [])]
    .filter((path) => isTemporaryName(basename(path)))
    .map((path) => resolve(root, path));
}

/** One dir's journal, through the versions that a transaction gives it. */
class JournalWriter {
  private bytes: Uint8Array | undefined;
  /** For each file that changes together with others, a change that only stages its old content. */
  private readonly copies = new Map<FileChange, FileChange>();
  private journal: Journal | undefined;

  constructor(
    private readonly batch: Batch,
    private readonly dir: DirChanges,
  ) {
    this.bytes = dir.state.files.get(JOURNAL);
  }

  /** The backups are made before the journal says that the old contents may go. */
  begin(): void {
    const { batch, dir } = this;
    const { state, setUp = [], backups = [], targets = [], together = [], replacing = [] } = dir;
    // Anyone who can commit can write a journal, so it must not reach out of the target dir.
    for (const location of leftoversIn(state)) batch.tidy({ kind: 'remove', location, within: state.root });
    for (const change of setUp) batch.commit(change);
    const temporary = [...backups, ...targets, ...together].map((change) => this.pathOf(batch.temporaryFor(change)));
    const earlier = state.journal?.replacing ?? [];
    if (backups.length) this.write({ temporary, replacing: earlier });
    for (const backup of backups) {
      batch.makeFolder(dirname(backup.location), backup.file, { mode: 0o700, within: state.root });
      batch.commit(backup);
    }
    if (!targets.length && !together.length) return;
    const joint = together.length ? together.map((change) => this.jointFile(change)) : undefined;
    this.write({ temporary, replacing: [...earlier, ...replacing], together: joint });
  }

  /** Once the new contents are staged, the old ones are too. One file alone needs none, since its rename is atomic. */
  beforeRenames(): void {
    const { batch, journal, dir } = this;
    if (!journal || !dir.together || dir.together.length < 2) return;
    for (const copy of this.copies.values()) batch.stage(copy);
    this.write({ ...journal, isReplacing: true });
  }

  end(): void {
    const { batch, dir } = this;
    for (const copy of this.copies.values()) batch.tidy({ kind: 'remove', location: batch.temporaryFor(copy) });
    if (this.bytes) this.write(dir.replacing ? undefined : withoutEdit(dir.state.journal));
  }

  private pathOf(location: string): string {
    const { root } = this.dir.state;
    return location.startsWith(root + sep) ? toSlashes(location.slice(root.length + 1)) : relativePath(root, location);
  }

  private jointFile(change: FileChange): JointFile {
    const { location, file, existing, bytes } = change;
    const version = (staged: FileChange, content: Uint8Array): JointVersion => ({
      hash: hashOf(content),
      copy: basename(this.batch.temporaryFor(staged)),
    });
    const copy = { location, file, existing, bytes: existing?.bytes, sync: true };
    if (existing) this.copies.set(change, copy);
    return {
      path: this.pathOf(location),
      old: existing && version(copy, existing.bytes),
      new: bytes && version(change, bytes),
    };
  }

  private write(journal: Journal | undefined): void {
    const change = privateStateFile(this.dir.state, JOURNAL, journal && JSON.stringify(journal));
    this.batch.commit({ ...change, existing: this.bytes && { bytes: this.bytes } });
    this.bytes = change.bytes;
    this.journal = journal;
  }
}

/**
 * Makes all the changes, or none. The order is what makes a kill harmless: backups, then the journals, then every new
 * file under a temporary name, and only then the renames. The caller holds the locks.
 */
export function transact(
  machine: Machine,
  { dirs = [], first = [], adjustments = [], changes, tidying = [] }: Transaction,
): Problem[] {
  const batch = new Batch(machine);
  const journals = dirs.map((dir) => new JournalWriter(batch, dir));
  for (const journal of journals) journal.begin();
  for (const change of first) batch.commit(change);
  for (const [adjustment, file] of adjustments) batch.adjust(adjustment, file);
  for (const change of changes) if (!change.followsRemoval) batch.stage(change);
  for (const journal of journals) journal.beforeRenames();
  for (const change of changes) batch.commit(change);
  for (const journal of journals) journal.end();
  for (const change of changes) if (change.keptIn) batch.tidy({ kind: 'remove', location: batch.temporaryFor(change) });
  for (const instruction of tidying) batch.tidy(instruction);
  return batch.run();
}
