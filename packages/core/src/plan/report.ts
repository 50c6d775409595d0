import type { Problem, Report } from '@overmodel/text';
import type { RulesUsed } from '../project/outputs';
import { isPart, labelOfPart } from '../record/owned';
import type { Rendering } from '../wanted/wanted';
import { describeAccess, diffOf } from './diff';
import { driftProblem } from './findings';
import type { Plan } from './plan';
import { isWritten } from './step';

export interface TargetReport {
  /** From the target dir; in a project with `apps`, from the project's folder. A folder's ends with a slash. */
  readonly path: string;
  /**
   * - `drift`: edited by hand, and not accepted.
   * - `keep`: it exists and has `overwrite: false`.
   * - `orphan`: recorded, but no template makes it now; `remove` when it is pruned.
   */
  readonly action: 'create' | 'update' | 'unchanged' | 'drift' | 'keep' | 'orphan' | 'remove';
  /** Its name under `apps`. */
  readonly app?: string;
  /** As `user@host`, if it lies on another machine. */
  readonly host?: string;
  readonly template?: string;
  /** For an `orphan`: the key or block that is left over, where that is not the whole file. */
  readonly part?: string;
  /** The file holds something that overmodel did not write. It is backed up before it is replaced or removed. */
  readonly edited: boolean;
  /** Where the backup is. */
  readonly backup?: string;
  /** Only in a plan: a unified diff, with secrets masked. */
  readonly diff?: string;
}

export interface ApplyReport extends Report, RulesUsed {
  /** Whether the actions were carried out. */
  readonly applied: boolean;
  readonly targets: readonly TargetReport[];
  /** The commands of `test` that these changes have to pass. */
  readonly test?: readonly AfterReport[];
  /** The commands that `files.yaml` asks for after these changes. */
  readonly after?: readonly AfterReport[];
  /** Only for an apply that reaches hosts: each machine, in the order in which they are written. */
  readonly hosts?: readonly HostReport[];
}

/** After `put-back`, a machine is as it was. After `failed`, the problem says how it stands. */
export type HostState = 'done' | 'put-back' | 'failed' | 'not-reached';

export interface HostReport {
  /** As `user@host`. None for this machine. */
  readonly host?: string;
  readonly state: HostState;
  /** Its plan was carried out. */
  readonly written?: boolean;
}

interface Showing {
  readonly diffs: boolean | undefined;
  /** While a template fails to render, its target cannot be told from an orphan. */
  readonly orphans: boolean;
}

/** Adds a problem for each target that has drifted. */
export function targetReports(
  plan: Plan,
  rendering: Rendering,
  { diffs, orphans }: Showing,
  problems: Problem[],
): TargetReport[] {
  const { output, record, steps, adjustments } = plan;
  const app = output.app.declared?.name;
  const adjusted = new Map(adjustments.filter(({ before }) => before).map((one) => [one.shown, one]));
  const ofFiles = steps.flatMap((step): TargetReport | [] => {
    const { action, shown, target, edited } = step;
    if (isPart(step.owned)) {
      if (action !== 'orphan' || !orphans) return [];
      return { path: shown, action, app, part: labelOfPart(step.owned), edited };
    }
    if (action === 'forget' || action === 'other' || (!target && !orphans && !step.parts)) return [];
    const diff = action === 'drift' || (diffs && isWritten(step)) ? diffOf(step, rendering, record) : undefined;
    if (action === 'drift') problems.push(driftProblem(output.app, step, diff));
    if (adjusted.has(shown)) return [];
    return { path: shown, action, app, template: target?.template.file, edited, diff: diffs ? diff : undefined };
  });
  const ofAccess = [...adjusted.values()].map(({ shown, isFolder, access }): TargetReport => {
    const path = isFolder ? `${shown}/` : shown;
    return { path, action: 'update', app, edited: false, diff: diffs ? describeAccess(path, access) : undefined };
  });
  const host = output.app.address?.destination;
  return [...ofAccess, ...ofFiles].map((target) => (host ? { ...target, host } : target));
}

export interface AfterReport {
  readonly command: readonly string[];
  readonly targetDir: string;
  /** None in a plan. */
  readonly ok?: boolean;
}
