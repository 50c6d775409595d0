import { lstatSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { causeOf, errorCode, failure, getOrAdd, success, type Result } from '@overmodel/text';
import type { Access, Existing } from './access';
import { findAccounts } from './accounts';
import type { Located, Obstacle, Question, Spot, Survey } from './machine';
import { isInside, locationOrAsGiven, realLocation, relativePath } from './paths';
import { pathFault, STATE_DIR } from './target-path';

/** What a survey asks of a file system. Each throws as Node does. */
export interface Disk {
  /** Of a symlink itself. The mode has the bits of the kind. */
  statsOf(location: string): Required<Access> | undefined;
  realLocation(link: string): string;
  read(location: string): Uint8Array;
  list(folder: string): string[];
}

export const KINDS = { folder: 0o040000, file: 0o100000, link: 0o120000 } as const;

const isKind = ({ mode }: Required<Access>, kind: keyof typeof KINDS): boolean => (mode & 0o170000) === KINDS[kind];

type Sighting = Result<
  { readonly location: string; readonly link?: string; readonly stats: Required<Access> | undefined },
  Obstacle
>;

/** Finds what lies below a real path. Each folder is looked at once. */
class Finder {
  private readonly folders = new Map<string, Sighting>();

  constructor(
    private readonly disk: Disk,
    private readonly root: string,
  ) {}

  place(path: string): Sighting {
    try {
      return path ? this.below(path) : success({ location: this.root, stats: this.disk.statsOf(this.root) });
    } catch (cause) {
      return unreadable(cause);
    }
  }

  folder(path: string): Sighting {
    return getOrAdd(this.folders, path, () => {
      const found = this.place(path);
      if (!found.ok || !found.value.stats || isKind(found.value.stats, 'folder')) return found;
      return failure({ code: 'blocked-path', fault: 'needs a folder where a file stands', file: path });
    });
  }

  private below(path: string): Sighting {
    const cut = path.lastIndexOf('/');
    const parent = this.folder(path.slice(0, Math.max(cut, 0)));
    if (!parent.ok) return parent;
    const above = parent.value.location;
    const entry = (above.endsWith(sep) ? above : above + sep) + path.slice(cut + 1);
    const stats = parent.value.stats && this.disk.statsOf(entry);
    return stats && isKind(stats, 'link')
      ? throughLink(this.disk, this.root, entry)
      : success({ location: entry, stats });
  }
}

const accessIn = ({ mode, uid, gid }: Required<Access>): Required<Access> => ({ mode, uid, gid });

const unreadable = (cause: unknown): Result<never, Obstacle> =>
  failure({ code: 'unreadable', fault: `cannot be read: ${causeOf(cause)}` });

function throughLink(disk: Disk, root: string, link: string): Sighting {
  const location = disk.realLocation(link);
  if (!isInside(root, location))
    return failure({ code: 'unsafe-path', fault: 'lies behind a symlink that leads out of the target dir' });
  const fault = location === root ? undefined : pathFault(relativePath(root, location));
  if (fault) return failure({ code: 'unsafe-path', fault: `lies behind a symlink to a path that ${fault}` });
  return success({ location, link, stats: disk.statsOf(location) });
}

function readSighting(disk: Disk, found: Sighting): Result<Located, Obstacle> {
  if (!found.ok) return found;
  const { location, link, stats } = found.value;
  if (!stats) return success({ location, existing: undefined });
  if (!isKind(stats, 'file'))
    return failure({ code: 'blocked-path', fault: isKind(stats, 'folder') ? 'is a folder' : 'is not a regular file' });
  try {
    return success({ location, link, existing: { bytes: disk.read(location), access: accessIn(stats) } });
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
function listed(disk: Disk, folder: string): string[] | undefined {
  try {
    return disk.list(folder);
  } catch (cause) {
    return errorCode(cause) === 'ENOENT' ? [] : undefined;
  }
}

function readState(disk: Disk, stateDir: string, wanted: readonly string[]): Pick<Survey, 'state' | 'stateNames'> {
  const names = wanted.length ? listed(disk, stateDir) : [];
  const state = new Map<string, Result<Uint8Array, string>>();
  for (const name of wanted.filter((one) => names?.includes(one) ?? true)) {
    try {
      state.set(name, success(disk.read(join(stateDir, name))));
    } catch (cause) {
      if (errorCode(cause) !== 'ENOENT') state.set(name, failure(causeOf(cause)));
    }
  }
  const backups = names?.includes('backup') ? (listed(disk, join(stateDir, 'backup')) ?? []) : [];
  return { state, stateNames: [...(names ?? []), ...backups.map((name) => `backup/${name}`)] };
}

/** `root` is the real path of the target dir. */
export function surveyIn(disk: Disk, root: string, question: Question): Omit<Survey, 'accounts'> {
  const { files = [], places = [], folders = [], state = [] } = question;
  const finder = new Finder(disk, root);
  return {
    root,
    files: new Map(files.map((path) => [path, readSighting(disk, finder.place(path))])),
    spots: new Map([
      ...places.map((path) => [path, spotOf(finder.place(path))] as const),
      ...folders.map((path) => [path, spotOf(finder.folder(path))] as const),
    ]),
    ...readState(disk, join(root, STATE_DIR), state),
  };
}

const thisDisk: Disk = {
  statsOf: (location) => lstatSync(location, { throwIfNoEntry: false }),
  realLocation,
  read: (location) => readFileSync(location),
  list: (folder) => readdirSync(folder),
};

export function surveyDisk(dir: string, question: Question): Survey {
  const { accounts } = question;
  return { ...surveyIn(thisDisk, locationOrAsGiven(dir), question), accounts: accounts && findAccounts(accounts) };
}

/** A file of the project itself, which may lie anywhere. */
export function existingFile(location: string): Existing | undefined {
  const stats = statSync(location, { throwIfNoEntry: false });
  return stats && { bytes: readFileSync(location), access: accessIn(stats) };
}
