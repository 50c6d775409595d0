import { isError, type Problem } from '@overmodel/render';
import { diffOf, driftProblem } from '../plan/describe';
import { makePlan, type Choices, type Plan, type Step } from '../plan/plan';
import { verifyCandidates } from '../plan/verify';
import { wantedFrom, type Wanted } from '../plan/wanted';
import { openModel, type Workspace } from '../project/workspace';
import { sameBytes } from '../record/hash';
import { localRecordBytes, readRecord } from '../record/record';
import { conclude, type Report } from '../report';
import { carryOut, isWritten } from '../write/carry-out';
import { locked } from '../write/locked';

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

interface Prepared {
  readonly wanted: Wanted | undefined;
  readonly problems: readonly Problem[];
}

interface Judged {
  readonly plan: Plan | undefined;
  readonly report: ApplyReport;
}

function prepare(workspace: Workspace): Prepared {
  const { model, problems } = openModel(workspace);
  const wanted = model && wantedFrom(workspace, model);
  return { wanted, problems: [...problems, ...(wanted?.problems ?? [])] };
}

function judge({ project }: Workspace, prepared: Prepared, choices: PlanChoices): Judged {
  const { wanted } = prepared;
  const record = wanted && readRecord(project);
  const plan = wanted && record && !record.problems.length ? makePlan(wanted, record, choices) : undefined;
  const problems = [...prepared.problems, ...(record?.problems ?? []), ...(plan?.problems ?? [])];
  const sound = !prepared.problems.some(isError);
  const targets: TargetReport[] = [];
  for (const step of plan?.steps ?? []) {
    const { action, shown, target, edited } = step;
    // While a template fails to render, its target cannot be told from an orphan.
    if (action === 'forget' || action === 'other' || (!target && !sound)) continue;
    const diff = action === 'drift' || (choices.diffs && isWritten(step)) ? diffOf(step, wanted!, record!) : undefined;
    if (action === 'drift') problems.push(driftProblem(project, step, diff));
    targets.push({
      path: shown,
      action,
      template: target?.template.file,
      edited,
      diff: choices.diffs ? diff : undefined,
    });
  }
  if (plan && choices.verify && sound) problems.push(...verifyCandidates(plan, wanted!));
  return { plan, report: { ...conclude(problems, project.strict), applied: false, rules: plan?.rules ?? [], targets } };
}

/** What apply would do. It takes no lock and writes nothing. */
export function preview(workspace: Workspace, choices: PlanChoices): ApplyReport {
  return judge(workspace, prepare(workspace), choices).report;
}

export async function apply(workspace: Workspace, choices: Choices, onWait?: () => void): Promise<ApplyReport> {
  const { project } = workspace;
  const recordBefore = localRecordBytes(project);
  let prepared = prepare(workspace);
  // Whatever is slow or bound to fail happens before the lock is taken.
  const verify = prepared.wanted?.targets.some(({ template }) => template.settings.verify);
  if (verify || !conclude(prepared.problems, project.strict).ok) {
    const { report } = judge(workspace, prepared, { ...choices, verify });
    if (!report.ok) return report;
  }

  function write(): ApplyReport {
    // Someone else had the lock meanwhile. If that was `adopt`, the templates have changed.
    const overtaken = !sameBytes(recordBefore, localRecordBytes(project));
    if (overtaken) prepared = prepare(workspace);
    const { plan, report } = judge(workspace, prepared, { ...choices, verify: verify && overtaken });
    if (!plan || !report.ok) return report;
    const { backupDir, problems } = carryOut(project, plan);
    if (problems.length) return { ...report, ...conclude([...report.problems, ...problems]) };
    const backedUp = new Set(
      plan.steps.filter((step: Step) => step.edited && isWritten(step)).map(({ shown }) => shown),
    );
    const targets = report.targets.map((target) =>
      backedUp.has(target.path) ? { ...target, backup: `${backupDir}/${target.path}` } : target,
    );
    return { ...report, applied: true, targets };
  }

  const result = await locked(project, write, onWait);
  if ('targets' in result) return result;
  // A read-only checkout that is already up to date needs no lock.
  const { plan, report } = judge(workspace, prepared, choices);
  const idle =
    report.ok && plan?.record.localBytes && !plan.record.journal && !plan.folders.length && !plan.steps.some(isWritten);
  return idle ? { ...report, applied: true } : { ...report, ...conclude([...report.problems, result]) };
}
