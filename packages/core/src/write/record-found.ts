// Records files as they are found, as if an apply had written them.
import { failure, groupsOf, success, type NonEmpty, type Problem, type Result } from '@overmodel/text';
import { thisMachine } from '../machine/this-machine';
import type { GitView } from '../observe/git-view';
import { observeAll } from '../observe/observe';
import type { Situation } from '../observe/on-disk';
import { makePlan, type Plan } from '../plan/plan';
import { hostOf } from '../project/app';
import { baseApp, type Project } from '../project/project';
import type { Rendering } from '../wanted/wanted';
import { changesIn } from './dir-changes';
import type { FileChange } from './file-change';
import { changeTogether } from './joint-edit';
import type { Decided } from './record-after';
import { transact } from './transaction';

function planAsFound({ wanted, record, disk }: Situation): Plan {
  const plan = makePlan(wanted, record, disk, { acceptAll: true });
  const steps = plan.steps.filter(({ target }) => target).map((step) => ({ ...step, action: 'unchanged' as const }));
  return { ...plan, steps, adjustments: [], partial: true };
}

function changesOfRecord(decided: NonEmpty<Decided>): FileChange[] {
  const { setUp, local, committed } = changesIn(decided, []);
  return [...setUp, ...local, ...committed];
}

/** Each target of the renderings has the bytes that its file holds now. `git` has been asked about them. */
export function recordFound(renderings: readonly Rendering[], git: GitView): Result<FileChange[], Problem[]> {
  const situations = observeAll(renderings);
  if (!situations.ok) return situations;
  const decided = situations.value.map((situation) => ({ plan: planAsFound(situation), git }));
  const problems = decided.flatMap(({ plan }) => plan.problems);
  if (problems.length) return failure(problems);
  return success(groupsOf(decided, ({ plan }) => plan.root).flatMap(changesOfRecord));
}

/**
 * Records a plan that writes no target, together with the templates that make it true. The caller holds the locks.
 * A host's record follows the templates: alone, it would let the next apply replace the hand edit.
 */
export function recordWith(project: Project, decided: Decided, templates: readonly FileChange[]): Problem[] {
  const dir = changesIn([decided], []);
  const record = [...dir.local, ...dir.committed];
  const host = hostOf(dir.state.app);
  if (!host) {
    const changes = [...templates, ...record];
    return transact(thisMachine, { dirs: [{ ...dir, together: changes }], changes });
  }
  const problems = changeTogether(baseApp(project), templates);
  return problems.length ? problems : transact(host, { changes: [...dir.setUp, ...record] });
}
