import type { Environment } from '@overmodel/model';
import { fieldsOf, findRepository, matchIgnored } from '../git/git';
import { relativePath, toSlashes } from '../paths/paths';
import type { Plan, Step } from '../plan/plan';

/**
 * Which targets belong in the committed record: not those that git ignores, and not those that hold a secret, since
 * a hash lets a weak one be guessed. What git already tracks is in it either way.
 */
export function sharingTest({ root, steps, record }: Plan, env: Environment): (step: Step) => boolean {
  const isPublic = ({ target, shown, path }: Step): boolean => !target?.secret && shown === path;
  const repository = findRepository(root, env);
  if (!repository) return isPublic;
  const pathOf = ({ location }: Step): string =>
    toSlashes(location.slice(repository.root.length).replace(/^[\\/]/, ''));
  const written = steps.filter(({ target }) => target);
  const ignored = matchIgnored(repository, written.map(pathOf));
  // Without an answer from git, each target stays in or out as it was.
  if (!ignored) {
    return (step) => {
      const known = record.known.get(step.path);
      return known ? known.committed.length > 0 : isPublic(step);
    };
  }
  const inDoubt = ignored.size > 0 || !written.every(isPublic);
  const listing = inDoubt
    ? repository.git(['--literal-pathspecs', 'ls-files', '-z', '--', relativePath(repository.root, root)])
    : undefined;
  const tracked = new Set(fieldsOf(listing));
  return (step) =>
    step.shown === step.path && (tracked.has(pathOf(step)) || (isPublic(step) && !ignored.has(pathOf(step))));
}
