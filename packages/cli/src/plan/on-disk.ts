import { causeOf } from '@overmodel/model';
import { lstatSync, readFileSync, type Stats } from 'node:fs';
import { sep } from 'node:path';
import { isInside, realLocation, relativePath } from '../paths';
import { pathFault } from '../templates/target-path';

export interface Existing {
  readonly bytes: Uint8Array;
  /** None in git's index. */
  readonly stats?: Pick<Stats, 'mode' | 'uid' | 'gid'>;
}

export interface Located {
  /** Absolute, with symlinks followed. */
  readonly location: string;
  readonly existing: Existing | undefined;
}

/** `fault` completes "The target …". */
export interface Unreachable {
  readonly code: string;
  readonly fault: string;
}

export type Locate = (path: string) => Located | Unreachable;

interface Spot {
  readonly location: string;
  readonly stats: Stats | undefined;
}

/** Finds and reads targets below `root`, which is a real path. Each folder is looked at once. */
export function diskLocator(root: string): { readonly file: Locate; folder(path: string): Spot | Unreachable } {
  const folders = new Map<string, Spot | Unreachable>();

  function spot(path: string): Spot | Unreachable {
    const cut = path.lastIndexOf('/');
    const parent = folder(cut < 0 ? '' : path.slice(0, cut));
    if ('fault' in parent) return parent;
    const entry = (parent.location.endsWith(sep) ? parent.location : parent.location + sep) + path.slice(cut + 1);
    const stats = parent.stats && lstatSync(entry, { throwIfNoEntry: false });
    if (!stats?.isSymbolicLink()) return { location: entry, stats };
    const location = realLocation(entry);
    if (!isInside(root, location))
      return { code: 'unsafe-path', fault: 'lies behind a symlink that leads out of the target dir' };
    const fault = location === root ? undefined : pathFault(relativePath(root, location));
    if (fault) return { code: 'unsafe-path', fault: `lies behind a symlink to a path that ${fault}` };
    return { location, stats: lstatSync(location, { throwIfNoEntry: false }) };
  }

  function folder(path: string): Spot | Unreachable {
    let found = folders.get(path);
    if (!found) {
      found = orUnreadable(() =>
        path ? spot(path) : { location: root, stats: lstatSync(root, { throwIfNoEntry: false }) },
      );
      if ('stats' in found && found.stats?.isDirectory() === false)
        found = { code: 'blocked-path', fault: 'needs a folder where a file stands' };
      folders.set(path, found);
    }
    return found;
  }

  function file(path: string): Located | Unreachable {
    const found = spot(path);
    if ('fault' in found) return found;
    const { location, stats } = found;
    if (stats && !stats.isFile())
      return { code: 'blocked-path', fault: stats.isDirectory() ? 'is a folder' : 'is not a regular file' };
    return { location, existing: stats && { bytes: readFileSync(location), stats } };
  }

  return { folder, file: (path) => orUnreadable(() => file(path)) };
}

function orUnreadable<T>(action: () => T): T | Unreachable {
  try {
    return action();
  } catch (cause) {
    return { code: 'unreadable', fault: `cannot be read: ${causeOf(cause)}` };
  }
}
