// An apply that reaches hosts. All are planned first. Then each machine is written as an apply of its own, this one first.
import { groupsOf, isError, withErrors, type NonEmpty, type Problem } from '@overmodel/text';
import { DUE } from '../machine/journal';
import { isClaim } from '../machine/lock';
import type { Machine } from '../machine/machine';
import { isTemporaryName } from '../machine/target-path';
import { UNTESTED } from '../machine/untested';
import type { Choices } from '../plan/plan';
import type { PlannedOutput } from '../plan/plan-all';
import type { ApplyReport, HostReport } from '../plan/report';
import { hostOf, machineOf, type App } from '../project/app';
import type { Workspace } from '../project/workspace';
import type { StateDir } from '../record/state-dir';
import { renderReached, type Renderings } from '../wanted/render-all';
import { dirsOf } from './carry-out';
import { finishInPlace, isTorn } from './finish-in-place';
import { planAndReport, type Planned } from './prepare';
import { isIdle, needsVerifying, writeUnderLocks, type ApplyHooks, type Ending } from './under-locks';

const statesOf = (outputs: readonly PlannedOutput[]): StateDir[] => outputs.map(({ plan }) => plan.record.state);

/** Each machine's items, with those of this machine first. */
function byMachine<Item>(items: readonly Item[], appOf: (item: Item) => App): NonEmpty<Item>[] {
  const isRemote = ([item]: NonEmpty<Item>): number => Number(hostOf(appOf(item)) !== undefined);
  return groupsOf(items, (item) => machineOf(appOf(item))).sort((a, b) => isRemote(a) - isRemote(b));
}

function onlyOn(machine: Machine, rendered: Renderings): Renderings {
  return { ...rendered, renderings: rendered.renderings.filter(({ config }) => machineOf(config.app) === machine) };
}

/** A machine with nothing to change, not even in its records, is not visited again. */
function isDone({ tests, after }: Planned, outputs: NonEmpty<PlannedOutput>): boolean {
  const isOwn = ({ plan }: Pick<PlannedOutput, 'plan'>): boolean => outputs.some((one) => one.plan === plan);
  const work = { outputs, tests: tests.filter(isOwn), after: after.filter(isOwn) };
  const isLeftOver = (name: string): boolean =>
    name === DUE || name === UNTESTED || isClaim(name) || isTemporaryName(name);
  return (
    isIdle(work) &&
    dirsOf(work).every(
      ({ state, setUp, local, committed }) =>
        ![...setUp, ...local, ...committed].length && !state.names.some(isLeftOver),
    )
  );
}

/** A write in place that a kill has left half done is finished before its file is judged. */
async function planEverywhere(
  workspace: Workspace,
  rendered: Renderings,
  choices: Choices,
  { onWait }: ApplyHooks,
): Promise<Planned> {
  const plan = (): Planned =>
    planAndReport(workspace.project, rendered, { ...choices, verify: needsVerifying(rendered) }, true);
  const planned = plan();
  const torn = byMachine(statesOf(planned.outputs).filter(isTorn), ({ app }) => app);
  for (const states of torn) {
    const unmended = await finishInPlace(states, onWait);
    if (unmended.length) return { ...planned, report: withErrors(planned.report, unmended) };
  }
  return torn.length ? plan() : planned;
}

/** Whether an error is about one of a machine's files, or about the host itself. */
function isBlamed(apps: readonly App[], problems: readonly Problem[]): boolean {
  const isAbout = ({ address, targetDir }: App, file: string): boolean =>
    address !== undefined && (file === address.destination || file.startsWith(`${targetDir}/`));
  return problems.some((problem) => isError(problem) && apps.some((app) => isAbout(app, problem.file ?? '')));
}

function stoppedBeforeWriting(report: ApplyReport, { renderings }: Renderings): ApplyReport {
  const hosts = byMachine(
    renderings.map(({ config }) => config.app),
    (app) => app,
  ).map((apps): HostReport => ({
    host: apps[0].address?.destination,
    state: isBlamed(apps, report.problems) ? 'failed' : 'not-reached',
  }));
  return { ...report, hosts };
}

/** The plan's report, with what became of one machine in the place of what was planned for it. */
function withEnding(all: ApplyReport, apps: readonly App[], { report }: Ending): ApplyReport {
  const written = new Map(report.targets.map((target) => [`${target.path}\0${target.part}`, target]));
  const dirs = new Set(apps.map(({ targetDir }) => targetDir));
  function commandsOf(kind: 'test' | 'after'): Partial<ApplyReport> {
    const others = all[kind]?.filter(({ targetDir, ok }) => ok !== undefined || !dirs.has(targetDir)) ?? [];
    const commands = [...others, ...(report[kind] ?? [])];
    return { [kind]: commands.length ? commands : undefined };
  }
  return {
    ...withErrors(all, report.problems),
    targets: all.targets.map((target) => written.get(`${target.path}\0${target.part}`) ?? target),
    ...commandsOf('test'),
    ...commandsOf('after'),
  };
}

export async function rollOut(workspace: Workspace, choices: Choices, hooks: ApplyHooks): Promise<ApplyReport> {
  const { project, options } = workspace;
  const rendered = renderReached(workspace, hooks.onProgress);
  const planned = await planEverywhere(workspace, rendered, choices, hooks);
  let { report } = planned;
  if (!report.ok) return stoppedBeforeWriting(report, rendered);

  const machines = byMachine(planned.outputs, ({ plan }) => plan.output.app);
  const hosts: HostReport[] = [];
  for (const outputs of machines) {
    const { app } = outputs[0].plan.output;
    const host = app.address?.destination;
    if (isDone(planned, outputs) || !report.ok) {
      hosts.push(report.ok ? { host, state: 'done', written: false } : { host, state: 'not-reached' });
      continue;
    }
    options.console?.progress?.(hosts.length, machines.length, 'machines written');
    const ending = await writeUnderLocks(
      project,
      statesOf(outputs),
      onlyOn(machineOf(app), rendered),
      { ...choices, isPartOfRun: true },
      {
        onWait: hooks.onWait,
        renderAgain: () => onlyOn(machineOf(app), renderReached(workspace)),
      },
    );
    report = withEnding(
      report,
      outputs.map(({ plan }) => plan.output.app),
      ending,
    );
    hosts.push({ host, state: ending.state, written: ending.report.applied });
  }
  return { ...report, applied: hosts.every(({ state, written }) => state === 'done' || written), hosts };
}
