// Two users may work in one checkout, as when a container applies as root. What lies in `.overmodel` stays usable by its owner.
import { fchmodSync, fchownSync, fstatSync, statSync, type Stats } from 'node:fs';
import { sep } from 'node:path';
import type { Access } from './access';
import { STATE_DIR } from './target-path';

const stateDirAt = (path: string): number => `${path}${sep}`.lastIndexOf(`${sep}${STATE_DIR}${sep}`);

/** Windows has no owners. */
export const liesInState = (path: string): boolean => process.geteuid !== undefined && stateDirAt(path) >= 0;

/** Of the state dir that a path lies in, or else of its target dir: the first that is another user's. Root needs no help. */
function othersFolder(path: string): Stats | undefined {
  if (!liesInState(path)) return undefined;
  const targetDir = path.slice(0, stateDirAt(path) + 1);
  return [targetDir + STATE_DIR, targetDir]
    .map((folder) => statSync(folder))
    .find(({ uid }) => uid !== 0 && uid !== process.geteuid?.());
}

/** Whether the owner of a folder could read this file. */
const isReadable = ({ uid, gid, mode }: Required<Access>, folder: Stats): boolean =>
  uid === folder.uid || (mode & (gid === folder.gid ? 0o040 : 0o004)) !== 0;

/**
 * Root gives a new file or folder to that owner. Another user cannot, and opens it to those who may write in the folder.
 * A copy of a file is opened to nobody who could not read the `original`.
 */
export function shareWithOwner(fd: number, path: string, original?: Required<Access>): void {
  const folder = othersFolder(path);
  if (!folder || (original && !isReadable(original, folder))) return;
  try {
    if (process.geteuid?.() === 0) return fchownSync(fd, folder.uid, folder.gid);
    const isByGroup = (folder.mode & 0o020) !== 0 && process.getgroups?.().includes(folder.gid);
    if (isByGroup) fchownSync(fd, -1, folder.gid);
    else if (!(folder.mode & 0o002)) return;
    const { mode } = fstatSync(fd);
    const granted = ((mode & 0o700) >> 6) * (isByGroup ? 0o010 : 0o011);
    fchmodSync(fd, (mode & 0o7777) | (granted & (original?.mode ?? 0o777)));
  } catch {
    // Some file systems have one owner for everything.
  }
}
