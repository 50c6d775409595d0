import { resolve } from 'node:path';
import { joinPath } from '@overmodel/model';
import { error, getOrAdd, groupsOf, type NonEmpty, type Problem } from '@overmodel/text';
import { environmentIn } from '../git/hook-variables';
import { DUE, formatDue, parseDue, type Due } from '../machine/journal';
import type { Program, Ran } from '../machine/machine';
import type { Plan } from '../plan/plan';
import type { PlannedOutput } from '../plan/plan-all';
import type { AfterReport } from '../plan/report';
import { isWritten } from '../plan/step';
import { machineOf } from '../project/app';
import { recordedFiles } from '../record/record';
import { readStateDir } from '../record/state-dir';
import { settingsOfGone } from '../templates/config-dir';
import type { Rendering } from '../wanted/wanted';
import { privateStateFile, type FileChange } from './file-change';
import { transact } from './transaction';

/** A command of `after`, with the targets that ask for it. */
export interface AfterCommand {
  readonly argv: NonEmpty<string>;
  readonly plan: Plan;
  readonly rendering: Rendering;
  readonly due: Due[];
}

/** Whether a plan answers for something that was left due. Nobody else does for a config dir that is gone. */
function answersFor({ root, configDir, steps, record }: Plan, due: Due, { workspace }: Rendering): boolean {
  if (due.configDir === configDir) return true;
  if (due.configDir !== undefined && workspace.project.inputs.exists(resolve(root, due.configDir))) return false;
  return (
    steps.some(({ path, action }) => path === due.path && action !== 'other') || !recordedFiles(record).has(due.path)
  );
}

const leftFor = ({ plan, rendering }: PlannedOutput): Due[] =>
  parseDue(plan.record.state.files.get(DUE)).filter((due) => answersFor(plan, due, rendering));

/** The commands of the files that are written, and of those whose command did not succeed last time. */
function dueIn(planned: PlannedOutput, written: ReadonlySet<string>): [path: string, argv: NonEmpty<string>][] {
  const { plan, rendering } = planned;
  const pending = new Set(leftFor(planned).map(({ path }) => path));
  // A file with parts asks for the command of every template that has one in it.
  const own = plan.steps.filter(({ parts, target, action }) => !parts && (target || action === 'remove'));
  const due = own.filter(({ location, path }) => written.has(location) || pending.has(path));
  const made = new Map(
    due.flatMap(({ path, target }) => (target ? [[path, [target.template.settings]] as const] : [])),
  );
  const gone = [...new Set([...due.map(({ path }) => path), ...pending])].filter((path) => !made.has(path));
  const ofGone = gone.length ? settingsOfGone(rendering.workspace.files, rendering.config, gone) : [];
  return [...made, ...ofGone].flatMap(([path, all]) =>
    all.flatMap(({ after }): [string, NonEmpty<string>][] => (after ? [[path, after]] : [])),
  );
}

/** Equal ones come once for each target dir. */
export function dueCommands(planned: readonly PlannedOutput[]): AfterCommand[] {
  const written = new Set(planned.flatMap(({ plan }) => plan.steps.filter(isWritten).map(({ location }) => location)));
  const commands = new Map<string, AfterCommand>();
  for (const one of planned) {
    const { plan, rendering } = one;
    for (const [path, argv] of dueIn(one, written)) {
      const key = JSON.stringify([plan.root, argv]);
      getOrAdd(commands, key, () => ({ argv, plan, rendering, due: [] })).due.push({ path, configDir: plan.configDir });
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
function stillDue(outputs: NonEmpty<PlannedOutput>, failed: readonly AfterCommand[]): FileChange {
  const { root, output, record } = outputs[0].plan;
  const handled = new Set(outputs.flatMap(leftFor).map((due) => JSON.stringify(due)));
  const left = [
    ...parseDue(record.state.files.get(DUE)).filter((due) => !handled.has(JSON.stringify(due))),
    ...failed.filter(({ plan }) => plan.root === root).flatMap(({ due }) => due),
  ];
  return privateStateFile(readStateDir(output.app, [DUE]), DUE, left.length ? formatDue(left) : undefined);
}

/** Runs them all, and leaves a note of the targets whose command failed. The caller holds the locks. */
export function runAfter(
  commands: readonly AfterCommand[],
  outputs: NonEmpty<PlannedOutput>,
): { after: AfterReport[]; problems: Problem[] } {
  const machine = machineOf(outputs[0].plan.output.app);
  const programs = commands.map(({ argv, plan, rendering }): Program => ({
    argv,
    folders: [plan.root],
    env: environmentIn(plan.root, rendering.workspace.project.env),
  }));
  const ran = programs.length ? machine.run(programs) : [];
  const failures = commands.map((command, index) => problemOf(command, ran[index]));
  const failed = commands.filter((_, index) => failures[index]);
  const hasDue = ({ root, record }: Plan): boolean =>
    record.state.files.has(DUE) || commands.some(({ plan }) => plan.root === root);
  const changes = groupsOf(outputs, ({ plan }) => plan.root)
    .filter(([{ plan }]) => hasDue(plan))
    .map((group) => stillDue(group, failed));
  return {
    after: commands.map((command) => ({ ...reportOf(command), ok: !failed.includes(command) })),
    problems: [
      ...failures.filter((problem) => problem !== undefined),
      ...(changes.length ? transact(machine, { changes }) : []),
    ],
  };
}
