import { lstatSync, readdirSync, readFileSync, statSync, type Stats } from 'node:fs';
import { join, sep } from 'node:path';
import { causeOf, errorCode, failure, getOrAdd, success, type Result } from '@overmodel/text';
import type { Access, Existing } from './access';
import { findAccounts } from './accounts';
import type { Located, Obstacle, Question, Spot, Survey } from './machine';
import { isInside, locationOrAsGiven, realLocation, relativePath } from './paths';
import { pathFault, STATE_DIR } from './target-path';

type Sighting = Result<
  { readonly location: string; readonly link?: string; readonly stats: Stats | undefined },
  Obstacle
>;

/** Finds what lies below a real path. Each folder is looked at once. */
class Finder {
  private readonly folders = new Map<string, Sighting>();

  constructor(private readonly root: string) {}

  place(path: string): Sighting {
    try {
      return path ? this.below(path) : success({ location: this.root, stats: statsOf(this.root) });
    } catch (cause) {
      return unreadable(cause);
    }
  }

  folder(path: string): Sighting {
    return getOrAdd(this.folders, path, () => {
      const found = this.place(path);
      if (!found.ok || found.value.stats?.isDirectory() !== false) return found;
      return failure({ code: 'blocked-path', fault: 'needs a folder where a file stands', file: path });
    });
  }

  private below(path: string): Sighting {
    const cut = path.lastIndexOf('/');
    const parent = this.folder(path.slice(0, Math.max(cut, 0)));
    if (!parent.ok) return parent;
    const above = parent.value.location;
    const entry = (above.endsWith(sep) ? above : above + sep) + path.slice(cut + 1);
    const stats = parent.value.stats && statsOf(entry);
    return stats?.isSymbolicLink() ? throughLink(this.root, entry) : success({ location: entry, stats });
  }
}

const statsOf = (location: string): Stats | undefined => lstatSync(location, { throwIfNoEntry: false });

const accessIn = ({ mode, uid, gid }: Stats): Required<Access> => ({ mode, uid, gid });

const unreadable = (cause: unknown): Result<never, Obstacle> =>
  failure({ code: 'unreadable', fault: `cannot be read: ${causeOf(cause)}` });

function throughLink(root: string, link: string): Sighting {
  const location = realLocation(link);
  if (!isInside(root, location))
    return failure({ code: 'unsafe-path', fault: 'lies behind a symlink that leads out of the target dir' });
  const fault = location === root ? undefined : pathFault(relativePath(root, location));
  if (fault) return failure({ code: 'unsafe-path', fault: `lies behind a symlink to a path that ${fault}` });
  return success({ location, link, stats: statsOf(location) });
}

function readSighting(found: Sighting): Result<Located, Obstacle> {
  if (!found.ok) return found;
  const { location, link, stats } = found.value;
  if (!stats) return success({ location, existing: undefined });
  if (!stats.isFile())
    return failure({ code: 'blocked-path', fault: stats.isDirectory() ? 'is a folder' : 'is not a regular file' });
  try {
    return success({ location, link, existing: { bytes: readFileSync(location), access: accessIn(stats) } });
  } catch (cause) {
    return unreadable(cause);
  }
}

function spotOf(found: Sighting): Result<Spot, Obstacle> {
  if (!found.ok) return found;
  const { location, stats } = found.value;
  return success({ location, access: stats && accessIn(stats) });
}

/** Nothing if the folder is there, but cannot be listed. */
function listed(folder: string): string[] | undefined {
  try {
    return readdirSync(folder);
  } catch (cause) {
    return errorCode(cause) === 'ENOENT' ? [] : undefined;
  }
}

function readState(stateDir: string, wanted: readonly string[]): Pick<Survey, 'state' | 'stateNames'> {
  const names = wanted.length ? listed(stateDir) : [];
  const state = new Map<string, Result<Uint8Array, string>>();
  for (const name of wanted.filter((one) => names?.includes(one) ?? true)) {
    try {
      state.set(name, success(readFileSync(join(stateDir, name))));
    } catch (cause) {
      if (errorCode(cause) !== 'ENOENT') state.set(name, failure(causeOf(cause)));
    }
  }
  const backups = names?.includes('backup') ? (listed(join(stateDir, 'backup')) ?? []) : [];
  return { state, stateNames: [...(names ?? []), ...backups.map((name) => `backup/${name}`)] };
}

export function surveyDisk(
  dir: string,
  { files = [], places = [], folders = [], state = [], accounts }: Question,
): Survey {
  const root = locationOrAsGiven(dir);
  const finder = new Finder(root);
  return {
    root,
    files: new Map(files.map((path) => [path, readSighting(finder.place(path))])),
    spots: new Map([
      ...places.map((path) => [path, spotOf(finder.place(path))] as const),
      ...folders.map((path) => [path, spotOf(finder.folder(path))] as const),
    ]),
    ...readState(join(root, STATE_DIR), state),
    accounts: accounts && findAccounts(accounts),
  };
}

/** A file of the project itself, which may lie anywhere. */
export function existingFile(location: string): Existing | undefined {
  const stats = statSync(location, { throwIfNoEntry: false });
  return stats && { bytes: readFileSync(location), access: accessIn(stats) };
}
