import { lstatSync, readFileSync, type Stats } from 'node:fs';
import { sep } from 'node:path';
import { causeOf, failure, getOrAdd, success, type Result } from '@overmodel/text';
import { isInside, realLocation, relativePath } from '../machine/paths';
import { pathFault } from '../machine/target-path';
import type { Located, Obstacle } from './on-disk';

/** Finds and reads a target, by its path from the target dir. */
export type Locate = (path: string) => Result<Located, Obstacle>;

type Spot = Result<{ readonly location: string; readonly link?: string; readonly stats: Stats | undefined }, Obstacle>;

/** Finds what lies below `root`, which is a real path. Each folder is looked at once. `place` reads nothing. */
export function diskLocator(root: string): {
  readonly file: Locate;
  folder(path: string): Spot;
  place(path: string): Spot;
} {
  const folders = new Map<string, Spot>();

  function spot(path: string): Spot {
    if (!path) return success({ location: root, stats: lstatSync(root, { throwIfNoEntry: false }) });
    const cut = path.lastIndexOf('/');
    const parent = folder(cut < 0 ? '' : path.slice(0, cut));
    if (!parent.ok) return parent;
    const above = parent.value.location;
    const entry = (above.endsWith(sep) ? above : above + sep) + path.slice(cut + 1);
    const stats = parent.value.stats && lstatSync(entry, { throwIfNoEntry: false });
    return stats?.isSymbolicLink() ? throughLink(root, entry) : success({ location: entry, stats });
  }

  const place = (path: string): Spot => orUnreadable(() => spot(path));

  function folder(path: string): Spot {
    return getOrAdd(folders, path, () => {
      const found = place(path);
      const isFile = found.ok && found.value.stats?.isDirectory() === false;
      return isFile
        ? failure({ code: 'blocked-path', fault: 'needs a folder where a file stands', file: path })
        : found;
    });
  }

  return { folder, place, file: (path) => orUnreadable(() => readFound(spot(path))) };
}

function throughLink(root: string, link: string): Spot {
  const location = realLocation(link);
  if (!isInside(root, location))
    return failure({ code: 'unsafe-path', fault: 'lies behind a symlink that leads out of the target dir' });
  const fault = location === root ? undefined : pathFault(relativePath(root, location));
  if (fault) return failure({ code: 'unsafe-path', fault: `lies behind a symlink to a path that ${fault}` });
  return success({ location, link, stats: lstatSync(location, { throwIfNoEntry: false }) });
}

function readFound(found: Spot): Result<Located, Obstacle> {
  if (!found.ok) return found;
  const { location, link, stats } = found.value;
  if (!stats) return success({ location, existing: undefined });
  if (!stats.isFile())
    return failure({ code: 'blocked-path', fault: stats.isDirectory() ? 'is a folder' : 'is not a regular file' });
  const { mode, uid, gid } = stats;
  return success({ location, link, existing: { bytes: readFileSync(location), access: { mode, uid, gid } } });
}

function orUnreadable<T>(action: () => Result<T, Obstacle>): Result<T, Obstacle> {
  try {
    return action();
  } catch (cause) {
    return failure({ code: 'unreadable', fault: `cannot be read: ${causeOf(cause)}` });
  }
}
