import { errorCode } from '@overmodel/text';
import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { systemError } from './system-error';

/** How many symlinks are followed for one path, as on Linux. */
export const MOST_LINKS = 40;

export function toSlashes(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}

export function relativePath(from: string, to: string): string {
  return toSlashes(relative(from, to)) || '.';
}

/** Both are absolute and normalised. A folder is inside itself. */
export function isInside(folder: string, path: string): boolean {
  const [outer, inner] = sep === '/' ? [folder, path] : [folder.toLowerCase(), path.toLowerCase()];
  const length = outer.endsWith(sep) ? outer.length - 1 : outer.length;
  return inner.length > length ? inner[length] === sep && inner.startsWith(outer) : inner === outer.slice(0, length);
}

/** Where a path leads once every symlink is followed, even if nothing is there yet. */
export function realLocation(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (cause) {
    if (errorCode(cause) !== 'ENOENT' || dirname(path) === path) throw cause;
  }
  const folder = realLocation(dirname(path));
  const entry = join(folder, basename(path));
  const dangling = lstatSync(entry, { throwIfNoEntry: false })?.isSymbolicLink();
  const pointed = dangling ? resolve(folder, readlinkSync(entry)) : entry;
  if (dangling && isInside(entry, pointed)) throw systemError('ELOOP');
  return dangling ? realLocation(pointed) : entry;
}

/** The real location, or the path itself if the way to it is barred. Whatever opens it then names the cause. */
export function locationOrAsGiven(path: string): string {
  try {
    return realLocation(path);
  } catch {
    return path;
  }
}

/** The path from `folder` to a typed one. If that seems to lie outside, as below macOS's `/tmp` it may, symlinks decide. */
export function typedPathFrom(folder: string, typed: string): string {
  if (isInside(folder, typed)) return relativePath(folder, typed);
  try {
    const real = realLocation(folder);
    const alias = findUpward(typed, (above) => realLocation(above) === real);
    if (alias) return relativePath(alias, typed);
    const location = join(realLocation(dirname(typed)), basename(typed));
    if (isInside(real, location)) return relativePath(real, location);
  } catch {
    // What cannot be followed is taken as it was typed.
  }
  return relativePath(folder, typed);
}

/** The nearest folder, from `start` upward, for which `holds` is true. */
export function findUpward(start: string, holds: (folder: string) => boolean): string | undefined {
  if (holds(start)) return start;
  return dirname(start) === start ? undefined : findUpward(dirname(start), holds);
}

/** Paths with one key count as one file: they differ only in their Unicode form, or in a case that this system ignores. */
export function pathKey(path: string): string {
  const composed = path.normalize();
  return process.platform === 'darwin' || process.platform === 'win32' ? composed.toLowerCase() : composed;
}
