// The commands of `test` and `after` that a run has to start.
import { resolve } from 'node:path';
import { error, getOrAdd, type NonEmpty, type Problem } from '@overmodel/text';
import { environmentIn } from '../git/hook-variables';
import type { Due } from '../machine/journal';
import type { Program, Ran } from '../machine/machine';
import type { Plan } from '../plan/plan';
import { writtenTest, type PlannedOutput } from '../plan/plan-all';
import type { AfterReport } from '../plan/report';
import type { Step } from '../plan/step';
import { machineOf, originOfRecord } from '../project/app';
import { leftIn, type CommandKind } from '../record/due';
import { recordedFiles } from '../record/record';
import { settingsOfGone } from '../templates/config-dir';
import { renderText } from '../wanted/target';
import type { Rendering } from '../wanted/wanted';

/** A command, with the targets that ask for it. */
export interface DueCommand {
  readonly argv: NonEmpty<string>;
  readonly plan: Plan;
  readonly rendering: Rendering;
  readonly due: Due[];
}

/** Whether a plan answers for something that was left due. Nobody else does for a config dir that is gone. */
function answersFor({ root, output, configDir, steps, record }: Plan, due: Due, { workspace }: Rendering): boolean {
  if (due.configDir === configDir) return true;
  const other = due.configDir === undefined ? undefined : resolve(originOfRecord(output.app, root), due.configDir);
  if (other && workspace.project.inputs.exists(other)) return false;
  return (
    steps.some(({ path, action }) => path === due.path && action !== 'other') || !recordedFiles(record).has(due.path)
  );
}

const leftFor = ({ plan, rendering }: PlannedOutput, kind: CommandKind): Due[] =>
  leftIn(plan.record, kind).filter((due) => answersFor(plan, due, rendering));

/** What was left due in one target dir for outputs that this run leaves out. */
export function leftForOthers(outputs: NonEmpty<PlannedOutput>, kind: CommandKind): Due[] {
  const handled = new Set(outputs.flatMap((one) => leftFor(one, kind)).map((due) => JSON.stringify(due)));
  return leftIn(outputs[0].plan.record, kind).filter((due) => !handled.has(JSON.stringify(due)));
}

type Asked = [path: string, argv: NonEmpty<string>];

/** The commands of the files that are written, and of those whose command did not succeed last time. */
function dueIn(planned: PlannedOutput, kind: CommandKind, isInWrittenFile: (step: Step) => boolean): Asked[] {
  const { plan, rendering } = planned;
  const pending = new Set(leftFor(planned, kind).map(({ path }) => path));
  // A file with parts asks for the command of every template that has one in it.
  const own = plan.steps.filter(({ parts, target, action }) => !parts && (target || action === 'remove'));
  const due = own.filter((step) => isInWrittenFile(step) || pending.has(step.path));
  const made = new Map(
    due.flatMap(({ path, target }) => (target ? [[path, [target.template.settings]] as const] : [])),
  );
  const gone = [...new Set([...due.map(({ path }) => path), ...pending])].filter((path) => !made.has(path));
  const ofGone = gone.length ? settingsOfGone(rendering.workspace.files, rendering.config, gone) : [];
  return [...made, ...ofGone].flatMap(([path, all]) =>
    all.flatMap(({ [kind]: argv }): Asked[] => (argv ? [[path, argv]] : [])),
  );
}

/** Equal ones come once for each target dir. */
export function dueCommands(planned: readonly PlannedOutput[], kind: CommandKind): DueCommand[] {
  const isInWrittenFile = writtenTest(planned);
  const commands = new Map<string, DueCommand>();
  for (const one of planned) {
    const { plan, rendering } = one;
    for (const [path, argv] of dueIn(one, kind, isInWrittenFile)) {
      const key = JSON.stringify([plan.root, argv]);
      getOrAdd(commands, key, () => ({ argv, plan, rendering, due: [] })).due.push({ path, configDir: plan.configDir });
    }
  }
  return [...commands.values()];
}

export const dueAt = (root: string, commands: readonly DueCommand[]): Due[] =>
  commands.flatMap(({ plan, due }) => (plan.root === root ? due : []));

export const reportOf = ({ argv, plan }: DueCommand): AfterReport => ({
  command: argv,
  targetDir: plan.output.app.targetDir,
});

export const settingsFileOf = ({ rendering: { config } }: DueCommand): string | undefined => config.settingsFile?.file;

export function notAllowed(command: DueCommand): Problem {
  const message = `files.yaml asks for ${command.argv[0]} to be run after its targets are written`;
  return error('command-not-allowed', message, {
    file: settingsFileOf(command),
    hint: 'Add --allow-commands if you trust this config dir.',
  });
}

export interface Failed extends DueCommand {
  /** It completes "The program …". */
  readonly ending: string;
  readonly hasRun: boolean;
  /** What it printed, masked. */
  readonly detail: string | undefined;
}

/** A program may quote any file on its machine. */
function maskedOutput({ output }: Ran, outputs: NonEmpty<PlannedOutput>): string {
  const renderings = outputs.map(({ rendering }) => rendering);
  const secret = renderings.flatMap((rendering) =>
    rendering.wanted.targets.flatMap((target) => (target.secret ? renderText(rendering, target) : [])),
  );
  const { workspace, model } = outputs[0].rendering;
  return workspace.maskFor(model, ...new Set(renderings.map((one) => one.model))).foreign(output, secret);
}

/** Runs each in its target dir. All `outputs` lie on one machine. */
export function runCommands(
  commands: readonly DueCommand[],
  outputs: NonEmpty<PlannedOutput>,
): { reports: AfterReport[]; failed: Failed[] } {
  const programs = commands.map(({ argv, plan, rendering }): Program => ({
    argv,
    folders: [plan.root],
    env: environmentIn(plan.root, rendering.workspace.project.env),
  }));
  const all = programs.length ? machineOf(outputs[0].plan.output.app).run(programs) : [];
  const failed = commands.flatMap((command, index): Failed | [] => {
    const ran = all[index];
    if (!ran?.failure) return [];
    const { kind, cause } = ran.failure;
    const ending = kind === 'failed' ? `failed with ${cause}` : `cannot be started: ${cause}`;
    return { ...command, ending, hasRun: kind === 'failed', detail: maskedOutput(ran, outputs) || undefined };
  });
  return { reports: commands.map((command, index) => ({ ...reportOf(command), ok: !all[index]?.failure })), failed };
}
