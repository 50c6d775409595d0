import { conclude, isNonEmpty, withErrors } from '@overmodel/text';
import { JOURNAL } from '../machine/journal';
import type { Choices } from '../plan/plan';
import type { PlannedOutput } from '../plan/plan-all';
import type { ApplyReport } from '../plan/report';
import { isBackedUp, isWritten } from '../plan/step';
import { withoutPrefix } from '../project/app';
import { outputsOf } from '../project/outputs';
import type { Workspace } from '../project/workspace';
import { LOCAL } from '../record/format';
import { sameBytes } from '../record/hash';
import { isAppliedHere } from '../record/record';
import { readStateDir, type StateDir } from '../record/state-dir';
import { renderAll, rulesUsed, type Progress } from '../wanted/render-all';
import { runAfter } from './after';
import { carryOut } from './carry-out';
import { finishInPlace } from './finish-in-place';
import { planAndReport, type Planned } from './prepare';
import { noteCleanRun } from './remember';
import { withTargetLocks } from './target-lock';

export interface ApplyHooks {
  /** The model dirs are listed, and nothing is parsed yet. */
  onListed?(layers: number): void;
  /** Another run has held the lock for a while. */
  onWait?(): void;
  readonly onProgress?: Progress;
}

function write({ outputs, tests, after, report: planned }: Planned): ApplyReport {
  if (!isNonEmpty(outputs)) return { ...planned, applied: true };
  const { backupDirs, problems, tests: tested } = carryOut({ outputs, tests, after });
  const report = tested.length ? { ...planned, test: tested } : planned;
  if (problems.length) return withErrors(report, problems);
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
  return ran.problems.length ? withErrors(done, ran.problems) : done;
}

export async function applyIn(
  workspace: Workspace,
  choices: Choices,
  { onWait, onProgress }: ApplyHooks = {},
): Promise<ApplyReport> {
  const { project, catalog } = workspace;
  const apps = workspace.unusable ? [] : outputsOf(project, catalog.layers).outputs.map(({ app }) => app);
  const statesNow = (): StateDir[] => apps.map((app) => readStateDir(app, [LOCAL, JOURNAL]));
  const recordsIn = (states: readonly StateDir[]): Buffer =>
    Buffer.concat(states.flatMap(({ files }) => files.get(LOCAL) ?? []));
  const states = statesNow();
  const recordsBefore = recordsIn(states);
  const unmended = await finishInPlace(states, onWait);
  if (unmended.length) return { ...conclude(unmended), applied: false, rules: [], targets: [] };
  let rendered = renderAll(workspace, onProgress);
  // Whatever is slow or bound to fail happens before the locks are taken.
  const verify = rendered.renderings.some(({ wanted }) =>
    wanted.targets.some(({ template }) => template.settings.verify),
  );
  if (verify || !conclude(rendered.problems, project).ok) {
    const { report } = planAndReport(project, rendered, { ...choices, verify }, true);
    if (!report.ok) return report;
  }

  function planAndWrite(): ApplyReport {
    // Someone else had a lock meanwhile. If that was `adopt`, the templates have changed.
    const overtaken = !sameBytes(recordsBefore, recordsIn(statesNow()));
    if (overtaken) rendered = renderAll(workspace);
    const planned = planAndReport(project, rendered, { ...choices, verify: verify && overtaken }, true);
    const report = planned.report.ok ? write(planned) : planned.report;
    if (report.applied && !report.problems.length && !overtaken)
      noteCleanRun(workspace, planned.outputs, rulesUsed(rendered));
    return report;
  }

  const written = await withTargetLocks(apps, planAndWrite, onWait);
  if (written.ok) return written.value;
  // A read-only checkout that is already up to date needs no lock.
  const { outputs, tests, after, report } = planAndReport(project, rendered, choices, true);
  const isIdle = ({ plan: { record, adjustments, steps } }: PlannedOutput): boolean =>
    isAppliedHere(record) && !record.state.journal && !adjustments.length && !steps.some(isWritten);
  return report.ok && !tests.length && !after.length && outputs.every(isIdle)
    ? { ...report, applied: true }
    : withErrors(report, [written.error]);
}
