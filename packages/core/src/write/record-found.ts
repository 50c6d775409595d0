// Records files as they are found, as if an apply had written them.
import { failure, groupsOf, success, type NonEmpty, type Problem, type Result } from '@overmodel/text';
import type { GitView } from '../observe/git-view';
import { observeAll } from '../observe/observe';
import type { Situation } from '../observe/on-disk';
import { makePlan, type Plan } from '../plan/plan';
import type { Rendering } from '../wanted/wanted';
import { changesIn } from './dir-changes';
import type { FileChange } from './file-change';
import type { Decided } from './record-after';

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
