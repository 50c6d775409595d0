import { joinPath } from '@overmodel/model';
import { error, getOrAdd, groupsOf, type NonEmpty, type Problem } from '@overmodel/text';
import { environmentIn } from '../git/hook-variables';
import { DUE, parseDue } from '../machine/journal';
import type { Program, Ran } from '../machine/machine';
import type { Plan } from '../plan/plan';
import type { PlannedOutput } from '../plan/plan-all';
import type { AfterReport } from '../plan/report';
import { isWritten } from '../plan/step';
import { machineOf } from '../project/app';
import { isPart } from '../record/owned';
import { readRecord, recordedFiles } from '../record/record';
import { settingsOfPaths } from '../wanted/config-dir';
import type { FileSettings } from '../wanted/file-settings';
import type { Rendering } from '../wanted/wanted';
import { privateStateFile, type FileChange } from './file-change';
import { transact } from './transaction';

/** A command of `after`, with the targets that ask for it. */
export interface AfterCommand {
  readonly argv: NonEmpty<string>;
  readonly plan: Plan;
  readonly rendering: Rendering;
  readonly paths: string[];
}

/** The files that a plan changes, and those whose command did not succeed last time, each with its settings. */
function dueFiles({ steps, record }: Plan, { workspace, config }: Rendering): [string, FileSettings | undefined][] {
  const pending = new Set(parseDue(record.state.files.get(DUE)));
  const recorded = pending.size ? recordedFiles(record) : pending;
  const due = steps.filter((step) => isWritten(step) || (step.target && !isPart(step.owned) && pending.has(step.path)));
  const gone = [
    ...due.filter(({ target }) => !target).map(({ path }) => path),
    ...[...pending].filter((path) => !recorded.has(path)),
  ];
  const ofGone = gone.length ? settingsOfPaths(workspace.files, config.app.configDir, gone) : undefined;
  return [
    ...due.flatMap(({ path, target }): [string, FileSettings][] => (target ? [[path, target.template.settings]] : [])),
    ...gone.map((path): [string, FileSettings | undefined] => [path, ofGone?.get(path)]),
  ];
}

/** Equal ones come once for each target dir. */
export function dueCommands(planned: readonly PlannedOutput[]): AfterCommand[] {
  const commands = new Map<string, AfterCommand>();
  for (const { plan, rendering } of planned) {
    for (const [path, { after: argv } = {}] of dueFiles(plan, rendering)) {
      if (!argv) continue;
      const key = JSON.stringify([plan.root, argv]);
      getOrAdd(commands, key, () => ({ argv, plan, rendering, paths: [] })).paths.push(path);
    }
  }
  return [...commands.values()];
}

export const reportOf = ({ argv, plan }: AfterCommand): AfterReport => ({
  command: argv,
  targetDir: plan.output.app.targetDir,
});

export function notAllowed({ argv, plan }: AfterCommand): Problem {
  return error('command-not-allowed', `files.yaml asks for ${argv[0]} to be run after its targets are written`, {
    file: joinPath(plan.output.app.configDir, 'files.yaml'),
    hint: 'Add --allow-commands if you trust this config dir.',
  });
}

function problemOf(
  { argv, plan, rendering: { workspace, model } }: AfterCommand,
  ran: Ran | undefined,
): Problem | undefined {
  if (!ran?.failure) return undefined;
  const { kind, cause } = ran.failure;
  const ending = kind === 'failed' ? `failed with ${cause}` : `cannot be started: ${cause}`;
  return error('after-failed', `The files are written, but ${argv[0]} ${ending}`, {
    file: joinPath(plan.output.app.configDir, 'files.yaml'),
    detail: workspace.maskFor(model).foreign(ran.output, undefined) || undefined,
    hint: 'The next apply runs it again.',
  });
}

/** What stays due in one target dir: the files whose command failed, and those of outputs that this run left out. */
function stillDue(plans: NonEmpty<Plan>, failed: readonly AfterCommand[]): FileChange {
  const { root, output } = plans[0];
  const record = readRecord(output.app);
  const recorded = recordedFiles(record);
  const covered = new Set(plans.flatMap(({ steps }) => steps.filter(({ target }) => target).map(({ path }) => path)));
  const left = [
    ...parseDue(record.state.files.get(DUE)).filter((path) => recorded.has(path) && !covered.has(path)),
    ...failed.filter(({ plan }) => plan.root === root).flatMap(({ paths }) => paths),
  ];
  return privateStateFile(record.state, DUE, left.length ? JSON.stringify(left) : undefined);
}

/** Runs them all, and leaves a note of the targets whose command failed. The caller holds the locks. */
export function runAfter(
  commands: readonly AfterCommand[],
  plans: NonEmpty<Plan>,
): { after: AfterReport[]; problems: Problem[] } {
  const machine = machineOf(plans[0].output.app);
  const programs = commands.map(({ argv, plan, rendering }): Program => ({
    argv,
    folders: [plan.root],
    env: environmentIn(plan.root, rendering.workspace.project.env),
  }));
  const ran = programs.length ? machine.run(programs) : [];
  const failures = commands.map((command, index) => problemOf(command, ran[index]));
  const failed = commands.filter((_, index) => failures[index]);
  const changes = groupsOf(plans, ({ root }) => root)
    .filter(([{ root, record }]) => record.state.files.has(DUE) || commands.some(({ plan }) => plan.root === root))
    .map((group) => stillDue(group, failed));
  return {
    after: commands.map((command) => ({ ...reportOf(command), ok: !failed.includes(command) })),
    problems: [
      ...failures.filter((problem) => problem !== undefined),
      ...(changes.length ? transact(machine, { changes }) : []),
    ],
  };
}
