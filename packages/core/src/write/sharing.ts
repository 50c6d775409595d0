import type { GitView } from '../observe/git-view';
import type { Plan } from '../plan/plan';
import { hasOpenName, type Step } from '../plan/step';

/**
 * Which targets belong in the committed record: not those that git ignores, and not those that hold a secret, since
 * a hash lets a weak one be guessed. What git already tracks is in it either way.
 */
export function sharingTest({ record, output }: Plan, git: GitView): (step: Step) => boolean {
  const isPublic = (step: Step): boolean => !step.target?.secret && hasOpenName(output.app, step);
  if (!git) return isPublic;
  // Without an answer from git, each target stays in or out as it was.
  if (!git.ok) {
    return (step) => {
      const known = record.known.get(step.owned);
      return known ? known.committed.length > 0 : isPublic(step);
    };
  }
  const { isIgnored, isTracked } = git.value;
  return (step) =>
    hasOpenName(output.app, step) && (isPublic(step) ? !isIgnored(step.location) : isTracked(step.location));
}
