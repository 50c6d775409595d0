import { byCodePoint, causeOf, decode, error, errorCode, LIMITS, PAST, type Problem } from '@overmodel/text';
import { dirname, join, resolve } from 'node:path';
import type { Entry, Files } from './files';

export function joinPath(folder: string, name: string): string {
  if (folder === '.') return name;
  return folder.endsWith('/') ? folder + name : `${folder}/${name}`;
}

/** The sorted paths of the files below `root`, from `root`. Symlinks are followed. */
export function walk(
  files: Files,
  root: string,
  skips: (name: string, folder: boolean) => boolean,
  problems: Problem[],
): string[] {
  const found: string[] = [];

  function visit(prefix: string, ancestors: readonly string[], link: boolean): void {
    const folder = prefix ? joinPath(root, prefix.slice(0, -1)) : root;
    try {
      const loops = link && ancestors.some((ancestor) => files.realPath(ancestor) === files.realPath(folder));
      if (loops || ancestors.length > LIMITS.depth) {
        const message = loops
          ? 'This symlink leads back to a folder above it, in a loop'
          : `Folders nest ${PAST.depth}`;
        problems.push(
          error(loops ? 'symlink-loop' : 'limit', message, {
            file: folder,
            hint: loops ? 'Remove the link.' : undefined,
          }),
        );
        return;
      }
      for (const entry of listFolder(files, folder, problems)) {
        if (skips(entry.name, entry.folder)) continue;
        if (entry.folder) visit(`${prefix}${entry.name}/`, [...ancestors, folder], link || entry.link);
        else found.push(prefix + entry.name);
      }
    } catch (cause) {
      problems.push(unreadable(folder, cause));
    }
  }

  visit('', [], false);
  return found.sort(byCodePoint);
}

const unreadable = (folder: string, cause: unknown): Problem =>
  error('unreadable', `This folder cannot be read: ${causeOf(cause)}`, { file: folder });

export const absentSubmodule = (folder: string): Problem =>
  error('not-checked-out', 'This folder is a git submodule that is not checked out', {
    file: folder,
    hint: 'Run `git submodule update --init --recursive`.',
  });

/** Windows writes a colon in a name as U+F03A. */
const OF_FILE_MANAGER =
  /^(?:desktop\.ini|(?:eh)?thumbs\.db|\.DS_Store|\._.*|__MACOSX|Icon[\r\uf00d]|.*[:\uf03a]Zone\.Identifier)$/is;

/** What Explorer and Finder leave in a folder. */
export const isOfFileManager = (name: string): boolean => OF_FILE_MANAGER.test(name);

/** A folder that cannot be read, or that stands for a submodule, is a problem and not an empty folder. */
export function listFolder(files: Files, folder: string, problems: Problem[]): readonly Entry[] {
  try {
    const entries = files.list(folder).filter(({ name }) => !isOfFileManager(name));
    if (!entries.length && isSubmodule(files, folder)) problems.push(absentSubmodule(folder));
    return entries;
  } catch (cause) {
    problems.push(unreadable(folder, cause));
    return [];
  }
}

/** Whether a `.gitmodules` above the folder lists it. That needs no git, which a pipeline's image may lack. */
function isSubmodule(files: Files, folder: string): boolean {
  const path = files.realPath(folder);
  for (let above = path; dirname(above) !== above;) {
    above = dirname(above);
    try {
      const modules = decode(files.read(join(above, '.gitmodules'), LIMITS.modelFileBytes).bytes)?.text ?? '';
      if (
        [...modules.matchAll(/^\s*path\s*=\s*"?(.*?)"?\s*$/gm)].some(
          ([, listed = '']) => resolve(above, listed) === path,
        )
      )
        return true;
    } catch {
      // Most folders have no such file.
    }
  }
  return false;
}

export function isFolder(files: Files, path: string): boolean {
  try {
    files.list(path);
    return true;
  } catch (cause) {
    return !/^ENO(?:ENT|TDIR)/.test(errorCode(cause) ?? '');
  }
}

export function isAbsentSubmodule(files: Files, folder: string): boolean {
  const problems: Problem[] = [];
  listFolder(files, folder, problems);
  return problems.some(({ code }) => code === 'not-checked-out');
}
