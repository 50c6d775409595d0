// Two users may work in one checkout, as when a container applies as root. What lies in `.overmodel` stays usable by its owner.
import { fchmodSync, fchownSync, fstatSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import type { Access } from './access';
import { STATE_DIR } from './target-path';

const stateDirAt = (path: string): number => `${path}${sep}`.lastIndexOf(`${sep}${STATE_DIR}${sep}`);

/** Windows has no owners. */
export const liesInState = (path: string): boolean => process.geteuid !== undefined && stateDirAt(path) >= 0;

export interface User {
  readonly uid: number;
  readonly groups: readonly number[];
}

/** Whom a new file or folder is given to, and the bits that its mode gains. */
export interface Sharing extends Omit<Access, 'mode'> {
  readonly granted: number;
}

/** Whether the owner of a folder could read this file. */
const isReadable = ({ uid, gid, mode }: Required<Access>, folder: Required<Access>): boolean =>
  uid === folder.uid || (mode & (gid === folder.gid ? 0o040 : 0o004)) !== 0;

/**
 * `folders` are the state dir and the target dir. The first that is another user's counts, and root needs no help.
 * Root gives a new file or folder to that owner. Another user cannot, and opens it to those who may write in the folder.
 * A copy of a file is opened to nobody who could not read the `original`.
 */
export function sharingFor(
  user: User,
  folders: readonly Required<Access>[],
  mode: number,
  original?: Required<Access>,
): Sharing | undefined {
  const folder = folders.find(({ uid }) => uid !== 0 && uid !== user.uid);
  if (!folder || (original && !isReadable(original, folder))) return undefined;
  if (user.uid === 0) return { uid: folder.uid, gid: folder.gid, granted: 0 };
  const isByGroup = (folder.mode & 0o020) !== 0 && user.groups.includes(folder.gid);
  if (!isByGroup && !(folder.mode & 0o002)) return undefined;
  const granted = ((mode & 0o700) >> 6) * (isByGroup ? 0o010 : 0o011);
  return { gid: isByGroup ? folder.gid : undefined, granted: granted & (original?.mode ?? 0o777) };
}

export function shareWithOwner(fd: number, path: string, original?: Required<Access>): void {
  if (!liesInState(path)) return;
  const targetDir = path.slice(0, stateDirAt(path) + 1);
  const folders = [targetDir + STATE_DIR, targetDir].map((folder) => statSync(folder));
  const { mode } = fstatSync(fd);
  const user = { uid: process.geteuid?.() ?? 0, groups: process.getgroups?.() ?? [] };
  const { uid = -1, gid = -1, granted } = sharingFor(user, folders, mode, original) ?? {};
  try {
    if (gid >= 0) fchownSync(fd, uid, gid);
    if (granted) fchmodSync(fd, (mode & 0o7777) | granted);
  } catch {
    // Some file systems have one owner for everything.
  }
}
