import { errorCode } from '@overmodel/text';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { holdFile, makeFolder, removeEmptyFolders, removeFile } from './disk';
import { mayBeAlive, thisOwner } from './lock-owner';
import { STATE_DIR, temporaryName } from './target-path';

const CLAIM = /^(?:\.overmodel-)?lock[.-](\w+)[.-](\d+)[.-](\d+)[.-]\w+(?:\.tmp)?$/;
const PATIENCE_MS = 120_000;

export const isClaim = (name: string): boolean => CLAIM.test(name);

function isAlive(folder: string, claim: string): boolean {
  const [, machine = '', pid, since = ''] = CLAIM.exec(claim) ?? [];
  return mayBeAlive({ machine, pid: Number(pid), since }, join(folder, claim));
}

/**
 * Runs `action` while no other process does so for this folder. Each contender makes an empty file whose name says
 * who it is, and goes ahead only if it then sees no other living one. No name is used twice, so anyone can remove a
 * dead contender's file without a race, and there is no moment at which a kill leaves a claim without an owner.
 */
export async function withLock<T>(folder: string, action: () => T | Promise<T>, onWait?: () => void): Promise<T> {
  // In a folder of the user's, a claim is named as our temporary files are, which nothing reads or watches.
  const nameOf = (claim: string): string =>
    basename(folder) === STATE_DIR ? claim : temporaryName(claim.replaceAll('.', '-'));
  const { machine, pid, since } = thisOwner();
  const id = `lock.${machine}.${pid}.${since}`;
  const deadline = Date.now() + PATIENCE_MS;
  let made: string | undefined;
  for (let tries = 0; ; tries++) {
    const own = nameOf(`${id}.${Math.random().toString(36).slice(2)}x`);
    let giveUp: () => void;
    try {
      made = makeFolder(folder) ?? made;
      giveUp = holdFile(join(folder, own));
    } catch (cause) {
      // Another contender may have just removed the folder, which it had made and found empty.
      if (errorCode(cause) === 'ENOENT' && Date.now() < deadline && tries < 1000) continue;
      throw cause;
    }
    let holder: string | undefined;
    try {
      for (const claim of readdirSync(folder).filter((name) => name !== own && isClaim(name))) {
        if (isAlive(folder, claim)) holder = claim;
        else removeFile(join(folder, claim));
      }
      if (!holder) return await action();
    } finally {
      giveUp();
      if (made && !holder) removeEmptyFolders(folder, made);
    }
    if (Date.now() > deadline)
      throw new Error(
        `process ${CLAIM.exec(holder)?.[2]} has held it for two minutes; if that is no overmodel, delete ${holder}`,
      );
    if (tries === 40) onWait?.();
    await new Promise((wake) => setTimeout(wake, 5 + Math.random() * 45));
  }
}
