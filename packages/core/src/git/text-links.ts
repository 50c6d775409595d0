// Under `core.symlinks=false`, the default on Windows, git checks a symlink out as a file with the text of its path.
import { existsSync, lstatSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Entry, Files } from '@overmodel/model';
import { getOrAdd } from '@overmodel/text';
import { isInside, MOST_LINKS, realLocation } from '../machine/paths';
import { systemError } from '../machine/system-error';
import { findRepository } from './git';
import { mayHaveTextLinks, workTreeAround } from './git-dirs';
import { readTrackedPaths } from './index-paths';
import { listIndex, SYMLINK } from './listing';

function linksByGit(root: string): string[] {
  const repository = findRepository(root, process.env);
  const entries = (repository && listIndex(repository)) ?? [];
  return entries.filter(({ mode }) => mode === SYMLINK).map(({ path }) => path);
}

function textLinksIn(root: string): string[] {
  if (!mayHaveTextLinks(root)) return [];
  return [...(readTrackedPaths(root, { onlyLinks: true }) ?? linksByGit(root))]
    .map((path) => join(root, path))
    .filter((link) => lstatSync(link, { throwIfNoEntry: false })?.isFile());
}

/** Those of the repository around a real path. */
export function textLinksAround(folder: string): string[] {
  const root = workTreeAround(folder);
  return root === undefined ? [] : textLinksIn(root);
}

const isFolder = (location: string): boolean => statSync(location, { throwIfNoEntry: false })?.isDirectory() ?? false;

const refuseFolder = (): Error =>
  new Error('git has checked out a symlink to a folder as text. Turn on core.symlinks, and check it out again');

/** These files of the disk, with such a link to a file followed. One to a folder is an error wherever it is entered. */
export function withTextLinks(disk: Files): Files {
  const [byRoot, byFolder] = [new Map<string, string[]>(), new Map<string, string[]>()];
  const linksAround = (folder: string): string[] =>
    getOrAdd(byFolder, folder, () => {
      const root = workTreeAround(disk.absolute(folder));
      return root === undefined ? [] : getOrAdd(byRoot, root, () => textLinksIn(root));
    });

  /** Nothing if no such link is on the way. */
  function pointedAt(location: string, count = 0): string | undefined {
    const link = linksAround(dirname(location)).find((one) => isInside(one, location));
    if (link === undefined) return undefined;
    if (count > MOST_LINKS) throw systemError('ELOOP');
    const next = resolve(dirname(link), readFileSync(link, 'utf8'));
    if (link.length < location.length) throw refuseFolder();
    return pointedAt(next, count + 1) ?? next;
  }

  function follow(path: string): string {
    const pointed = linksAround(dirname(path)).length ? pointedAt(disk.absolute(path)) : undefined;
    if (pointed !== undefined && isFolder(pointed)) throw refuseFolder();
    return pointed ?? path;
  }

  function asLink(folder: string, entry: Entry): Entry {
    const pointed = pointedAt(join(folder, entry.name));
    return pointed === undefined ? entry : { name: entry.name, link: !isFolder(pointed), folder: isFolder(pointed) };
  }

  return {
    absolute: disk.absolute,
    realPath: (path) => disk.realPath(follow(path)),
    read: (path, mostBytes) => disk.read(follow(path), mostBytes),
    list(path) {
      const entries = disk.list(follow(path));
      // The listing shows that no repository starts here, which saves a search upward for each folder.
      const inherited =
        path.endsWith('.') || entries.some(({ name }) => name === '.git') ? undefined : byFolder.get(dirname(path));
      if (inherited) byFolder.set(path, inherited);
      return linksAround(path).length ? entries.map((entry) => asLink(disk.absolute(path), entry)) : entries;
    },
  };
}

/** Where an edit of a file goes: through links of either kind, and perhaps to a file that is not there yet. */
export function locationToWrite(files: Files, file: string): string {
  const location = realLocation(files.absolute(file));
  return existsSync(location) ? files.realPath(file) : location;
}
