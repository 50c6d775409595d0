// The files of a git source, from a commit or from a folder that stands in for it. No path leads out of either.
import { dirname, join, posix } from 'node:path';
import { diskFiles, inTemporaryFolder, type Entry, type Files } from '@overmodel/model';
import { getOrAdd } from '@overmodel/text';
import { createFile, makeFolder } from '../machine/disk';
import { isInside, MOST_LINKS, realLocation } from '../machine/paths';
import { systemError } from '../machine/system-error';
import { liesInGit } from '../machine/target-path';
import { SUBMODULE, SYMLINK } from './listing';
import type { StoredCommit, StoredFile } from './source-cache';

/** Paths start at the top of the source, which is the empty path. */
export interface SourceFiles extends Files {
  /** Lends a folder with all of its files, for a program to run in. */
  inFolder<T>(use: (folder: string) => T): T;
}

const leadsOut = (): Error => new Error('it leads out of its git source');

/** `root` is the absolute path that stands for the source. Nothing lies there. */
export function filesOfCommit(stored: StoredCommit, root: string): SourceFiles {
  const byPath = new Map(stored.files.map((file) => [file[0], file]));
  const folders = new Map<string, Set<string>>([['', new Set()]]);
  for (const path of byPath.keys()) {
    const names = path.split('/');
    names.forEach((name, at) => getOrAdd(folders, names.slice(0, at).join('/'), () => new Set()).add(name));
  }

  function follow(path: string): string {
    const [done, rest] = [[] as string[], path.split('/')];
    for (let links = 0, name; (name = rest.shift()) !== undefined;) {
      if (name === '..' && done.pop() === undefined) throw leadsOut();
      if (/^\.{0,2}$/.test(name)) continue;
      const file = byPath.get([...done, name].join('/'));
      if (file?.[1] === SUBMODULE) throw new Error('it is a submodule, and those of a git source are not fetched');
      if (file?.[1] !== SYMLINK) {
        done.push(name);
        continue;
      }
      const pointed = Buffer.from(stored.read(file)).toString();
      if (posix.isAbsolute(pointed)) throw leadsOut();
      if (++links > MOST_LINKS) throw systemError('ELOOP');
      rest.unshift(...pointed.split('/'));
    }
    return done.join('/');
  }

  function entryOf(folder: string, name: string): Entry {
    const path = folder ? `${folder}/${name}` : name;
    const link = byPath.get(path)?.[1] === SYMLINK;
    try {
      const real = follow(path);
      return { name, link, folder: folders.has(real), plain: byPath.has(real) };
    } catch {
      // As a folder it is looked into, and then says why that fails. As a file it might be passed over.
      return { name, link, folder: true };
    }
  }

  function fileAt(path: string): StoredFile {
    const real = follow(path);
    const file = byPath.get(real);
    if (!file) throw systemError(folders.has(real) ? 'EISDIR' : 'ENOENT');
    return file;
  }

  /** A symlink becomes a copy, and what this machine cannot hold is left out. */
  function writeTo(folder: string, path: string): void {
    const location = join(folder, path);
    if (!isInside(folder, location) || liesInGit(path)) return;
    try {
      const file = fileAt(path);
      makeFolder(dirname(location));
      createFile(location, stored.read(file), { executable: file[1] === '100755' });
    } catch (cause) {
      if (cause instanceof Error && cause.cause) throw cause;
    }
  }

  return {
    absolute: (path) => join(root, path),
    realPath: (path) => join(root, follow(path)),
    list(folder) {
      const real = follow(folder);
      const names = folders.get(real);
      if (!names) throw systemError(byPath.has(real) ? 'ENOTDIR' : 'ENOENT');
      return [...names].map((name) => entryOf(real, name));
    },
    read(path, mostBytes) {
      const file = fileAt(path);
      return {
        bytes: mostBytes ? stored.read(file) : new Uint8Array(),
        size: file[4],
        executable: file[1] === '100755',
      };
    },
    inFolder: (use) =>
      inTemporaryFolder((folder) => {
        for (const path of byPath.keys()) writeTo(folder, path);
        return use(folder);
      }),
  };
}

export function filesOfFolder(folder: string): SourceFiles {
  const [disk, top] = [diskFiles(folder), realLocation(folder)];
  function inside(path: string): string {
    if (!isInside(top, realLocation(join(folder, path)))) throw leadsOut();
    return path || '.';
  }
  return {
    absolute: disk.absolute,
    realPath: (path) => disk.realPath(inside(path)),
    list: (path) => disk.list(inside(path)),
    read: (path, mostBytes) => disk.read(inside(path), mostBytes),
    inFolder: (use) => use(folder),
  };
}
