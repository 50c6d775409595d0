import { readFileSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { getOrAdd, isNonEmpty, type Problem } from '@overmodel/text';
import { isTemporaryName, removeEmptyFolders, removeFile, syncFolder } from '../machine/disk';
import { isInside, toSlashes } from '../machine/paths';
import { STATE_DIR } from '../machine/target-path';
import { DELETED } from '../plan/part-content';
import type { Plan } from '../plan/plan';
import { isChanged } from '../plan/step';
import { fileOf, statePath } from '../project/app';
import { LOCAL } from '../record/format';
import { hashOf } from '../record/hash';
import { JOURNAL, type Journal } from '../record/journal';
import { changesIn, stateFile, type DirChanges, type TargetWrite } from './dir-changes';
import type { Decided } from './record-after';
import { Transaction, type FileChange } from './transaction';

export interface CarriedOut {
  /** By the real path of each target dir, the folder that holds this run's backups, if it made any. */
  readonly backupDirs: ReadonlyMap<string, string | undefined>;
  readonly problems: readonly Problem[];
}

export interface Extras {
  /** Other files that change with the targets. */
  readonly alongside?: readonly FileChange[];
  /** The paths whose `after` becomes due. */
  dueFor?(plan: Plan): readonly string[];
}

/** The temporary files of a run that was killed. */
function removeLeftovers({ root, present, record }: DirChanges): void {
  for (const path of [...present.map((name) => `${STATE_DIR}/${name}`), ...(record.journal?.temporary ?? [])]) {
    if (isTemporaryName(basename(path)) && isInside(root, resolve(root, path))) removeFile(resolve(root, path));
  }
}

/** The contents that a target may have until it is written: the old one, and in place the new one with the old one's tail. */
function passingContents({ step, existing, bytes, keptIn }: TargetWrite): Journal['replacing'] {
  const { path, parts } = step;
  if (parts)
    return parts.filter(isChanged).map((part) => ({ path: part.path, hash: hashOf((part.existing ?? DELETED).bytes) }));
  const torn =
    keptIn && bytes && existing && bytes.length < existing.bytes.length
      ? Buffer.concat([bytes, existing.bytes.subarray(bytes.length)])
      : undefined;
  return [existing?.bytes, torn].flatMap((content) => (content ? { path, hash: hashOf(content) } : []));
}

/** Makes the backups and the journal, and tells whether there is one to remove. */
function makeSafe(transaction: Transaction, dir: DirChanges): boolean {
  const { root, present, record, backups, targets } = dir;
  removeLeftovers(dir);
  for (const file of dir.gitFiles) transaction.commit(file);
  let journal = present.includes(JOURNAL) ? readFileSync(join(root, STATE_DIR, JOURNAL)) : undefined;
  function writeJournal(replacing: Journal['replacing']): void {
    const temporary = [...backups, ...targets].map((change) =>
      toSlashes(transaction.temporaryFor(change).slice(root.length)).replace(/^\//, ''),
    );
    const bytes = Buffer.from(JSON.stringify({ temporary, replacing } satisfies Journal));
    transaction.commit({ ...stateFile(dir, JOURNAL, bytes, journal), mode: 0o600 });
    journal = bytes;
  }
  const earlier = record.journal?.replacing ?? [];
  if (backups.length) writeJournal(earlier);
  for (const backup of backups) {
    transaction.makeFolder(dirname(backup.location), backup.file, 0o700);
    transaction.commit(backup);
  }
  if (targets.length) writeJournal([...earlier, ...targets.flatMap(passingContents)]);
  return journal !== undefined;
}

function tidyAfterRemovals({ root, targets }: DirChanges): void {
  for (const { action, location, link } of targets.map(({ step }) => step)) {
    if (action !== 'remove') continue;
    if (link) removeFile(link);
    for (const gone of [location, link ?? location]) removeEmptyFolders(dirname(gone), root + sep);
  }
}

/**
 * Writes plans and their records, all or none. The order is what makes a kill harmless: backups, then the journals,
 * then every new file under a temporary name, then the new hashes, and only then the renames. The caller holds the locks.
 */
export function carryOut(decided: readonly Decided[], { alongside = [], dueFor = () => [] }: Extras = {}): CarriedOut {
  const byRoot = new Map<string, Decided[]>();
  for (const one of decided) getOrAdd(byRoot, one.plan.root, () => []).push(one);
  const dirs = [...byRoot.values()].flatMap((group) =>
    isNonEmpty(group)
      ? changesIn(
          group,
          group.flatMap(({ plan }) => dueFor(plan)),
        )
      : [],
  );
  const targets = dirs.flatMap((dir) => dir.targets);
  const local = dirs.flatMap((dir) => dir.local);
  const writes = [...alongside, ...targets.filter(({ bytes }) => bytes), ...dirs.flatMap((dir) => dir.committed)];
  const blocked = new Set<FileChange>(targets.filter(({ step }) => step.followsRemoval));

  const problems = Transaction.run((transaction) => {
    const journalled = dirs.filter((dir) => makeSafe(transaction, dir));
    for (const { output, adjustments } of decided.map(({ plan }) => plan))
      for (const one of adjustments) transaction.adjust(one, fileOf(output.app, one.shown));
    for (const change of [...local, ...writes]) if (!blocked.has(change)) transaction.stage(change);
    // A pruned file goes before the record forgets it, and after it is noted that its `after` is due.
    const isRecord = ({ location }: FileChange): boolean => basename(location) === LOCAL;
    for (const change of [
      ...local.filter((one) => !isRecord(one)),
      ...targets.filter(({ bytes }) => !bytes),
      ...local.filter(isRecord),
    ])
      transaction.commit(change);
    for (const dir of dirs)
      if (dir.local.length && dir.targets.some(({ existing }) => existing)) syncFolder(join(dir.root, STATE_DIR));
    for (const change of writes) transaction.commit(change);
    for (const { root } of journalled) removeFile(join(root, STATE_DIR, JOURNAL));
    dirs.forEach(tidyAfterRemovals);
  });
  return {
    backupDirs: new Map(dirs.map(({ root, app, backupDir }) => [root, backupDir && statePath(app, backupDir)])),
    problems,
  };
}
