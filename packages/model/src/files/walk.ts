import { byCodePoint, causeOf, error, errorCode, LIMITS, PAST, type Problem } from '@overmodel/text';
import type { Files } from './files';

export function joinPath(folder: string, name: string): string {
  return folder === '.' ? name : folder.endsWith('/') ? folder + name : `${folder}/${name}`;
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
      for (const entry of files.list(folder)) {
        if (skips(entry.name, entry.folder)) continue;
        if (entry.folder) visit(`${prefix}${entry.name}/`, [...ancestors, folder], link || entry.link);
        else found.push(prefix + entry.name);
      }
    } catch (cause) {
      problems.push(error('unreadable', `This folder cannot be read: ${causeOf(cause)}`, { file: folder }));
    }
  }

  visit('', [], false);
  return found.sort(byCodePoint);
}

export function isFolder(files: Files, path: string): boolean {
  try {
    files.list(path);
    return true;
  } catch (cause) {
    return !/^ENO(?:ENT|TDIR)/.test(errorCode(cause) ?? '');
  }
}
