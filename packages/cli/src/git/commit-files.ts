import { diskFiles, type Entry, type Environment, type Files } from '@overmodel/model';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { isInside, realLocation, relativePath } from '../paths';
import { fieldsOf, findRepository, readObjects, type Repository } from './git';

export interface Uncompared {
  readonly path: string;
  readonly reason: string;
}

export interface CommitFiles {
  readonly files: Files;
  /** These are read from the work tree instead. */
  readonly uncompared: readonly Uncompared[];
}

interface Tree {
  readonly repository: Repository;
  /** By absolute path. */
  readonly blobs: ReadonlyMap<string, { readonly mode: string; readonly id: string }>;
  readonly folders: ReadonlyMap<string, ReadonlySet<string>>;
  /** Ignored files and folders of the work tree. No commit has them, so they count as unchanged. */
  readonly ignored: readonly string[];
  readonly objects: Map<string, Buffer>;
}

const SYMLINK = '120000';
const MOST_LINKS = 40;

const systemError = (code: string): Error => Object.assign(new Error(code), { code });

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

function readTree(repository: Repository, commit: string, wanted: readonly string[]): Tree {
  const blobs = new Map<string, { mode: string; id: string }>();
  const folders = new Map<string, Set<string>>();
  function list(path: string): void {
    const folder = dirname(path);
    if (!folders.has(folder) && folder !== repository.root) list(folder);
    folders.set(folder, (folders.get(folder) ?? new Set<string>()).add(basename(path)));
  }
  for (const line of fieldsOf(repository.git(['ls-tree', '-r', '-z', commit]))) {
    const [mode = '', type, id = ''] = line.slice(0, line.indexOf('\t')).split(' ');
    const path = join(repository.root, line.slice(line.indexOf('\t') + 1));
    if (type === 'blob') blobs.set(path, { mode, id });
    if (type === 'blob') list(path);
  }
  const listing = fieldsOf(
    repository.git(['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']),
  );
  const ignored = listing
    .map((path) => resolve(repository.root, path))
    .filter((path) => !blobs.has(path) && !folders.has(path));
  ignored.forEach(list);
  const ids = [...blobs]
    .filter(([path]) => wanted.some((folder) => `${path}${sep}`.startsWith(folder + sep)))
    .map(([, { id }]) => id);
  return { repository, blobs, folders, ignored, objects: readObjects(repository, ids) };
}

/** The given files and folders as they were at `ref`, each in its own repository. The work tree is not touched. */
export function commitFiles(cwd: string, env: Environment, ref: string, paths: readonly string[]): CommitFiles {
  const disk = diskFiles(cwd);
  const roots = paths.map((path) => ({ path, typed: resolve(cwd, path), real: realLocation(resolve(cwd, path)) }));
  const trees = new Map<string, Tree | undefined>();
  const uncompared: Uncompared[] = [];
  const isIgnored = (tree: Tree, path: string): boolean =>
    tree.ignored.some((entry) => `${path}${sep}`.startsWith(entry + sep));

  for (const { path, real } of roots) {
    const repository = findRepository(real, env);
    if (repository && !trees.has(repository.root)) {
      const commit = commitOf(repository, ref, env);
      trees.set(
        repository.root,
        commit
          ? readTree(
              repository,
              commit,
              roots.map((root) => root.real),
            )
          : undefined,
      );
    }
    const tree = repository && trees.get(repository.root);
    if (!repository) uncompared.push({ path, reason: 'it is in no git repository' });
    else if (!tree) uncompared.push({ path, reason: `its repository has no commit ${ref}` });
    else if (isIgnored(tree, real)) uncompared.push({ path, reason: 'git ignores it' });
  }
  const innermostFirst = [...trees.keys()].sort((a, b) => b.length - a.length);

  function treeOf(path: string): Tree | undefined {
    const tree = trees.get(innermostFirst.find((root) => `${path}${sep}`.startsWith(root + sep)) ?? '');
    return tree && !isIgnored(tree, path) ? tree : undefined;
  }

  function blob(tree: Tree, id: string): Buffer {
    if (!tree.objects.has(id)) for (const entry of readObjects(tree.repository, [id])) tree.objects.set(...entry);
    const bytes = tree.objects.get(id);
    if (!bytes) throw systemError('ENOENT');
    return bytes;
  }

  /** Follows the symlinks that the commit had. */
  function follow(path: string, links = 0): string {
    if (links > MOST_LINKS) throw systemError('ELOOP');
    if (dirname(path) === path) return path;
    const entry = join(follow(dirname(path), links), basename(path));
    const tree = treeOf(entry);
    const link = tree?.blobs.get(entry);
    return link?.mode === SYMLINK ? follow(resolve(dirname(entry), blob(tree!, link.id).toString()), links + 1) : entry;
  }

  function realPath(path: string): string {
    const typed = resolve(cwd, path);
    const root = roots.find((one) => isInside(one.typed, typed));
    return follow(root ? join(root.real, relative(root.typed, typed)) : realLocation(typed));
  }

  function list(folder: string): readonly Entry[] {
    const path = realPath(folder);
    const tree = treeOf(path);
    if (!tree) return disk.list(path);
    // A dir that the commit does not have yet was empty then.
    const isNew = roots.some(({ real }) => real === path || (real === dirname(path) && basename(path) === 'files'));
    if (!tree.folders.has(path) && !isNew) throw systemError(tree.blobs.has(path) ? 'ENOTDIR' : 'ENOENT');
    return [...(tree.folders.get(path) ?? [])].map((name) => {
      const real = follow(join(path, name));
      const folders = treeOf(real)?.folders;
      const isFolder = folders
        ? folders.has(real)
        : disk.list(dirname(real)).some((entry) => entry.folder && entry.name === basename(real));
      return { name, folder: isFolder, link: real !== join(path, name) };
    });
  }

  const files: Files = {
    absolute: disk.absolute,
    realPath,
    list,
    read(file, mostBytes) {
      const path = realPath(file);
      const tree = treeOf(path);
      if (!tree) return disk.read(path, mostBytes);
      const entry = tree.blobs.get(path);
      if (!entry) throw systemError('ENOENT');
      const bytes = blob(tree, entry.id);
      return { bytes, size: bytes.length, executable: entry.mode === '100755' };
    },
  };
  return { files, uncompared };
}
