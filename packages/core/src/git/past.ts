import { dirname } from 'node:path';
import { joinPath, type Environment, type Files } from '@overmodel/model';
import { failure, getOrAdd, notice, once, success, type Notice, type Result } from '@overmodel/text';
import { isInside, realLocation, relativePath } from '../machine/paths';
import { askForId, findRepository, type Repository } from './git';
import { pinOf } from './submodules';
import { rootsOf, treeFiles } from './tree-files';
import { Tree } from './trees';

export interface Uncompared {
  readonly path: string;
  readonly reason: string;
}

interface PastFiles {
  readonly files: Files;
  /** These are read from the work tree instead. */
  readonly uncompared: readonly Uncompared[];
}

/** What a comparison starts from. The work tree is not touched. */
export interface Past {
  /** The given files and folders as they were, each in its own repository. */
  filesAt(paths: readonly string[]): PastFiles;
  readonly notices: readonly Notice[];
}

const RANGE = /^(.+?)(\.\.\.?)(?:HEAD)?$/;

/** `since` is `REF` or `REF...HEAD`, for the commit at which HEAD branched off from REF, or `REF..HEAD` for REF itself. */
export function openPast(cwd: string, env: Environment, since: string): Past {
  const [, ref = since, dots] = RANGE.exec(since) ?? [];
  const notices: Notice[] = [];
  const trees = new Map<string, Result<Tree, string>>();

  /** A submodule is read at the commit that its superproject had; any other repository by its own `ref`. */
  function commitOf(repository: Repository): string | undefined {
    const { root } = repository;
    const outer = dirname(root) === root ? undefined : findRepository(dirname(root), env);
    const above = outer && commitOf(outer);
    const pinned = above && pinOf(outer, above, relativePath(outer.root, root));
    const commit = askForId(
      repository,
      'rev-parse',
      '--verify',
      '--quiet',
      '--end-of-options',
      `${pinned || ref}^{commit}`,
    );
    if (!commit || pinned || dots === '..') return commit;
    const base = askForId(repository, 'merge-base', commit, 'HEAD');
    const hint = `Fetch more history, or give ${ref}..HEAD if that is meant.`;
    if (!base)
      notices.push(
        notice('no-merge-base', `HEAD and ${ref} have no common commit here, so ${ref} itself is compared with`, {
          hint,
        }),
      );
    return base ?? commit;
  }

  function treeOf(repository: Repository): Result<Tree, string> {
    const commit = commitOf(repository);
    const tree = commit && Tree.open(repository, commit, env);
    return tree
      ? success(tree)
      : failure(repository.refusal() ?? `its repository has no commit ${ref}; a shallow clone has to fetch it`);
  }

  const home = findRepository(realLocation(cwd), env);
  const homeTree = once((): Tree | undefined => {
    const tree = home && getOrAdd(trees, home.root, () => treeOf(home));
    if (!tree?.ok) return undefined;
    tree.value.include([]);
    return tree.value;
  });

  function filesAt(paths: readonly string[]): PastFiles {
    const roots = rootsOf(cwd, paths, (folder) => (home && isInside(home.root, folder) ? homeTree() : undefined));
    const uncompared = roots.flatMap(({ path, real }): Uncompared | Uncompared[] => {
      const repository = findRepository(real, env);
      if (!repository) return { path, reason: 'it is in no git repository' };
      const tree = getOrAdd(trees, repository.root, () => treeOf(repository));
      if (!tree.ok) return { path, reason: tree.error };
      tree.value.include(roots.map((root) => root.real));
      if (tree.value.isOnDisk(real)) return { path, reason: 'git ignores it' };
      const reason = 'that submodule lacks the commit that it was pinned to';
      return tree.value.unreadSubmodules
        .filter((inner) => isInside(real, inner))
        .map((inner) => ({ path: joinPath(path, relativePath(real, inner)), reason }));
    });
    const byRoot = new Map([...trees].map(([root, tree]) => [root, tree.ok ? tree.value : undefined]));
    return { files: treeFiles(cwd, roots, byRoot), uncompared };
  }

  return { filesAt, notices };
}
