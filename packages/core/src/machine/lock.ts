import { errorCode } from '@overmodel/text';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { holdFile, makeFolder, removeEmptyFolders, removeFile } from './disk';
import { mayBeAliveHere, thisOwner, type Owner } from './lock-owner';
import { isInside, relativePath } from './paths';
import { liesInGit, STATE_DIR, temporaryName } from './target-path';

const CLAIM = /^(?:\.overmodel-)?lock[.-](\w+)[.-](\d+)[.-](\d+)[.-]\w+(?:\.tmp)?$/;
const PATIENCE_MS = 120_000;

export const isClaim = (name: string): boolean => CLAIM.test(name);

function ownerOf(claim: string): Owner {
  const [, machine = '', pid, since = ''] = CLAIM.exec(claim) ?? [];
  return { machine, pid: Number(pid), since };
}

/** What taking a lock asks of a machine. Each throws as Node does. */
export interface Locksmith {
  owner(): Owner;
  /** Gives the outermost folder that had to be made. */
  makeFolder(folder: string): string | undefined;
  /** Makes an empty file, and gives the function that removes it. */
  holdFile(file: string): () => void;
  list(folder: string): readonly string[];
  mayBeAlive(owner: Owner, claim: string): boolean;
  removeFile(file: string): void;
  removeEmptyFolders(folder: string, outermost: string): void;
}

const HERE: Locksmith = {
  owner: thisOwner,
  makeFolder,
  holdFile,
  list: (folder) => readdirSync(folder),
  mayBeAlive: mayBeAliveHere,
  removeFile,
  removeEmptyFolders,
};

/** Throws unless a target dir's state dir, with this real path, is fit to hold a lock. */
export function checkStateDir(root: string, real: string): void {
  if (!isInside(root, real)) throw new Error('it is a symlink that leads out of the target dir');
  if (liesInGit(relativePath(root, real))) throw new Error('it is a symlink that leads into .git');
}

/**
 * Runs `action` while no other process does so for this folder. Each contender makes an empty file whose name says
 * who it is, and goes ahead only if it then sees no other living one. No name is used twice, so anyone can remove a
 * dead contender's file without a race, and there is no moment at which a kill leaves a claim without an owner.
 */
export async function withLock<T>(
  folder: string,
  action: () => T | Promise<T>,
  onWait?: () => void,
  smith = HERE,
): Promise<T> {
  // In a folder of the user's, a claim is named as our temporary files are, which nothing reads or watches.
  const nameOf = (claim: string): string =>
    basename(folder) === STATE_DIR ? claim : temporaryName(claim.replaceAll('.', '-'));
  const { machine, pid, since } = smith.owner();
  const id = `lock.${machine}.${pid}.${since}`;
  const deadline = Date.now() + PATIENCE_MS;
  let made: string | undefined;
  for (let tries = 0; ; tries++) {
    const own = nameOf(`${id}.${Math.random().toString(36).slice(2)}x`);
    let giveUp: () => void;
    try {
      made = smith.makeFolder(folder) ?? made;
      giveUp = smith.holdFile(join(folder, own));
    } catch (cause) {
      // Another contender may have just removed the folder, which it had made and found empty.
      if (errorCode(cause) === 'ENOENT' && Date.now() < deadline && tries < 1000) continue;
      throw cause;
    }
    let holder: string | undefined;
    try {
      for (const claim of smith.list(folder).filter((name) => name !== own && isClaim(name))) {
        if (smith.mayBeAlive(ownerOf(claim), join(folder, claim))) holder = claim;
        else smith.removeFile(join(folder, claim));
      }
      if (!holder) return await action();
    } finally {
      giveUp();
      if (made && !holder) smith.removeEmptyFolders(folder, made);
    }
    if (Date.now() > deadline)
      throw new Error(
        `process ${ownerOf(holder).pid} has held it for two minutes; if that is no overmodel, delete ${holder}`,
      );
    if (tries === 40) onWait?.();
    await new Promise((wake) => setTimeout(wake, 5 + Math.random() * 45));
  }
}
