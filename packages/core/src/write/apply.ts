import {
  conclude,
  getOrAdd,
  isError,
  once,
  withErrors,
  type Notice,
  type Notices,
  type Problem,
} from '@overmodel/text';
import type { ReadLog } from '../inputs/inputs';
import { gitNotices, raisesGitNotices, viewOf } from '../observe/git-view';
import { observe } from '../observe/observe';
import { stepNotices } from '../plan/describe';
import type { Choices, Plan } from '../plan/plan';
import { planAll } from '../plan/plan-all';
import { targetReports, type ApplyReport } from '../plan/report';
import { isBackedUp, isWritten, placedIn, type Step } from '../plan/step';
import { withoutPrefix } from '../project/app';
import { outputsOf } from '../project/outputs';
import type { Project } from '../project/project';
import type { Workspace } from '../project/workspace';
import { sameBytes } from '../record/hash';
import { localRecordBytes, readRecord, type TargetRecord } from '../record/record';
import { renderAll, rulesUsed, type Progress, type Renderings } from '../wanted/render-all';
import { noticesOf, type Rendering } from '../wanted/wanted';
import { dueCommands, notAllowed, reportOf, runAfter, type AfterCommand } from './after';
import { carryOut } from './carry-out';
import { noteCleanRun, type PlannedOutput } from './remember';
import { withTargetLocks } from './target-lock';
import { verifyCandidates } from './verify';

export interface PlanChoices extends Choices {
  readonly diffs?: boolean;
  readonly verify?: boolean;
}

export interface ApplyHooks {
  /** The model dirs are listed, and nothing is parsed yet. */
  onListed?(layers: number): void;
  /** Another run has held the lock for a while. */
  onWait?(): void;
  readonly onProgress?: Progress;
}

interface Planned {
  readonly outputs: readonly PlannedOutput[];
  readonly commands: readonly AfterCommand[];
  readonly report: ApplyReport;
}

function noticesFor(project: Project, outputs: readonly PlannedOutput[], problems: readonly Problem[]): Notices {
  const ofGit = ({ plan, git }: PlannedOutput, steps: readonly Step[]): Notice[] =>
    steps.length ? gitNotices(plan.output.app, placedIn(steps), git()) : [];
  const ofSteps = outputs.flatMap(({ plan }) =>
    plan.steps
      .filter(isWritten)
      .flatMap((step) => [...(step.target?.notices ?? []), ...stepNotices(plan.output.app, step)]),
  );
  const withheld = [
    ...outputs.flatMap((one) => [
      ...noticesOf(one.rendering.wanted),
      ...(raisesGitNotices(project) ? ofGit(one, one.plan.steps) : []),
    ]),
    ...ofSteps,
  ];
  const writes = conclude(problems, project, { withheld }).ok;
  const ofTargets = writes
    ? [...ofSteps, ...outputs.flatMap((one) => ofGit(one, one.plan.steps.filter(isWritten)))]
    : [];
  // An override that does nothing changes no target, so the model's notices cannot wait for a write.
  return { shown: [...outputs.flatMap(({ rendering }) => rendering.wanted.notices), ...ofTargets], withheld };
}

/** `writing` says that the plans are to be carried out, or that a dry run stands in for that. */
export function planAndReport(project: Project, rendered: Renderings, choices: PlanChoices, writing: boolean): Planned {
  const records = new Map<string, TargetRecord>();
  const recordOf = ({ config: { app } }: Rendering): TargetRecord =>
    getOrAdd(records, app.targetDir, () => readRecord(app));
  const damage = rendered.renderings.flatMap((rendering) => recordOf(rendering).problems);
  const problems = [...rendered.problems, ...damage];
  if (!rendered.renderings.length || damage.length)
    return {
      outputs: [],
      commands: [],
      report: { ...conclude(problems, project), applied: false, rules: [], targets: [] },
    };

  const planned = planAll(
    rendered.renderings.map((rendering) => ({
      wanted: rendering.wanted,
      record: recordOf(rendering),
      disk: observe(rendering, recordOf(rendering)),
    })),
    choices,
  );
  problems.push(...planned.problems);
  const outputs = rendered.renderings.flatMap((rendering, index) => {
    const plan = planned.plans[index];
    return plan ? { plan, rendering, git: once(() => viewOf(plan.output.app, placedIn(plan.steps), project.env)) } : [];
  });
  const sound = !rendered.problems.some(isError);
  const targets = outputs.flatMap(({ plan, rendering }) =>
    targetReports(plan, rendering, { diffs: choices.diffs, orphans: sound }, problems),
  );
  if (choices.verify && sound)
    problems.push(...outputs.flatMap(({ plan, rendering }) => verifyCandidates(plan, rendering)));
  const commands = dueCommands(outputs.map(({ plan, rendering }) => [plan, rendering]));
  if (writing && !project.allowCommands) problems.push(...commands.map(notAllowed));
  const report = conclude(problems, project, noticesFor(project, outputs, problems));
  return {
    outputs,
    commands,
    report: {
      ...report,
      applied: false,
      ...rulesUsed(rendered),
      targets,
      ...(commands.length && { after: commands.map(reportOf) }),
    },
  };
}

function write({ outputs, commands, report }: Planned): ApplyReport {
  const dueFor = (plan: Plan): string[] => commands.flatMap((command) => (command.plan === plan ? command.paths : []));
  const { backupDirs, problems } = carryOut(
    outputs.map(({ plan, git }) => ({ plan, git: git().targets })),
    { dueFor },
  );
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
  const ran = runAfter(
    commands,
    outputs.map(({ plan }) => plan),
  );
  const done = { ...report, applied: true, targets, ...(commands.length && { after: ran.after }) };
  return ran.problems.length ? withErrors(done, ran.problems) : done;
}

export async function applyIn(
  workspace: Workspace,
  choices: Choices,
  { onWait, onProgress }: ApplyHooks = {},
  log?: ReadLog,
): Promise<ApplyReport> {
  const { project, catalog } = workspace;
  const apps = workspace.unusable ? [] : outputsOf(project, catalog.layers).outputs.map(({ app }) => app);
  const recordsNow = (): Buffer => Buffer.concat(apps.map(localRecordBytes));
  const recordsBefore = recordsNow();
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
    const overtaken = !sameBytes(recordsBefore, recordsNow());
    if (overtaken) rendered = renderAll(workspace);
    const planned = planAndReport(project, rendered, { ...choices, verify: verify && overtaken }, true);
    const report = planned.report.ok ? write(planned) : planned.report;
    if (log && report.applied && !report.problems.length && !overtaken)
      noteCleanRun(workspace, log, planned.outputs, rulesUsed(rendered));
    return report;
  }

  const written = await withTargetLocks(apps, planAndWrite, onWait);
  if (written.ok) return written.value;
  // A read-only checkout that is already up to date needs no lock.
  const { outputs, commands, report } = planAndReport(project, rendered, choices, true);
  const isIdle = ({ plan: { record, adjustments, steps } }: PlannedOutput): boolean =>
    record.localBytes !== undefined && !record.journal && !adjustments.length && !steps.some(isWritten);
  return report.ok && !commands.length && outputs.every(isIdle)
    ? { ...report, applied: true }
    : withErrors(report, [written.error]);
}
