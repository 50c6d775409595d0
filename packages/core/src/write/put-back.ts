// Takes back all that was written since a `test` became due.
import { join } from 'node:path';
import { error, type Problem } from '@overmodel/text';
import { hasAccess, type Existing } from '../machine/access';
import { DUE } from '../machine/journal';
import type { Instruction, Machine, Survey } from '../machine/machine';
import { isInside } from '../machine/paths';
import { pathFault, STATE_DIR } from '../machine/target-path';
import { UNTESTED, type KeptFile, type Untested } from '../machine/untested';
import type { Adjustment } from '../plan/adjustments';
import { fileOf, machineOf, remoteFlagOf, surveyorOf, withPrefix } from '../project/app';
import { COMMITTED, LOCAL } from '../record/format';
import { sameBytes } from '../record/hash';
import { wholeFile } from '../record/owned';
import { RECORD_FILES, recordIn, type TargetRecord } from '../record/record';
import { stateDirIn, type StateDir } from '../record/state-dir';
import { GIT_FILES, tornContent, type PlannedChanges } from './dir-changes';
import { privateStateFile, stateFile, type FileChange } from './file-change';
import { isAsLeft } from './keep-untested';
import { transact, type DirChanges } from './transaction';

/** What a run has written in one target dir. */
interface OnTrial {
  readonly dir: PlannedChanges;
  readonly untested: Untested;
}

interface Restoring {
  readonly survey: Survey;
  readonly record: TargetRecord;
  /** They remove the folders that were made, the deepest first. */
  readonly emptying: readonly Instruction[];
  readonly problems: Problem[];
}

const isAlready = (old: Existing | undefined, now: Existing | undefined): boolean =>
  old && now ? sameBytes(old.bytes, now.bytes) && hasAccess(now, old.access) : old === now;

/** A secret in a name stays masked. */
function nameOf({ known, state: { app } }: TargetRecord, path: string): string {
  return fileOf(app, withPrefix(app, known.get(wholeFile(path))?.local?.shown ?? path));
}

function withOldAccess(change: FileChange, { old, isInPlace }: KeptFile, { app, root }: StateDir): FileChange {
  const access = machineOf(app).hasOwners ? old?.access : undefined;
  if (!change.existing) return { ...change, ...access };
  if (isInPlace && old) return { ...change, ...access, keptIn: join(root, STATE_DIR) };
  // A file that is replaced keeps the mode and owner that this has.
  return { ...change, existing: { ...change.existing, access } };
}

function restoredTarget({ survey, record, emptying, problems }: Restoring, kept: KeptFile): FileChange | undefined {
  const { path, old } = kept;
  const [found, file] = [survey.files.get(path), nameOf(record, path)];
  const location = found?.ok ? found.value.location : join(survey.root, path);
  // A folder may have been made in the place of a pruned file.
  const clearing = emptying.filter((folder) => isInside(location, folder.location));
  const existing = found?.ok ? found.value.existing : undefined;
  if (!old && found?.ok === false && found.error.file) return undefined;
  if ((!found?.ok && !clearing.length) || !isAsLeft(kept, existing)) {
    const hint = `It may still hold what failed the test. See: overmodel diff${remoteFlagOf(record.state.app)}`;
    problems.push(error('restore-failed', 'This file was not put back, since someone has changed it', { file, hint }));
    return undefined;
  }
  if (isAlready(old, existing)) return undefined;
  return withOldAccess({ location, file, bytes: old?.bytes, existing, clearing }, kept, record.state);
}

/** One that git or `adopt` has changed since a kill is left as it is. */
function restoredState(state: StateDir, { files }: Untested): FileChange[] {
  return [COMMITTED, LOCAL, DUE].flatMap((name) => {
    const kept = files.find(({ path }) => path === `${STATE_DIR}/${name}`);
    const change = (name === COMMITTED ? stateFile : privateStateFile)(state, name, kept?.old?.bytes);
    return kept && isAsLeft(kept, change.existing) && !isAlready(kept.old, change.existing) ? change : [];
  });
}

function restoredAccess({ survey, record }: Restoring, { spots }: Untested): (readonly [Adjustment, string])[] {
  return spots.flatMap(({ path, access }) => {
    const found = survey.spots.get(path);
    if (!access || !found?.ok || !found.value.access || hasAccess(found.value, access)) return [];
    const { location, access: before } = found.value;
    return [[{ location, shown: path, isFolder: false, access, before }, nameOf(record, path)] as const];
  });
}

/** This run's backups are needless once every hand edit is back in its place, and so is a state dir with no record. */
function leftovers({ dir, untested }: OnTrial, { root, names }: StateDir): Instruction[] {
  const stateDir = join(root, STATE_DIR);
  const isNew = untested.files.some(({ path, old }) => path === `${STATE_DIR}/${LOCAL}` && !old);
  const hasOthers = dir.state.names.some((name) => name === 'backup' || name === COMMITTED);
  const gitFiles = isNew && !hasOthers ? Object.keys(GIT_FILES).filter((name) => names.includes(name)) : [];
  return [
    ...dir.backups.flatMap(({ location }): Instruction[] => [
      { kind: 'remove', location },
      { kind: 'remove-empty', location: join(location, '..'), outermost: join(stateDir, 'backup') },
    ]),
    ...gitFiles.map((name): Instruction => ({ kind: 'remove', location: join(stateDir, name) })),
  ];
}

interface PutBack extends DirChanges {
  readonly targets: readonly FileChange[];
  readonly record: readonly FileChange[];
  readonly adjustments: readonly (readonly [Adjustment, string])[];
  readonly tidying: readonly Instruction[];
  readonly problems: readonly Problem[];
}

function putBackIn(trial: OnTrial): PutBack {
  const { untested } = trial;
  const { app, root } = trial.dir.state;
  // Anyone who can commit can write the file that these come from.
  const files = untested.files.filter(({ path }) => !pathFault(path));
  const spots = untested.spots.filter(({ path }) => !pathFault(path));
  const survey = surveyorOf(app)({
    files: files.map(({ path }) => path),
    places: spots.map(({ path }) => path),
    state: RECORD_FILES,
  });
  const state = stateDirIn(app, survey, RECORD_FILES);
  const made = spots.filter(({ access }) => !access).map(({ path }) => join(root, path));
  const emptying = made
    .toReversed()
    .map((location): Instruction => ({ kind: 'remove-empty', location, outermost: location, within: root }));
  const restoring = { survey, record: recordIn(state), emptying, problems: [] };
  const restored = files.flatMap((kept) => {
    const change = restoredTarget(restoring, kept);
    return change ? { kept, change } : [];
  });
  const torn = restored.flatMap(({ kept, change: { keptIn, bytes, existing } }) =>
    keptIn && bytes && existing ? tornContent(wholeFile(kept.path), bytes, existing.bytes) : [],
  );
  return {
    state,
    targets: restored.map(({ change }) => change),
    replacing: [...untested.replacing, ...torn],
    record: [...restoredState(state, untested), stateFile(state, UNTESTED, undefined)],
    adjustments: restoredAccess(restoring, untested),
    tidying: [...emptying, ...(restoring.problems.length ? [] : leftovers(trial, state))],
    problems: restoring.problems,
  };
}

/** The record goes back last, so that it explains every content that a kill may leave. The caller holds the locks. */
export function putBack(machine: Machine, trials: readonly OnTrial[]): Problem[] {
  const dirs = trials.map(putBackIn);
  const targets = dirs.flatMap((dir) => dir.targets);
  const problems = transact(machine, {
    dirs,
    adjustments: dirs.flatMap((dir) => dir.adjustments),
    changes: [
      ...targets.filter(({ bytes }) => !bytes),
      ...targets.filter(({ bytes }) => bytes),
      ...dirs.flatMap((dir) => dir.record),
    ],
    tidying: dirs.flatMap((dir) => dir.tidying),
  });
  return [...dirs.flatMap((dir) => dir.problems), ...problems];
}
