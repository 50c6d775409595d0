import { basename, dirname, join, relative, resolve } from 'node:path';
import { diskFiles, type Entry, type Files } from '@overmodel/model';
import { getOrAdd } from '@overmodel/text';
import { isInside, locationOrAsGiven, MOST_LINKS } from '../machine/paths';
import { isRereadable } from '../machine/rereadable';
import { systemError } from '../machine/system-error';
import type { Tree } from './trees';

interface Root {
  readonly path: string;
  readonly typed: string;
  readonly real: string;
}

/** A symlink on the way to a root leads where `treeAt` its folder has it, and if that lacks it, where the disk does. */
export function rootsOf(cwd: string, paths: readonly string[], treeAt: (folder: string) => Tree | undefined): Root[] {
  function locate(path: string, links = 0): string {
    if (links > MOST_LINKS || dirname(path) === path) return path;
    const folder = locate(dirname(path), links);
    const entry = join(folder, basename(path));
    const tree = treeAt(folder);
    const pointed = tree?.linkAt(entry);
    if (pointed) return locate(pointed, links + 1);
    return tree?.has(entry) ? entry : locationOrAsGiven(entry);
  }
  return paths.map((path) => ({ path, typed: resolve(cwd, path), real: locate(resolve(cwd, path)) }));
}

/** The files below `roots` as trees have them, by the roots of their repositories. The rest is read from the disk. */
export function treeFiles(cwd: string, roots: readonly Root[], trees: ReadonlyMap<string, Tree | undefined>): Files {
  const disk = diskFiles(cwd);
  const innermostFirst = [...trees.keys()].sort((a, b) => b.length - a.length);

  function treeOf(path: string): Tree | undefined {
    const tree = trees.get(innermostFirst.find((root) => isInside(root, path)) ?? '');
    return tree && !tree.isOnDisk(path) ? tree : undefined;
  }

  /** Git holds no pipe, and does not list one as ignored. */
  function holderOf(path: string): Tree | undefined {
    const tree = treeOf(path);
    return tree && (tree.has(path) || isRereadable(path)) ? tree : undefined;
  }

  const realFolders = new Map<string, string>();

  /** Follows the symlinks that the commit had. */
  function follow(path: string, links = 0): string {
    if (links > MOST_LINKS) throw systemError('ELOOP');
    if (dirname(path) === path) return path;
    const folder = getOrAdd(realFolders, dirname(path), () => follow(dirname(path), links));
    const entry = join(folder, basename(path));
    const pointed = treeOf(entry)?.linkAt(entry);
    return pointed ? follow(pointed, links + 1) : entry;
  }

  function realPath(path: string): string {
    const typed = resolve(cwd, path);
    const root = roots.find((one) => isInside(one.typed, typed));
    return follow(root ? join(root.real, relative(root.typed, typed)) : locationOrAsGiven(typed));
  }

  function list(folder: string): readonly Entry[] {
    const path = realPath(folder);
    const tree = holderOf(path);
    if (!tree) return disk.list(path);
    // A dir that the commit does not have yet was empty then.
    const isNew = roots.some(({ real }) => real === path || (real === dirname(path) && basename(path) === 'files'));
    if (tree.blobs.has(path)) throw systemError('ENOTDIR');
    if (!tree.folders.has(path) && !isNew) throw systemError('ENOENT');
    return [...(tree.folders.get(path) ?? [])].map((name) => {
      const real = follow(join(path, name));
      const folders = treeOf(real)?.folders;
      const isFolder = folders
        ? folders.has(real)
        : disk.list(dirname(real)).some((entry) => entry.folder && entry.name === basename(real));
      return { name, folder: isFolder, link: real !== join(path, name), plain: treeOf(real)?.blobs.has(real) };
    });
  }

  return {
    absolute: disk.absolute,
    realPath,
    list,
    read(file, mostBytes) {
      const path = realPath(file);
      const tree = holderOf(path);
      if (!tree) return disk.read(path, mostBytes);
      const entry = tree.blobs.get(path);

      const [bytes] = tree.read([path]);
      if (entry && !bytes) throw new Error(entry.repository.refusal() ?? 'git does not have its content');
      if (!entry || !bytes) throw systemError('ENOENT');
      return { bytes, size: bytes.length, executable: entry.mode === '100755' };
    },
  };
}
