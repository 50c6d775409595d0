import type { Environment } from '@overmodel/model';
import { failure, once, success, type Result } from '@overmodel/text';
import { isInside, toSlashes } from '../machine/paths';
import { fieldsOf, findRepository, matchIgnored } from './git';
import { readTrackedPaths } from './index-paths';

/** What git makes of some files of the work tree. Paths are real ones. */
export interface Standing {
  /** An ignore pattern matches it, and git does not track it all the same. */
  isIgnored(location: string): boolean;
  isTracked(location: string): boolean;
}

/** `folders` hold the files, and the first tells the repository. Nothing outside a repository, and git's own words if it refuses. */
export function askGit(
  folders: readonly string[],
  locations: readonly string[],
  env: Environment,
): Result<Standing, string> | undefined {
  const repository = folders[0] === undefined ? undefined : findRepository(folders[0], env);
  if (!repository) return undefined;
  const { root } = repository;
  const pathOf = (location: string): string => toSlashes(location.slice(root.length).replace(/^[\\/]/, ''));
  const isOwn = (location: string): boolean => isInside(root, location) && location !== root;
  const matched = matchIgnored(repository, locations.filter(isOwn).map(pathOf));
  if (!matched) return failure(repository.refusal() ?? 'git failed');
  const below = folders.filter((folder) => isInside(root, folder)).map((folder) => pathOf(folder) || '.');
  const tracked = once(
    () =>
      readTrackedPaths(root) ??
      new Set(fieldsOf(repository.git(['--literal-pathspecs', 'ls-files', '-z', '--', ...below]))),
  );
  const isTracked = (location: string): boolean =>
    isOwn(location) && [pathOf(location), pathOf(location).normalize()].some((path) => tracked().has(path));
  return success({
    isTracked,
    isIgnored: (location) => isOwn(location) && matched.has(pathOf(location)) && !isTracked(location),
  });
}
