import {
  contentOf,
  driftProblem,
  fileOf,
  filePathOf,
  hashOf,
  isEdited,
  isOwnEntry,
  isPartPath,
  judgeDrift,
  mergeTest,
  recordedConfigDir,
  targetRoot,
  withParts,
  withPrefix,
  type Output,
} from '@overmodel/core';
import type { Environment } from '@overmodel/model';
import { error } from '@overmodel/text';
import type { Checkout, Verdicts } from './checkout';

/** Judges the recorded targets that have no verdict yet. What `judged` outputs have recorded, and do not make, are orphans. */
export function byRecord(
  { app, record, locator, exempt, hint }: Checkout,
  { targets, problems }: Verdicts,
  judged: readonly Output[],
  env: Environment,
): void {
  const isMerged = mergeTest(targetRoot(app), record, env);
  const paths = [...record.known.keys()].filter((path) => !targets.has(path));
  const skipped = exempt(paths);
  const locate = withParts(locator)(paths);
  const owners = judged.map((output) => [output, recordedConfigDir(output.app)] as const);
  for (const [path, known] of record.known) {
    if (targets.has(path) || skipped.has(path)) continue;
    const shown = withPrefix(app, known.local?.shown ?? filePathOf(path));
    const orphan = owners.some(([output, configDir]) =>
      isOwnEntry(output, configDir, known.local ?? known.committed[0]),
    );
    // Another branch, or a colleague's prune, took the file away together with its line.
    const withdrawn = known.local?.committed && !known.committed.length;
    const found = locate(path);
    const existing = found.ok
      ? orphan || withdrawn
        ? found.value.existing
        : contentOf(path, found.value, record)
      : undefined;
    if (!found.ok) {
      if (!orphan || found.error.code !== 'blocked-path')
        problems.push(
          error(
            found.error.code,
            `The target ${shown} ${found.error.fault}`,
            found.error.line ? { file: fileOf(app, shown), line: found.error.line } : {},
          ),
        );
    } else if (existing) {
      const { bytes } = existing;
      const hash = hashOf(bytes);
      const verdict = judgeDrift(record, path, hash, {
        merged: isEdited(judgeDrift(record, path, hash)) && isMerged(path, bytes),
      });
      targets.set(path, {
        path: shown,
        state: isEdited(verdict) ? 'drift' : verdict === 'superseded' ? 'stale' : 'clean',
        basis: 'record',
        ...(orphan && !isPartPath(path) && { orphan }),
      });
      const more = orphan ? 'No template makes it now, so add --prune to that.' : hint;
      if (isEdited(verdict))
        problems.push(
          driftProblem(app, { shown, parts: isPartPath(path) ? [{ path, action: 'drift' }] : [] }, undefined, more),
        );
    } else if (!orphan && !withdrawn) {
      targets.set(path, { path: shown, state: 'missing', basis: 'record' });
    }
  }
}
