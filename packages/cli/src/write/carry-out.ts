import { joinPath } from '@overmodel/model';
import { type Problem } from '@overmodel/render';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { sharingTest } from '../git/sharing';
import { isInside, toSlashes } from '../paths';
import { type Plan, type Step } from '../plan/plan';
import type { Project } from '../project/project';
import { COMMITTED, LOCAL } from '../record/format';
import { hashOf, sameBytes } from '../record/hash';
import { JOURNAL, type Journal } from '../record/journal';
import { statePath } from '../record/record';
import { recordAfter } from '../record/update';
import { STATE_DIR } from '../templates/target-path';
import { isTemporaryName, removeEmptyFolders, removeFile, syncFolder } from './disk';
import { transact, type FileChange } from './transaction';

const GIT_FILES = {
  '.gitignore': `*\n!.gitignore\n!.gitattributes\n!${COMMITTED}\n`,
  '.gitattributes': `${COMMITTED} merge=union\n`,
};

export interface Outcome {
  /** The folder that holds this run's backups, if it made any. */
  readonly backupDir: string | undefined;
  readonly problems: readonly Problem[];
}

export const isWritten = ({ action }: Step): boolean =>
  action === 'create' || action === 'update' || action === 'remove';

/**
 * Writes a plan and its record. The order is what makes a kill harmless: backups, then the journal, then every new
 * file under a temporary name, then the new hashes, and only then the renames. The caller holds the lock.
 */
export function carryOut(project: Project, plan: Plan, alongside: readonly FileChange[] = []): Outcome {
  const { root, record } = plan;
  const stateDir = join(root, STATE_DIR);
  const present = readdirSync(stateDir);
  const inState = (name: string, content: string | Uint8Array, before?: Uint8Array): FileChange => ({
    location: join(stateDir, name),
    file: statePath(project, name),
    bytes: typeof content === 'string' ? Buffer.from(content) : content,
    existing: before && { bytes: before },
  });
  const ifChanged = (change: FileChange): FileChange[] =>
    change.existing && sameBytes(change.existing.bytes, change.bytes!) ? [] : [change];

  const steps = plan.steps.filter(isWritten);
  const changes = steps.map(({ location, shown, target, existing, access }): FileChange => {
    return {
      location,
      file: joinPath(project.targetDir, shown),
      bytes: target?.bytes,
      existing,
      executable: target?.template.executable,
      ...access,
    };
  });
  const texts = recordAfter(plan, sharingTest(plan, project.env));
  const local = ifChanged({ ...inState(LOCAL, texts.local, record.localBytes), mode: 0o600, sync: true });
  const unchanged = record.committedBytes && hashOf(record.committedBytes) === hashOf(Buffer.from(texts.committed));
  const committed = unchanged ? [] : [inState(COMMITTED, texts.committed, record.committedBytes)];

  const edited = steps.filter((step) => step.edited);
  const backupDir = edited.length ? freeBackupDir(stateDir) : undefined;
  const backups = edited.map(({ path, shown, existing }): FileChange => {
    return {
      ...inState(`${backupDir}/${path}`, existing!.bytes),
      file: statePath(project, `${backupDir}/${shown}`),
      mode: 0o600,
      sync: true,
    };
  });

  const problems = transact((transaction) => {
    removeLeftovers(root, present, record.journal);
    for (const [name, text] of Object.entries(GIT_FILES))
      if (!present.includes(name)) transaction.commit(inState(name, text));

    let journal = present.includes(JOURNAL) ? readFileSync(join(stateDir, JOURNAL)) : undefined;
    function note(replacing: Journal['replacing']): void {
      const temporary = [...backups, ...changes].map((change) =>
        toSlashes(transaction.temporaryFor(change).slice(root.length)).replace(/^\//, ''),
      );
      const entry = {
        ...inState(JOURNAL, JSON.stringify({ temporary, replacing } satisfies Journal), journal),
        mode: 0o600,
      };
      transaction.commit(entry);
      journal = Buffer.from(entry.bytes!);
    }
    const earlier = record.journal?.replacing ?? [];
    if (backups.length) note(earlier);
    for (const backup of backups) {
      transaction.makeFolder(dirname(backup.location), backup.file, 0o700);
      transaction.commit(backup);
    }
    if (changes.length)
      note([
        ...earlier,
        ...steps.flatMap(({ path, existing }) => (existing ? { path, hash: hashOf(existing.bytes) } : [])),
      ]);

    const removals = changes.filter(({ bytes }) => !bytes);
    const writes = [...alongside, ...changes.filter(({ bytes }) => bytes), ...committed];
    for (const change of [...local, ...writes]) transaction.stage(change);
    for (const { location, shown } of plan.folders)
      transaction.makeFolder(location, joinPath(project.targetDir, shown));
    // A pruned file goes before the record forgets it.
    for (const change of [...removals, ...local]) transaction.commit(change);
    if (local.length && steps.some(({ existing }) => existing)) syncFolder(stateDir);
    for (const change of writes) transaction.commit(change);
    if (journal) removeFile(join(stateDir, JOURNAL));
    for (const { location } of removals) removeEmptyFolders(dirname(location), root + sep);
  });
  return { backupDir: backupDir && statePath(project, backupDir), problems };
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
