import type { GitView } from '../observe/git-view';
import type { Plan, Step } from '../plan/plan';

/**
 * Which targets belong in the committed record: not those that git ignores, and not those that hold a secret, since
 * a hash lets a weak one be guessed. What git already tracks is in it either way.
 */
export function sharingTest({ record }: Plan, git: GitView): (step: Step) => boolean {
  const isPublic = ({ target, shown, path }: Step): boolean => !target?.secret && shown === path;
  if (!git) return isPublic;
  // Without an answer from git, each target stays in or out as it was.
  if (!git.ok) {
    return (step) => {
      const known = record.known.get(step.path);
      return known ? known.committed.length > 0 : isPublic(step);
    };
  }
  const { isIgnored, isTracked } = git.value;
  return (step) => step.shown === step.path && (isPublic(step) ? !isIgnored(step.location) : isTracked(step.location));
}
