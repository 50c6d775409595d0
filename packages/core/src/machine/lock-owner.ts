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

/** What a machine can tell of a claim, and of the process with its owner's id. */
interface Signs {
  claimAgeMs(): number;
  isRunning(): boolean;
  /** The text of Linux's `/proc/PID/stat`, or none. */
  stat(): string;
  /** How long it has run, as `ps` prints it: `[[DAYS-]HOURS:]MINUTES:SECONDS`. */
  elapsed(): string;
}

/** Windows closes a process's files as it ends, so a claim that is held open has a living owner. */
const HOLDS_OPEN = '1';

/** Nothing can be known of a process on another machine, so its claim expires. */
const UNSURE_CLAIM_MS = 60_000;

/** Linux tells a process's state, and its start time, which sets it apart from a later one with the same id. */
function linuxProcess(stat: string): { readonly state?: string; readonly started?: string } {
  const fields = stat.slice(stat.lastIndexOf(') ') + 2).split(' ');
  return { state: fields[0], started: /^\d+$/.exec(fields[19] ?? '')?.[0] };
}

/** Process ids mean something only on one machine, in one namespace. */
export function ownerFrom(hostname: string, namespace: string, pid: number, stat: string): Owner {
  return { machine: hash('sha256', hostname + namespace).slice(0, 12), pid, since: linuxProcess(stat).started ?? '0' };
}

function msIn(elapsed: string): number | undefined {
  const found = /^\s*(?:(?:(\d+)-)?(\d+):)?(\d+):(\d+)\s*$/.exec(elapsed);
  if (!found) return undefined;
  const [days = 0, hours = 0, minutes = 0, seconds = 0] = found.slice(1).map((digits) => Number(digits ?? 0));
  return (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000;
}

/** On the machine of the `judge`, it is so unless the owner is known to be gone. */
export function mayBeAlive({ machine, since }: Owner, judge: Owner, signs: Signs): boolean {
  const age = signs.claimAgeMs;
  if (machine !== judge.machine) return age() < UNSURE_CLAIM_MS;
  if (!signs.isRunning()) return false;
  const { state, started } = linuxProcess(signs.stat());
  if (started !== undefined && since !== '0') return state !== 'Z' && started === since;
  // A process that is much younger than the claim only has the owner's id.
  return age() < UNSURE_CLAIM_MS || (msIn(signs.elapsed()) ?? Infinity) > age() - UNSURE_CLAIM_MS / 2;
}

function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

const statOf = (pid: number): string => orEmpty(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));

export const thisOwner = once((): Owner => {
  const namespace = orEmpty(() => readlinkSync('/proc/self/ns/pid'));
  const owner = ownerFrom(os().hostname(), namespace, process.pid, statOf(process.pid));
  return process.platform === 'win32' ? { ...owner, since: HOLDS_OPEN } : owner;
});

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

/** `file` is the owner's claim, on this machine. */
export function mayBeAliveHere(owner: Owner, file: string): boolean {
  const { pid, since } = owner;
  const holdsOpen = process.platform === 'win32' && since === HOLDS_OPEN;
  if (holdsOpen && isHeldOpen(file)) return true;
  return mayBeAlive(owner, thisOwner(), {
    claimAgeMs: () => Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0),
    isRunning: () => !holdsOpen && isRunning(pid),
    stat: () => statOf(pid),
    elapsed: () =>
      childProcess().spawnSync(ownProgram('ps'), ['-o', 'etime=', '-p', String(pid)], { encoding: 'utf8' }).stdout ??
      '',
  });
}
