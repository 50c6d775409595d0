import { join, resolve } from 'node:path';
import type { Environment, Files } from '@overmodel/model';
import { failure, success, type Result } from '@overmodel/text';
import { isInside, locationOrAsGiven, relativePath } from '../machine/paths';
import type { Blob } from './blobs';
import { fieldsOf, findCommitting, matchIgnored, type Repository } from './git';
import { rootsOf, treeFiles } from './tree-files';
import { Tree } from './trees';

/** Git's index. A path of a target starts at the target dir. */
export interface Index {
  readonly repository: Repository;
  /** The given files and folders as they are staged. Those that git does not track are read from the disk. */
  files(cwd: string, paths: readonly string[]): Files;
  read(root: string, paths: readonly string[]): ReadonlyMap<string, Uint8Array | undefined>;
  /** The files that the next commit adds or changes. */
  changed(): (Blob & { readonly isNew: boolean })[];
  /** The files that it changes or removes, as the last commit has them. */
  replaced(): Blob[];
  /** Those of the files read so far that have a merge conflict, as real paths. */
  unmerged(): string[];
  /** Those of the files and folders that the index lacks, though the work tree has something there that git does not ignore. */
  forgotten(cwd: string, paths: readonly string[]): string[];
  /** Those of the paths that git ignores and does not track. */
  ignored(root: string, paths: readonly string[]): Set<string>;
}

/** The index of the repository around a real path. */
export function openIndex(path: string, env: Environment): Result<Index, string | undefined> {
  const repository = findCommitting(path, env);
  const tree = repository && Tree.open(repository, undefined, env);
  if (!tree) return failure(repository?.refusal());
  // A target behind a symlink is stored under the path that the link leads to.
  const stored = (root: string, paths: readonly string[]): string[] =>
    paths
      .map((one) => join(root, one))
      .map((at) => (tree.blobs.has(at) && !tree.linkAt(at) ? at : locationOrAsGiven(at)));
  return success({
    repository,
    files(cwd, paths) {
      const roots = rootsOf(cwd, paths, () => tree);
      const reals = roots.map(({ real }) => real);
      tree.include(reals);
      for (const real of reals) if (!tree.has(real) && real !== repository.root) tree.onDisk.add(real);
      return treeFiles(cwd, roots, new Map([[repository.root, tree]]));
    },
    read(root, paths) {
      const locations = stored(root, paths);
      if (!locations.every((location) => tree.blobs.has(location))) tree.openSubmodules(locations);
      return new Map(tree.read(locations).map((bytes, index) => [paths[index] ?? '', bytes]));
    },
    changed() {
      const fields = fieldsOf(
        repository.git([
          'diff',
          '--cached',
          '--name-status',
          '--no-renames',
          '--no-relative',
          '--diff-filter=AMT',
          '-z',
        ]),
      );
      return fields.flatMap((path, at) => {
        const blob = at % 2 ? tree.blobs.get(join(repository.root, path)) : undefined;
        return blob ? { ...blob, isNew: fields[at - 1] === 'A' } : [];
      });
    },
    replaced() {
      const raw = [
        'diff',
        '--cached',
        '--raw',
        '--no-abbrev',
        '--no-renames',
        '--no-relative',
        '--diff-filter=DM',
        '-z',
      ];
      const fields = fieldsOf(repository.git(raw));
      return fields.flatMap((path, at) => (at % 2 ? { path, id: fields[at - 1]?.split(' ')[2] ?? '' } : []));
    },
    unmerged: () => [...tree.unmerged],
    forgotten(cwd, paths) {
      const lacking = paths
        .map((path) => ({ path, real: locationOrAsGiven(resolve(cwd, path)) }))
        .filter(({ real }) => real !== repository.root && isInside(repository.root, real) && !tree.has(real));
      if (!lacking.length) return [];
      const names = lacking.map(({ real }) => relativePath(repository.root, real));
      const listing = ['--literal-pathspecs', 'ls-files', '--cached', '--others', '--exclude-standard', '-z'];
      const found = fieldsOf(repository.git([...listing, '--', ...names])).map((name) => join(repository.root, name));
      return lacking.filter(({ real }) => found.some((one) => isInside(real, one))).map(({ path }) => path);
    },
    ignored(root, paths) {
      const untracked = stored(root, paths).map((at) =>
        tree.blobs.has(at) || !isInside(repository.root, at) ? '' : relativePath(repository.root, at),
      );
      const matched = matchIgnored(repository, untracked.filter(Boolean));
      return new Set(paths.filter((_, index) => matched?.has(untracked[index] ?? '')));
    },
  });
}
