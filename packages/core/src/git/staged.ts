import type { Environment } from '@overmodel/model';
import { join } from 'node:path';
import { realLocation, relativePath } from '../paths/paths';
import { fieldsOf, findRepository, matchIgnored, readObjects, type Repository } from './git';

/** Git's index, by paths from the target dir. */
export interface Index {
  readonly repository: Repository;
  read(paths: readonly string[]): ReadonlyMap<string, Uint8Array | undefined>;
  /** The content as a checkout would write it, for files that git stores through a filter. */
  readFiltered(path: string): Uint8Array | undefined;
  /** Those of the paths that git ignores and does not track. */
  ignored(paths: readonly string[]): Set<string>;
}

export function openIndex(root: string, env: Environment): Index | undefined {
  const repository = findRepository(root, env, true);
  const listing = repository?.git([
    '--literal-pathspecs',
    'ls-files',
    '--stage',
    '-z',
    '--',
    relativePath(repository.root, root),
  ]);
  if (!repository || !listing) return undefined;
  const ids = new Map(fieldsOf(listing).map((line) => [line.slice(line.indexOf('\t') + 1), line.split(' ')[1]]));
  // A target behind a symlink is stored under the path that the link leads to.
  const stored = (path: string): string => relativePath(repository.root, realLocation(join(root, path)));
  return {
    repository,
    read(paths) {
      const wanted = paths.flatMap((path) => {
        const id = ids.get(stored(path));
        return id ? { path, id } : [];
      });
      const objects = readObjects(
        repository,
        wanted.map(({ id }) => id),
      );
      return new Map(wanted.map(({ path, id }) => [path, objects.get(id)]));
    },
    readFiltered: (path) => repository.git(['cat-file', '--filters', `:0:${stored(path)}`]),
    ignored(paths) {
      const untracked = paths.map((path) => ({ path, at: stored(path) })).filter(({ at }) => !ids.has(at));
      const matched = matchIgnored(
        repository,
        untracked.map(({ at }) => at).filter((at) => !at.startsWith('../')),
      );
      return new Set(untracked.filter(({ at }) => matched?.has(at)).map(({ path }) => path));
    },
  };
}
