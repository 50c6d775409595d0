import type { Environment } from '@overmodel/model';
import { basename, dirname, join, resolve } from 'node:path';
import { isInside, relativePath } from '../paths/paths';
import { fieldsOf, findRepository, readObjects, type Repository } from './git';

/** The files of a commit, or of the index. */
export interface Tree {
  readonly repository: Repository;
  /** By absolute path. */
  readonly blobs: ReadonlyMap<string, { readonly mode: string; readonly id: string }>;
  readonly folders: ReadonlyMap<string, ReadonlySet<string>>;
  /** Ignored files and folders of the work tree. No commit has them, so they count as unchanged. */
  readonly ignored: readonly string[];
  readonly objects: Map<string, Buffer>;
}

const SUBMODULE = '160000';

/** A submodule is read at the commit that its superproject had; any other repository at its own `ref`. */
function commitOf(repository: Repository, ref: string, env: Environment): string | undefined {
  const outer =
    dirname(repository.root) === repository.root ? undefined : findRepository(dirname(repository.root), env);
  const entry = outer
    ?.git(['--literal-pathspecs', 'ls-tree', '--end-of-options', ref, relativePath(outer.root, repository.root)])
    ?.toString();
  const pinned = /^160000 commit (\w+)/.exec(entry ?? '')?.[1];
  return repository
    .git(['rev-parse', '--verify', '--quiet', '--end-of-options', `${pinned ?? ref}^{commit}`])
    ?.toString()
    .trim();
}

/** Nothing if the repository has no such commit. The blobs below `wanted` are read at once. */
export function commitTree(
  repository: Repository,
  ref: string,
  env: Environment,
  wanted: readonly string[],
): Tree | undefined {
  const commit = commitOf(repository, ref, env);
  return commit ? readTree(repository, ['ls-tree', '-r', '-z', commit], wanted) : undefined;
}

export function indexTree(repository: Repository, wanted: readonly string[]): Tree {
  return readTree(repository, ['ls-files', '--stage', '-z'], wanted);
}

export function isIgnored({ ignored }: Tree, path: string): boolean {
  return ignored.some((entry) => isInside(entry, path));
}

/** git-crypt and LFS store something other than the file, which their filters turn back into it. */
export function readBlob({ repository, blobs, objects }: Tree, path: string): Buffer | undefined {
  const id = blobs.get(path)?.id;
  const stored = id && (objects.get(id) ?? readObjects(repository, [id]).get(id));
  if (!stored) return undefined;
  const filtered = /^(?:\0GITCRYPT|version https:\/\/git-lfs)/.test(stored.toString('latin1', 0, 30));
  return filtered
    ? repository.git(['cat-file', '--filters', `--path=${relativePath(repository.root, path)}`, id])
    : stored;
}

function readTree(repository: Repository, listFiles: readonly string[], wanted: readonly string[]): Tree {
  const blobs = new Map<string, { mode: string; id: string }>();
  const folders = new Map<string, Set<string>>();
  function list(path: string): void {
    const folder = dirname(path);
    if (!folders.has(folder) && folder !== repository.root) list(folder);
    folders.set(folder, (folders.get(folder) ?? new Set<string>()).add(basename(path)));
  }
  for (const line of fieldsOf(repository.git(listFiles))) {
    const [, mode = '', id = ''] = /^(\d+) (?:blob |commit )?(\w+)/.exec(line) ?? [];
    const path = join(repository.root, line.slice(line.indexOf('\t') + 1));
    if (mode === SUBMODULE) continue;
    blobs.set(path, { mode, id });
    list(path);
  }
  const listing = fieldsOf(
    repository.git(['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']),
  );
  const ignored = listing
    .map((path) => resolve(repository.root, path))
    .filter((path) => !blobs.has(path) && !folders.has(path));
  ignored.forEach(list);
  const ids = [...blobs].filter(([path]) => wanted.some((folder) => isInside(folder, path))).map(([, { id }]) => id);
  return { repository, blobs, folders, ignored, objects: readObjects(repository, ids) };
}
