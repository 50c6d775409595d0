// Notes how to take a write back, for as long as its `test` has not passed.
import { posix } from 'node:path';
import type { Existing } from '../machine/access';
import type { Due } from '../machine/journal';
import { relativePath } from '../machine/paths';
import {
  formatUntested,
  parseUntested,
  UNTESTED,
  type KeptFile,
  type KeptSpot,
  type Untested,
} from '../machine/untested';
import type { Adjustment } from '../plan/adjustments';
import { surveyorOf } from '../project/app';
import { hashOf } from '../record/hash';
import type { StateDir } from '../record/state-dir';
import type { PlannedChanges } from './dir-changes';
import { privateStateFile, type FileChange } from './file-change';

const hashOrEmpty = (bytes: Uint8Array | undefined): string => (bytes ? hashOf(bytes) : '');

/** Whether nobody else has changed a file since its old content was kept. */
export function isAsLeft({ old, written }: KeptFile, existing: Existing | undefined): boolean {
  return [hashOrEmpty(old?.bytes), ...written].includes(hashOrEmpty(existing?.bytes));
}

/** After a kill, the content to go back to is still the one before that run. */
function keptFiles(earlier: Untested, { state, targets, due, local, committed }: PlannedChanges): KeptFile[] {
  const files = new Map(earlier.files.map((one) => [one.path, one]));
  for (const { location, bytes, existing, keptIn } of [...targets, ...due, ...local, ...committed]) {
    const path = relativePath(state.root, location);
    const before = files.get(path);
    const { old, written } = before && isAsLeft(before, existing) ? before : { old: existing, written: [] };
    files.set(path, { path, old, written: [...written, hashOrEmpty(bytes)], isInPlace: keptIn !== undefined });
  }
  return [...files.values()];
}

const foldersAbove = (path: string): string[] =>
  path.includes('/') ? [...foldersAbove(posix.dirname(path)), posix.dirname(path)] : [];

/** Each folder comes after the one that it lies in. */
function keptSpots(
  earlier: Untested,
  { state, targets }: PlannedChanges,
  adjustments: readonly Adjustment[],
): KeptSpot[] {
  const pathOf = ({ location }: { readonly location: string }): string => relativePath(state.root, location);
  const above = [...targets.filter(({ existing }) => !existing), ...adjustments].map(pathOf).flatMap(foldersAbove);
  const found = above.length ? surveyorOf(state.app)({ folders: [...new Set(above)] }).spots : [];
  const all: KeptSpot[] = [
    ...earlier.spots,
    ...[...found].flatMap(([path, spot]) => (spot.ok && spot.value.access ? [] : { path })),
    ...adjustments.map((one) => ({ path: pathOf(one), access: one.before })),
  ];
  const first = new Map(all.toReversed().map((spot) => [spot.path, spot]));
  return [...first.values()].sort((a, b) => a.path.length - b.path.length);
}

export function untestedAfter(dir: PlannedChanges, adjustments: readonly Adjustment[], due: readonly Due[]): Untested {
  const earlier = parseUntested(dir.state.files.get(UNTESTED));
  return {
    due,
    files: keptFiles(earlier, dir),
    spots: keptSpots(earlier, dir, adjustments),
    replacing: [...earlier.replacing, ...dir.replacing.filter(({ length }) => length === undefined)],
  };
}

/** The owner of the target dir may read it only if everybody could read the targets. */
export function untestedFile(state: StateDir, untested: Untested): FileChange {
  const mode = untested.files.reduce((all, { old }) => all & (old?.access?.mode ?? all), 0o604);
  return {
    ...privateStateFile(state, UNTESTED, formatUntested(untested)),
    sync: true,
    syncsFolder: true,
    copyOf: { mode: mode | 0o600, uid: -1, gid: -1 },
  };
}
