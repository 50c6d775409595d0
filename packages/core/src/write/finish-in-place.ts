import { joinPath } from '@overmodel/model';
import { error, type Problem } from '@overmodel/text';
import { JOURNAL, type Passing } from '../machine/journal';
import { pathFault } from '../machine/target-path';
import { machineOf, surveyorOf, type App } from '../project/app';
import { hashOf } from '../record/hash';
import { readStateDir, type StateDir } from '../record/state-dir';
import { withTargetLocks } from './target-lock';

// A file that is written in place and gets shorter has its old tail until it is cut. A kill can leave it so.

const tornIn = ({ journal }: StateDir): Passing[] =>
  (journal?.replacing ?? []).filter(({ path, length }) => Number.isInteger(length) && !pathFault(path));

export const isTorn = (state: StateDir): boolean => tornIn(state).length > 0;

function cutTails(app: App): Problem[] {
  const torn = tornIn(readStateDir(app, [JOURNAL]));
  const { files } = surveyorOf(app)({ files: torn.map(({ path }) => path) });
  return torn.flatMap(({ path, hash, length }) => {
    const found = files.get(path);
    if (!found?.ok || !found.value.existing || hashOf(found.value.existing.bytes) !== hash) return [];
    const { location, existing } = found.value;
    const { failure: failed } = machineOf(app).write([
      { kind: 'expect', location, bytes: existing.bytes },
      { kind: 'overwrite', location, bytes: existing.bytes.subarray(0, length), access: {} },
    ]);
    if (failed?.kind !== 'refused') return [];
    const hint = 'An interrupted run left old text at its end. Fix the cause and run the command again.';
    return error('write-failed', `This file cannot be written: ${failed.cause}`, {
      file: joinPath(app.targetDir, path),
      hint,
    });
  });
}

/** Finishes such writes before anything is planned, whichever app they were for: the tail would pass for the user's lines. */
export async function finishInPlace(states: readonly StateDir[], onWait?: () => void): Promise<Problem[]> {
  const apps = states.filter(isTorn).map(({ app }) => app);
  if (!apps.length) return [];
  const cut = await withTargetLocks(apps, () => apps.flatMap(cutTails), onWait);
  return cut.ok ? cut.value : [cut.error];
}
