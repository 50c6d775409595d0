// Who has claimed a lock, and whether that process is still there.
import { hash } from 'node:crypto';
import { closeSync, openSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { childProcess, ownProgram } from '@overmodel/model';
import { errorCode, once } from '@overmodel/text';
import { os } from './disk';

export interface Owner {
  readonly machine: string;
  readonly pid: number;
  /** Its start time on Linux, `HOLDS_OPEN` on Windows, and otherwise 0. */
  readonly since: string;
}

/** Windows closes a process's files as it ends, so a claim that is held open has a living owner. */
const HOLDS_OPEN = '1';

/** Nothing can be known of a process on another machine, so its claim expires. */
const UNSURE_CLAIM_MS = 60_000;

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

export const thisOwner = (): Owner => ({
  machine: machine(),
  pid: process.pid,
  since: process.platform === 'win32' ? HOLDS_OPEN : (linuxProcess(process.pid).started ?? '0'),
});

/** How long a process has run, if `ps` says. It prints `[[DAYS-]HOURS:]MINUTES:SECONDS`. */
function ageOfProcess(pid: number): number | undefined {
  const { stdout } = childProcess().spawnSync(ownProgram('ps'), ['-o', 'etime=', '-p', String(pid)], {
    encoding: 'utf8',
  });
  const found = /^\s*(?:(?:(\d+)-)?(\d+):)?(\d+):(\d+)\s*$/.exec(stdout ?? '');
  if (!found) return undefined;
  const [days = 0, hours = 0, minutes = 0, seconds = 0] = found.slice(1).map((digits) => Number(digits ?? 0));
  return (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000;
}

function isHeldOpen(file: string): boolean {
  try {
    closeSync(openSync(file, 'r'));
    return false;
  } catch (cause) {
    return errorCode(cause) === 'EBUSY';
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (cause) {
    return errorCode(cause) === 'EPERM';
  }
}

/** On this machine, it is so unless the owner is known to be gone. `file` is its claim. */
export function mayBeAlive({ machine: where, pid, since }: Owner, file: string): boolean {
  const holdsOpen = process.platform === 'win32' && since === HOLDS_OPEN;
  if (holdsOpen && isHeldOpen(file)) return true;
  const age = (): number => Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  if (where !== machine()) return age() < UNSURE_CLAIM_MS;
  if (holdsOpen || !isRunning(pid)) return false;
  const { state, started } = linuxProcess(pid);
  if (started !== undefined && since !== '0') return state !== 'Z' && started === since;
  // A process that is much younger than the claim only has the owner's id.
  return age() < UNSURE_CLAIM_MS || (ageOfProcess(pid) ?? Infinity) > age() - UNSURE_CLAIM_MS / 2;
}
