import { errorCode, once } from '@overmodel/text';
import { hash } from 'node:crypto';
import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createFile, makeFolder, os, removeEmptyFolders, removeFile } from './disk';
import { STATE_DIR, temporaryName } from './target-path';

const CLAIM = /^(?:\.overmodel-)?lock[.-](\w+)[.-](\d+)[.-](\d+)[.-]\w+(?:\.tmp)?$/;
const PATIENCE_MS = 120_000;
/** A holder may be on another machine, or its process id may have been used again, so such a claim expires. */
const UNSURE_CLAIM_MS = 60_000;

export const isClaim = (name: string): boolean => CLAIM.test(name);

function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** Process ids mean something only on one machine, in one namespace. */
const machine = once(() =>
  hash('sha256', os().hostname() + orEmpty(() => readlinkSync('/proc/self/ns/pid'))).slice(0, 12),
);

/** Linux tells a process's state, and its start time, which sets it apart from a later one with the same id. */
function linuxProcess(pid: number): { readonly state?: string; readonly started?: string } {
  const stat = orEmpty(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = stat.slice(stat.lastIndexOf(') ') + 2).split(' ');
  return { state: fields[0], started: fields[19] };
}

function isAlive(folder: string, claim: string): boolean {
  const [, where, pid, since] = CLAIM.exec(claim) ?? [];
  const isRecent = (): boolean =>
    Date.now() - (statSync(join(folder, claim), { throwIfNoEntry: false })?.mtimeMs ?? 0) < UNSURE_CLAIM_MS;
  if (where !== machine()) return isRecent();
  try {
    process.kill(Number(pid), 0);
  } catch (cause) {
    if (errorCode(cause) !== 'EPERM') return false;
  }
  const { state, started } = linuxProcess(Number(pid));
  return started === undefined ? isRecent() : state !== 'Z' && started === since;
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
  const id = `lock.${machine()}.${process.pid}.${linuxProcess(process.pid).started ?? 0}`;
  const deadline = Date.now() + PATIENCE_MS;
  let made: string | undefined;
  for (let tries = 0; ; tries++) {
    const own = nameOf(`${id}.${Math.random().toString(36).slice(2)}x`);
    try {
      made = makeFolder(folder) ?? made;
      createFile(join(folder, own), new Uint8Array());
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
      removeFile(join(folder, own));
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
