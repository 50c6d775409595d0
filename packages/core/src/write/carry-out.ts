import { error, groupsOf, type NonEmpty, type Problem } from '@overmodel/text';
import { UNTESTED } from '../machine/untested';
import type { Adjustment } from '../plan/adjustments';
import type { PlannedOutput } from '../plan/plan-all';
import type { AfterReport } from '../plan/report';
import { fileOf, machineOf, statePath } from '../project/app';
import { changesIn, type PlannedChanges } from './dir-changes';
import { dueAt, runCommands, settingsFileOf, type DueCommand, type Failed } from './due';
import { stateFile } from './file-change';
import { untestedAfter, untestedFile } from './keep-untested';
import { putBack } from './put-back';
import type { Decided } from './record-after';
import { transact, type Transaction } from './transaction';

/** The plans for one machine, with the commands that they make due. */
interface Work {
  readonly outputs: NonEmpty<PlannedOutput>;
  readonly tests: readonly DueCommand[];
  readonly after: readonly DueCommand[];
}

interface CarriedOut {
  /** By the real path of each target dir, the folder that holds this run's backups, if it made any. */
  readonly backupDirs: ReadonlyMap<string, string | undefined>;
  readonly tests: readonly AfterReport[];
  readonly problems: readonly Problem[];
}

interface DirWork extends PlannedChanges {
  readonly adjustments: readonly (readonly [Adjustment, string])[];
}

export function dirsOf({ outputs, after }: Work): DirWork[] {
  const decide = ({ plan, git }: PlannedOutput): Decided => ({ plan, git: git().targets });
  return groupsOf(outputs, ({ plan }) => plan.root).map(([first, ...more]) => ({
    ...changesIn([decide(first), ...more.map(decide)], dueAt(first.plan.root, after)),
    adjustments: [first, ...more].flatMap(({ plan }) =>
      plan.adjustments.map((one) => [one, fileOf(plan.output.app, one.shown)] as const),
    ),
  }));
}

function transactionFor(dirs: readonly DirWork[]): Required<Transaction> {
  const targets = dirs.flatMap((dir) => dir.targets);
  return {
    dirs,
    first: [],
    adjustments: dirs.flatMap((dir) => dir.adjustments),
    // A pruned file goes after it is noted that its `after` is due, and before the record forgets it.
    // The record has the new hashes before any target has its new content.
    changes: [
      ...dirs.flatMap((dir) => dir.due),
      ...targets.filter(({ bytes }) => !bytes),
      ...dirs.flatMap((dir) => dir.local),
      ...targets.filter(({ bytes }) => bytes),
      ...dirs.flatMap((dir) => dir.committed),
    ],
    tidying: dirs.flatMap((dir) => dir.tidying),
  };
}

function testProblem(failed: Failed, isPutBack: boolean): Problem {
  const { argv, ending, detail, hasRun, plan } = failed;
  return error('test-failed', `The test of ${plan.output.app.targetDir} did not pass: ${argv[0]} ${ending}`, {
    file: settingsFileOf(failed),
    detail,
    hint: `${isPutBack ? 'Every file was put back, and no' : 'No'} \`after\` was run. ${hasRun ? 'Fix the template or its values.' : 'Install the program, or give its whole path.'}`,
  });
}

/** What is tidied away could not be put back, so that waits for the tests. */
function writeAndTest({ outputs, tests }: Work, dirs: readonly DirWork[]): Omit<CarriedOut, 'backupDirs'> {
  const machine = machineOf(outputs[0].plan.output.app);
  const trials = dirs.flatMap((dir) => {
    const adjustments = dir.adjustments.map(([one]) => one);
    const untested = untestedAfter(dir, adjustments, dueAt(dir.state.root, tests));
    if (!untested.due.length && !untested.files.length && !untested.spots.length) return [];
    return { dir, untested, file: untestedFile(dir.state, untested) };
  });
  const { tidying, ...transaction } = transactionFor(dirs);
  const unwritten = transact(machine, { ...transaction, first: trials.map(({ file }) => file) });
  if (unwritten.length) return { tests: [], problems: unwritten };
  const { reports, failed } = runCommands(tests, outputs);
  if (failed.length) {
    const unrestored = putBack(machine, trials);
    return { tests: reports, problems: [...failed.map((one) => testProblem(one, !unrestored.length)), ...unrestored] };
  }
  const changes = trials.map(({ file }) => ({
    ...file,
    bytes: undefined,
    existing: file.bytes && { bytes: file.bytes },
  }));
  return { tests: reports, problems: transact(machine, { changes, tidying }) };
}

/** A `test` that a killed run left due may have been taken out of `files.yaml` since. */
function writeUntested({ outputs }: Work, dirs: readonly DirWork[]): Omit<CarriedOut, 'backupDirs'> {
  const transaction = transactionFor(dirs);
  const left = dirs.filter(({ state }) => state.files.has(UNTESTED));
  const changes = [...transaction.changes, ...left.map(({ state }) => stateFile(state, UNTESTED, undefined))];
  return { tests: [], problems: transact(machineOf(outputs[0].plan.output.app), { ...transaction, changes }) };
}

/** Writes plans and their records, and has them tested: all or none. The caller holds the locks. */
export function carryOut(work: Work): CarriedOut {
  const dirs = dirsOf(work);
  return {
    ...(work.tests.length ? writeAndTest : writeUntested)(work, dirs),
    backupDirs: new Map(dirs.map(({ state, backupDir }) => [state.root, backupDir && statePath(state.app, backupDir)])),
  };
}
