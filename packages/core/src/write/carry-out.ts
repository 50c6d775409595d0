import { joinPath } from '@overmodel/model';
import { asBuffer, type Problem } from '@overmodel/text';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import type { GitView } from '../observe/git-view';
import { isInside, toSlashes } from '../paths/paths';
import { STATE_DIR } from '../paths/target-path';
import { isBackedUp, isWritten, type Plan, type Step } from '../plan/plan';
import { COMMITTED, haveSameEntries, LOCAL } from '../record/format';
import { hashOf, sameBytes } from '../record/hash';
import { JOURNAL, type Journal } from '../record/journal';
import { statePath } from '../record/record';
import { isTemporaryName, removeEmptyFolders, removeFile, syncFolder } from './disk';
import { recordAfter } from './record-after';
import { sharingTest } from './sharing';
import { Transaction, type FileChange } from './transaction';

const GIT_FILES = {
  '.gitignore': `*\n!.gitignore\n!.gitattributes\n!${COMMITTED}\n`,
  '.gitattributes': `${COMMITTED} merge=union\n`,
};

export interface CarriedOut {
  /** The folder that holds this run's backups, if it made any. */
  readonly backupDir: string | undefined;
  readonly problems: readonly Problem[];
}

/** A file in the target dir's `.overmodel/`. */
function stateFile(
  { root, output }: Plan,
  name: string,
  content: string | Uint8Array,
  before?: Uint8Array,
): FileChange {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  return {
    location: join(root, STATE_DIR, name),
    file: statePath(output.app, name),
    bytes,
    existing: before && { bytes: before },
  };
}

function targetChange({ output }: Plan, { location, shown, target, existing, access }: Step): FileChange {
  const file = joinPath(output.app.targetDir, shown);
  return { location, file, bytes: target?.bytes, existing, executable: target?.template.executable, ...access };
}

/** The parts of the record that the plan changes. */
function recordChanges(plan: Plan, git: GitView): { local: FileChange[]; committed: FileChange[] } {
  const { localBytes, committedBytes } = plan.record;
  const { local, committed } = recordAfter(plan, sharingTest(plan, git));
  const sameLocal = localBytes && sameBytes(localBytes, Buffer.from(local));
  const sameCommitted = committedBytes && haveSameEntries(asBuffer(committedBytes).toString(), committed);
  return {
    local: sameLocal ? [] : [{ ...stateFile(plan, LOCAL, local, localBytes), mode: 0o600, sync: true }],
    committed: sameCommitted ? [] : [stateFile(plan, COMMITTED, committed, committedBytes)],
  };
}

function backupOf(plan: Plan, folder: string, { path, shown, existing }: Step): FileChange[] {
  const file = statePath(plan.output.app, `${folder}/${shown}`);
  return existing ? [{ ...stateFile(plan, `${folder}/${path}`, existing.bytes), file, mode: 0o600, sync: true }] : [];
}

/**
 * Writes a plan and its record. The order is what makes a kill harmless: backups, then the journal, then every new
 * file under a temporary name, then the new hashes, and only then the renames. The caller holds the lock.
 */
export function carryOut(plan: Plan, git: GitView, alongside: readonly FileChange[] = []): CarriedOut {
  const {
    root,
    record,
    output: { app },
  } = plan;
  const stateDir = join(root, STATE_DIR);
  const present = readdirSync(stateDir);
  const steps = plan.steps.filter(isWritten);
  const changes = steps.map((step) => targetChange(plan, step));
  const { local, committed } = recordChanges(plan, git);
  const edited = steps.filter(isBackedUp);
  const backupDir = edited.length ? freeBackupDir(stateDir) : undefined;
  const backups = backupDir ? edited.flatMap((step) => backupOf(plan, backupDir, step)) : [];

  const problems = Transaction.run((transaction) => {
    removeLeftovers(root, present, record.journal);
    for (const [name, text] of Object.entries(GIT_FILES))
      if (!present.includes(name)) transaction.commit(stateFile(plan, name, text));

    let journal = present.includes(JOURNAL) ? readFileSync(join(stateDir, JOURNAL)) : undefined;
    function writeJournal(replacing: Journal['replacing']): void {
      const temporary = [...backups, ...changes].map((change) =>
        toSlashes(transaction.temporaryFor(change).slice(root.length)).replace(/^\//, ''),
      );
      const bytes = Buffer.from(JSON.stringify({ temporary, replacing } satisfies Journal));
      transaction.commit({ ...stateFile(plan, JOURNAL, bytes, journal), mode: 0o600 });
      journal = bytes;
    }
    const earlier = record.journal?.replacing ?? [];
    if (backups.length) writeJournal(earlier);
    for (const backup of backups) {
      transaction.makeFolder(dirname(backup.location), backup.file, 0o700);
      transaction.commit(backup);
    }
    const replaced = steps.flatMap(({ path, existing }) => (existing ? { path, hash: hashOf(existing.bytes) } : []));
    if (changes.length) writeJournal([...earlier, ...replaced]);

    const removals = changes.filter(({ bytes }) => !bytes);
    const writes = [...alongside, ...changes.filter(({ bytes }) => bytes), ...committed];
    const blocked = new Set(changes.filter((_, index) => steps[index]?.followsRemoval));
    for (const change of [...local, ...writes]) if (!blocked.has(change)) transaction.stage(change);
    for (const { location, shown } of plan.folders) transaction.makeFolder(location, joinPath(app.targetDir, shown));
    // A pruned file goes before the record forgets it.
    for (const change of [...removals, ...local]) transaction.commit(change);
    if (local.length && replaced.length) syncFolder(stateDir);
    for (const change of writes) transaction.commit(change);
    if (journal) removeFile(join(stateDir, JOURNAL));
    for (const { action, location, link } of steps) {
      if (action !== 'remove') continue;
      if (link) removeFile(link);
      for (const gone of [location, link ?? location]) removeEmptyFolders(dirname(gone), root + sep);
    }
  });
  return { backupDir: backupDir && statePath(app, backupDir), problems };
}

function freeBackupDir(stateDir: string): string {
  const stamp = `backup/${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}`;
  let name = stamp;
  for (let count = 2; existsSync(join(stateDir, name)); count++) name = `${stamp}-${count}`;
  return name;
}

/** The temporary files of a run that was killed. */
function removeLeftovers(root: string, present: readonly string[], journal: Journal | undefined): void {
  for (const path of [...present.map((name) => `${STATE_DIR}/${name}`), ...(journal?.temporary ?? [])]) {
    if (isTemporaryName(basename(path)) && isInside(root, resolve(root, path))) removeFile(resolve(root, path));
  }
}
