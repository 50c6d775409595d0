import {
  contentOf,
  driftProblem,
  fileOf,
  filesOf,
  hashOf,
  isEdited,
  isOwnEntry,
  isPart,
  judgeDrift,
  leftOutPaths,
  locatorIn,
  mergeTest,
  originOf,
  recordedConfigDir,
  withPrefix,
  type App,
  type Obstacle,
  type Output,
  type Owned,
  type Verdict,
} from '@overmodel/core';
import type { Environment } from '@overmodel/model';
import { error, type Problem } from '@overmodel/text';
import type { Checked, Checkout, Verdicts } from './checkout';

interface Recorded {
  readonly owned: Owned;
  readonly shown: string;
  /** A judged output wrote it, and no longer makes it. */
  readonly orphan: boolean;
  /** Nobody misses it if it is gone. */
  readonly isDispensable: boolean;
}

function obstacleProblem(app: App, { shown }: Recorded, { code, fault, line }: Obstacle): Problem {
  return error(code, `The target ${shown} ${fault}`, line ? { file: fileOf(app, shown), line } : {});
}

function stateOfVerdict(verdict: Verdict): Checked['state'] {
  if (isEdited(verdict)) return 'drift';
  return verdict === 'superseded' ? 'stale' : 'clean';
}

/** Judges the recorded targets that have no verdict yet. What `judged` outputs have recorded, and do not make, are orphans. */
export function byRecord(
  checkout: Checkout,
  { targets, problems }: Verdicts,
  judged: readonly Output[],
  env: Environment,
): void {
  const { app, record, survey, exempt, hint } = checkout;
  const isMerged = mergeTest(record, env);
  const open = [...record.known].filter(([owned]) => !targets.has(owned));
  const files = filesOf(open.map(([owned]) => owned));
  const skipped = exempt(files);
  const locate = locatorIn(survey({ files }), record);
  const owners = judged.map((output) => [output, recordedConfigDir(output.app)] as const);

  function judgeContent({ owned, shown, orphan }: Recorded, bytes: Uint8Array): void {
    const hash = hashOf(bytes);
    const merged = isEdited(judgeDrift(record, owned, hash)) && isMerged(owned, bytes);
    const state = stateOfVerdict(judgeDrift(record, owned, hash, { merged }));
    targets.set(owned, { path: shown, state, basis: 'record', ...(orphan && !isPart(owned) && { orphan }) });
    if (state !== 'drift') return;
    const more = orphan ? 'No template makes it now, so add --prune to that.' : hint;
    problems.push(driftProblem(app, { shown, parts: [{ owned, action: 'drift' }] }, undefined, more));
  }

  function judge(recorded: Recorded): void {
    const { owned, shown, orphan, isDispensable } = recorded;
    const found = locate(owned);
    if (!found.ok) {
      if (!orphan || found.error.code !== 'blocked-path') problems.push(obstacleProblem(app, recorded, found.error));
      return;
    }
    const existing = isDispensable ? found.value.existing : contentOf(owned, found.value, record);
    if (existing) judgeContent(recorded, existing.bytes);
    else if (!isDispensable) targets.set(owned, { path: shown, state: 'missing', basis: 'record' });
  }

  for (const [owned, known] of open.filter(([{ path }]) => !skipped.has(path))) {
    const orphan = owners.some(([output, configDir]) => isOwnEntry(output, configDir, originOf(known)));
    // Another branch, or a colleague's prune, took the file away together with its line.
    const isWithdrawn = known.local?.committed === true && !known.committed.length;
    judge({
      owned,
      shown: withPrefix(app, known.local?.shown ?? owned.path),
      orphan,
      isDispensable: orphan || isWithdrawn,
    });
  }
  const missing = [...targets].filter(([, { state, basis }]) => state === 'missing' && basis === 'record');
  const leftOut = leftOutPaths(
    record.state.root,
    missing.map(([{ path }]) => path),
  );
  for (const [owned] of missing) if (leftOut.has(owned.path)) targets.delete(owned);
}
