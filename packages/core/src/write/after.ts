import { error, groupsOf, type NonEmpty, type Problem } from '@overmodel/text';
import { DUE, formatDue } from '../machine/journal';
import type { Plan } from '../plan/plan';
import type { PlannedOutput } from '../plan/plan-all';
import type { AfterReport } from '../plan/report';
import { machineOf } from '../project/app';
import { readStateDir } from '../record/state-dir';
import { dueAt, leftForOthers, runCommands, settingsFileOf, type DueCommand, type Failed } from './due';
import { privateStateFile, type FileChange } from './file-change';
import { transact } from './transaction';

function problemOf(failed: Failed): Problem {
  return error('after-failed', `The files are written, but ${failed.argv[0]} ${failed.ending}`, {
    file: settingsFileOf(failed),
    detail: failed.detail,
    hint: 'The next apply runs it again.',
  });
}

/** What stays due in one target dir: the files whose command failed, and those of outputs that this run left out. */
function stillDue(outputs: NonEmpty<PlannedOutput>, failed: readonly DueCommand[]): FileChange {
  const { root, output } = outputs[0].plan;
  const left = [...leftForOthers(outputs, 'after'), ...dueAt(root, failed)];
  return privateStateFile(readStateDir(output.app, [DUE]), DUE, left.length ? formatDue(left) : undefined);
}

/** Runs them all, and leaves a note of the targets whose command failed. The caller holds the locks. */
export function runAfter(
  commands: readonly DueCommand[],
  outputs: NonEmpty<PlannedOutput>,
): { after: AfterReport[]; problems: Problem[] } {
  const { reports, failed } = runCommands(commands, outputs);
  const hasDue = ({ root, record }: Plan): boolean =>
    record.state.files.has(DUE) || commands.some(({ plan }) => plan.root === root);
  const changes = groupsOf(outputs, ({ plan }) => plan.root)
    .filter(([{ plan }]) => hasDue(plan))
    .map((group) => stillDue(group, failed));
  const machine = machineOf(outputs[0].plan.output.app);
  return {
    after: reports,
    problems: [...failed.map(problemOf), ...(changes.length ? transact(machine, { changes }) : [])],
  };
}
