// Plans the outputs of one machine under their locks, and writes them.
import { conclude, isNonEmpty, withErrors } from '@overmodel/text';
import type { PlannedOutput } from '../plan/plan-all';
import type { ApplyReport, HostState } from '../plan/report';
import { isBackedUp, isWritten } from '../plan/step';
import { withoutPrefix } from '../project/app';
import type { Project } from '../project/project';
import { LOCAL } from '../record/format';
import { sameBytes } from '../record/hash';
import { isAppliedHere } from '../record/record';
import { readStateDir, type StateDir } from '../record/state-dir';
import type { Progress, Renderings } from '../wanted/render-all';
import { runAfter } from './after';
import { carryOut } from './carry-out';
import { planAndReport, type PlanChoices, type Planned } from './prepare';
import { withTargetLocks } from './target-lock';

export interface ApplyHooks {
  /** The model dirs are listed, and nothing is parsed yet. */
  onListed?(layers: number): void;
  /** Another run has held the lock for a while. */
  onWait?(): void;
  readonly onProgress?: Progress;
}

interface Writing extends Pick<ApplyHooks, 'onWait'> {
  renderAgain(): Renderings;
  /** All went well, with what was rendered before. The locks are still held. */
  onClean?(outputs: readonly PlannedOutput[]): void;
}

export interface Ending {
  readonly report: ApplyReport;
  readonly state: HostState;
}

export const needsVerifying = ({ renderings }: Renderings): boolean =>
  renderings.some(({ wanted }) => wanted.targets.some(({ template }) => template.settings.verify));

function write({ outputs, tests, after, report: planned }: Planned): Ending {
  if (!isNonEmpty(outputs)) return { report: { ...planned, applied: true }, state: 'done' };
  const { backupDirs, problems, tests: tested } = carryOut({ outputs, tests, after });
  const report = tested.length ? { ...planned, test: tested } : planned;
  if (problems.length) {
    const isBack = !problems.some(({ code }) => code === 'restore-failed');
    return { report: withErrors(report, problems), state: isBack ? 'put-back' : 'failed' };
  }
  const backups = new Map(
    outputs.flatMap(({ plan }) =>
      plan.steps
        .filter(isBackedUp)
        .map(({ shown }) => [shown, `${backupDirs.get(plan.root)}/${withoutPrefix(plan.output.app, shown)}`]),
    ),
  );
  const targets = report.targets.map((target) =>
    backups.has(target.path) ? { ...target, backup: backups.get(target.path) } : target,
  );
  const ran = runAfter(after, outputs);
  const done = { ...report, applied: true, targets, ...(after.length && { after: ran.after }) };
  return ran.problems.length
    ? { report: withErrors(done, ran.problems), state: 'failed' }
    : { report: done, state: 'done' };
}

/** Whether no target has to change, and no command is due. */
export function isIdle({ outputs, tests, after }: Pick<Planned, 'outputs' | 'tests' | 'after'>): boolean {
  const isSettled = ({ plan: { record, adjustments, steps } }: PlannedOutput): boolean =>
    isAppliedHere(record) && !record.state.journal && !adjustments.length && !steps.some(isWritten);
  return !tests.length && !after.length && outputs.every(isSettled);
}

const recordsIn = (states: readonly StateDir[]): Buffer =>
  Buffer.concat(states.flatMap(({ files }) => files.get(LOCAL) ?? []));

/** `states` are those of the outputs as they were first read. */
export async function writeUnderLocks(
  project: Project,
  states: readonly StateDir[],
  rendered: Renderings,
  choices: PlanChoices,
  { onWait, renderAgain, onClean }: Writing,
): Promise<Ending> {
  const apps = states.map(({ app }) => app);
  function planAndWrite(): Ending {
    // Someone else had a lock meanwhile. If that was `adopt`, the templates have changed.
    const overtaken = !sameBytes(recordsIn(states), recordsIn(apps.map((app) => readStateDir(app, [LOCAL]))));
    const latest = overtaken ? renderAgain() : rendered;
    const planned = planAndReport(project, latest, { ...choices, verify: overtaken && needsVerifying(latest) }, true);
    if (!planned.report.ok) return { report: planned.report, state: 'failed' };
    const ending = write(planned);
    if (ending.report.applied && !ending.report.problems.length && !overtaken) onClean?.(planned.outputs);
    return ending;
  }

  const written = await withTargetLocks(apps, planAndWrite, onWait);
  if (written.ok) return written.value;
  if (apps.some(({ address }) => address))
    return { report: { ...conclude([written.error]), applied: false, rules: [], targets: [] }, state: 'failed' };
  // A read-only checkout that is already up to date needs no lock.
  const planned = planAndReport(project, rendered, choices, true);
  return planned.report.ok && isIdle(planned)
    ? { report: { ...planned.report, applied: true }, state: 'done' }
    : { report: withErrors(planned.report, [written.error]), state: 'failed' };
}
