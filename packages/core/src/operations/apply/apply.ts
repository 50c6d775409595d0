import { isError, once, type Notice, type Problem } from '@overmodel/text';
import { gitNotices, placedIn, raisesGitNotices, viewOf, type GitView } from '../../observe/git-view';
import { observe } from '../../observe/observe';
import { noticesOf, renderOutput, type Rendering } from '../../output/wanted';
import { isBackedUp, isWritten, makePlan, type Choices, type Plan, type Step } from '../../plan/plan';
import type { App } from '../../project/app';
import type { Options } from '../../project/options';
import { soleApp, type Project } from '../../project/project';
import { ruleTexts } from '../../project/rule-text';
import { sameBytes } from '../../record/hash';
import { localRecordBytes, readRecord } from '../../record/record';
import { conclude, withErrors, type Report } from '../../report/report';
import { openConfigDir } from '../../templates/config-dir';
import { openModel, openWorkspace, type Workspace } from '../../workspace/workspace';
import { carryOut } from '../../write/carry-out';
import { withTargetLock } from '../../write/target-lock';
import { diffOf, driftProblem, stepNotices } from './describe';
import { verifyCandidates } from './verify';

export interface TargetReport {
  /** From the target dir. */
  readonly path: string;
  /**
   * - `drift`: edited by hand, and not accepted.
   * - `keep`: it exists and has `overwrite: false`.
   * - `orphan`: recorded, but no template makes it now; `remove` when it is pruned.
   */
  readonly action: 'create' | 'update' | 'unchanged' | 'drift' | 'keep' | 'orphan' | 'remove';
  readonly template?: string;
  /** The file holds something that overmodel did not write. It is backed up before it is replaced or removed. */
  readonly edited: boolean;
  /** Where the backup is. */
  readonly backup?: string;
  /** Only in a plan: a unified diff, with secrets masked. */
  readonly diff?: string;
}

export interface ApplyReport extends Report {
  /** Whether the actions were carried out. */
  readonly applied: boolean;
  /** As `name=value`, weakest first. */
  readonly rules: readonly string[];
  readonly targets: readonly TargetReport[];
}

export interface PlanChoices extends Choices {
  readonly diffs?: boolean;
  readonly verify?: boolean;
}

export interface ApplyHooks {
  /** The model dirs are listed, and nothing is parsed yet. */
  onListed?(layers: number): void;
  /** Another run has held the lock for a while. */
  onWait?(): void;
}

interface Prepared {
  readonly rendering: Rendering | undefined;
  readonly problems: readonly Problem[];
}

interface Planned {
  readonly plan: Plan | undefined;
  readonly git: () => GitView;
  readonly report: ApplyReport;
}

function prepare(workspace: Workspace, app: App): Prepared {
  const { model, problems } = openModel(workspace);
  const rendering = model && renderOutput(workspace, openConfigDir(workspace.files, app), model);
  return { rendering, problems: [...problems, ...(rendering?.wanted.problems ?? [])] };
}

function planAndReport(project: Project, prepared: Prepared, choices: PlanChoices): Planned {
  const { rendering } = prepared;
  const record = rendering && readRecord(rendering.config.app);
  const problems = [...prepared.problems, ...(record?.problems ?? [])];
  if (!rendering || !record || record.problems.length) {
    return {
      plan: undefined,
      git: () => undefined,
      report: { ...conclude(problems, project), applied: false, rules: [], targets: [] },
    };
  }
  const plan = makePlan(rendering.wanted, record, observe(rendering, record), choices);
  problems.push(...plan.problems);
  const sound = !prepared.problems.some(isError);
  const targets = plan.steps.flatMap((step): TargetReport | [] => {
    const { action, shown, target, edited } = step;
    // While a template fails to render, its target cannot be told from an orphan.
    if (action === 'forget' || action === 'other' || (!target && !sound)) return [];
    const diff = action === 'drift' || (choices.diffs && isWritten(step)) ? diffOf(step, rendering, record) : undefined;
    if (action === 'drift') problems.push(driftProblem(plan.output.app, step, diff));
    return { path: shown, action, template: target?.template.file, edited, diff: choices.diffs ? diff : undefined };
  });
  if (choices.verify && sound) problems.push(...verifyCandidates(plan, rendering));
  const { app } = plan.output;
  const git = once(() => viewOf(app, placedIn(plan.steps), project.env));
  const ofGit = (steps: readonly Step[]): Notice[] => (steps.length ? gitNotices(app, placedIn(steps), git()) : []);
  const written = plan.steps.filter(isWritten);
  const ofSteps = written.flatMap((step) => stepNotices(app, step));
  const withheld = [
    ...noticesOf(rendering.wanted),
    ...ofSteps,
    ...(raisesGitNotices(project) ? ofGit(plan.steps) : []),
  ];
  const writes = conclude(problems, project, { withheld }).ok;
  const ofTargets = writes
    ? [...written.flatMap(({ target }) => target?.notices ?? []), ...ofSteps, ...ofGit(written)]
    : [];
  // An override that does nothing changes no target, so the model's notices cannot wait for a write.
  const shown = [...rendering.wanted.notices, ...ofTargets];
  return {
    plan,
    git: () => git().targets,
    report: {
      ...conclude(problems, project, { shown, withheld }),
      applied: false,
      rules: ruleTexts(plan.output.rules),
      targets,
    },
  };
}

/** What apply would do. It takes no lock and writes nothing. */
export function preview(options: Options, choices: PlanChoices): ApplyReport {
  const workspace = openWorkspace(options);
  return planAndReport(workspace.project, prepare(workspace, soleApp(workspace.project)), choices).report;
}

export function applyProject(options: Options, choices: Choices, hooks: ApplyHooks = {}): Promise<ApplyReport> {
  const workspace = openWorkspace(options);
  hooks.onListed?.(workspace.catalog.layers.length);
  return applyIn(workspace, choices, hooks.onWait);
}

export async function applyIn(workspace: Workspace, choices: Choices, onWait?: () => void): Promise<ApplyReport> {
  const { project } = workspace;
  const app = soleApp(project);
  const recordBefore = localRecordBytes(app);
  let prepared = prepare(workspace, app);
  // Whatever is slow or bound to fail happens before the lock is taken.
  const verify = prepared.rendering?.wanted.targets.some(({ template }) => template.settings.verify);
  if (verify || !conclude(prepared.problems, project).ok) {
    const { report } = planAndReport(project, prepared, { ...choices, verify });
    if (!report.ok) return report;
  }

  function write(): ApplyReport {
    // Someone else had the lock meanwhile. If that was `adopt`, the templates have changed.
    const overtaken = !sameBytes(recordBefore, localRecordBytes(app));
    if (overtaken) prepared = prepare(workspace, app);
    const { plan, git, report } = planAndReport(project, prepared, { ...choices, verify: verify && overtaken });
    if (!plan || !report.ok) return report;
    const { backupDir, problems } = carryOut(plan, git());
    if (problems.length) return withErrors(report, problems);
    const backedUp = new Set(plan.steps.filter(isBackedUp).map(({ shown }) => shown));
    const targets = report.targets.map((target) =>
      backedUp.has(target.path) ? { ...target, backup: `${backupDir}/${target.path}` } : target,
    );
    return { ...report, applied: true, targets };
  }

  const written = await withTargetLock(app, write, onWait);
  if (written.ok) return written.value;
  // A read-only checkout that is already up to date needs no lock.
  const { plan, report } = planAndReport(project, prepared, choices);
  const idle =
    report.ok && plan?.record.localBytes && !plan.record.journal && !plan.folders.length && !plan.steps.some(isWritten);
  return idle ? { ...report, applied: true } : withErrors(report, [written.error]);
}
