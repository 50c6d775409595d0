// Every change that overmodel makes to a disk goes through this file.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { causeOf, errorCode, once } from '@overmodel/text';
import type { Access } from './access';
import type { Instruction, NewFile, Written } from './machine';
import { isInside, realLocation } from './paths';
import { liesInState, shareWithOwner } from './state-owner';

export const os = once((): typeof import('node:os') => require('node:os'));

/** Never follows a symlink or replaces a file. With no mode given, the umask decides. */
export function createFile(path: string, bytes: Uint8Array, attributes: NewFile = {}): void {
  const { mode, uid, gid, executable, sync, copyOf, ownerMayPass } = attributes;
  const usual = executable ? 0o777 : 0o666;
  const fd = fs.openSync(path, 'wx', mode === undefined ? usual : 0o600);
  try {
    for (let done = 0; done < bytes.length;) done += fs.writeSync(fd, bytes, done);
    const isTakenOver =
      ownerMayPass && process.geteuid?.() !== 0 && fs.statSync(dirname(path)).uid === process.geteuid?.();
    setAccess(fd, isTakenOver ? { mode } : { mode, uid, gid });
    shareWithOwner(fd, path, copyOf);
    if (sync) fs.fsyncSync(fd);
  } catch (cause) {
    fs.closeSync(fd);
    removeFile(path);
    throw cause;
  }
  fs.closeSync(fd);
}

/** Writes over a file without replacing it, and waits until that is on the disk itself. */
function overwriteFile(path: string, bytes: Uint8Array, access: Access): void {
  const fd = fs.openSync(path, 'r+');
  try {
    setAccess(fd, access);
    for (let done = 0; done < bytes.length;) done += fs.writeSync(fd, bytes, done, bytes.length - done, done);
    fs.ftruncateSync(fd, bytes.length);
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

function changeAccess(path: string, access: Access): void {
  const fd = fs.openSync(path, 'r');
  try {
    setAccess(fd, access);
  } finally {
    fs.closeSync(fd);
  }
}

function setAccess(fd: number, { mode, uid, gid }: Access): void {
  if (uid !== undefined || gid !== undefined) changeOwner(fd, uid, gid);
  if (mode !== undefined && (fs.fstatSync(fd).mode & 0o7777) !== (mode & 0o7777)) fs.fchmodSync(fd, mode & 0o7777);
}

function changeOwner(fd: number, uid: number | undefined, gid: number | undefined): void {
  const stats = fs.fstatSync(fd);
  if ((uid ?? stats.uid) === stats.uid && (gid ?? stats.gid) === stats.gid) return;
  try {
    fs.fchownSync(fd, uid ?? stats.uid, gid ?? stats.gid);
  } catch (cause) {
    throw new Error(
      `it has to belong to user ${uid ?? stats.uid} and group ${gid ?? stats.gid}, and this user cannot give it to them (${errorCode(cause)})`,
      { cause },
    );
  }
}

const HELD_FILE_MS = 10_000;

/** On Windows, a virus scanner or an indexer may hold a file open for some seconds. */
function despiteHolds(change: () => void): void {
  const deadline = Date.now() + HELD_FILE_MS;
  for (let pause = 10; ; pause = Math.min(2 * pause, 250)) {
    try {
      return change();
    } catch (cause) {
      const mayBeHeld = process.platform === 'win32' && /^E(?:PERM|BUSY|ACCES)$/.test(errorCode(cause) ?? '');
      if (!mayBeHeld || Date.now() > deadline) throw cause;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

export function moveFile(from: string, to: string): void {
  despiteHolds(() => fs.renameSync(from, to));
}

export function removeFile(path: string): void {
  try {
    despiteHolds(() => fs.unlinkSync(path));
  } catch (cause) {
    if (errorCode(cause) !== 'ENOENT' && errorCode(cause) !== 'ENOTDIR') throw cause;
  }
}

/** libuv's flag that shares a file with nobody, on Windows. */
const UNSHARED = 0x10000000;

/** Makes an empty file, which on Windows nobody else can open or remove. Gives the function that removes it. */
export function holdFile(path: string): () => void {
  const { O_CREAT, O_EXCL, O_WRONLY } = fs.constants;
  const fd = process.platform === 'win32' ? fs.openSync(path, O_CREAT | O_EXCL | O_WRONLY | UNSHARED) : undefined;
  if (fd === undefined) createFile(path, new Uint8Array());
  return () => {
    if (fd !== undefined) fs.closeSync(fd);
    removeFile(path);
  };
}

/** Returns the outermost folder that had to be made. */
export function makeFolder(path: string, mode?: number): string | undefined {
  // Windows refuses to make the root of a drive, and may answer with a \\?\ path.
  if (dirname(path) === path) return undefined;
  const outermost = fs
    .mkdirSync(path, { recursive: true, mode })
    ?.replace(/^\\\\\?\\(UNC\\)?/, (_all, unc) => (unc ? '\\\\' : ''));
  for (
    let folder = path;
    outermost && folder.length >= outermost.length && liesInState(folder);
    folder = dirname(folder)
  ) {
    const fd = fs.openSync(folder, fs.constants.O_DIRECTORY | fs.constants.O_NOFOLLOW);
    try {
      shareWithOwner(fd, folder);
    } finally {
      fs.closeSync(fd);
    }
  }
  return outermost;
}

/** Removes `path`, and the folders above it up to `outermost`, for as long as they are empty. */
export function removeEmptyFolders(path: string, outermost: string): void {
  try {
    for (let folder = path; folder.length >= outermost.length; folder = dirname(folder)) fs.rmdirSync(folder);
  } catch {
    // The first folder with something in it ends the climb.
  }
}

/** Makes a rename in this folder last through a power cut, where the platform can. */
function syncFolder(path: string): void {
  let fd: number | undefined;
  try {
    fs.fsyncSync((fd = fs.openSync(path, 'r')));
  } catch {
    // Windows, and some network file systems, cannot sync a folder.
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

/** Lends `use` a private file outside the project. */
export function withScratchFile<T>(name: string, bytes: Uint8Array, use: (path: string) => T): T {
  const folder = fs.mkdtempSync(join(os().tmpdir(), 'overmodel-'));
  try {
    createFile(join(folder, name), bytes, { executable: true });
    return use(join(folder, name));
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

function holds(location: string, bytes: Uint8Array | undefined): boolean {
  if (!bytes) return fs.lstatSync(location, { throwIfNoEntry: false }) === undefined;
  try {
    return fs.readFileSync(location).equals(bytes);
  } catch (cause) {
    if (errorCode(cause) === 'ENOENT') return false;
    throw cause;
  }
}

/**
 * A save may come between the last look and the rename. The replaced file is still open here, so that shows, and it
 * is put back.
 */
function replaceUnlessSaved(from: string, location: string, expected: Uint8Array): boolean {
  const fd = fs.openSync(location, 'r');
  try {
    moveFile(from, location);
    const found = fs.readFileSync(fd);
    if (found.equals(expected)) return true;
    const { mode, uid, gid } = fs.fstatSync(fd);
    createFile(from, found, { mode, uid, gid, sync: true, ownerMayPass: true });
    moveFile(from, location);
    return false;
  } finally {
    fs.closeSync(fd);
  }
}

/** Windows replaces no open file, so there the last look has to do. Whoever holds the file may be saving it, so each try has its own. */
function replaceOnWindows(from: string, location: string, expected: Uint8Array): boolean {
  let isAsExpected = true;
  despiteHolds(() => {
    if ((isAsExpected = holds(location, expected))) fs.renameSync(from, location);
  });
  return isAsExpected;
}

/** Whether things were as the instruction expects. */
function carryOut(instruction: Instruction, madeFolders: Map<string, string>): boolean {
  const { kind, location } = instruction;
  if (kind === 'expect') return holds(location, instruction.bytes);
  if (kind === 'move' && instruction.replaces)
    return (process.platform === 'win32' ? replaceOnWindows : replaceUnlessSaved)(
      instruction.from,
      location,
      instruction.replaces,
    );
  change(instruction, madeFolders);
  return true;
}

function change(instruction: Exclude<Instruction, { kind: 'expect' }>, madeFolders: Map<string, string>): void {
  const { location, within } = instruction;
  if (within && !isInside(within, realLocation(location)))
    throw new Error('a symlink on its way leads out of the target dir');
  switch (instruction.kind) {
    case 'make-folder': {
      const outermost = makeFolder(location, instruction.mode);
      if (outermost) madeFolders.set(location, outermost);
      return;
    }
    case 'create':
      return createFile(location, instruction.bytes, instruction.attributes);
    case 'move':
      return moveFile(instruction.from, location);
    case 'overwrite':
      return overwriteFile(location, instruction.bytes, instruction.access);
    case 'set-access':
      return changeAccess(location, instruction.access);
    case 'remove':
      return removeFile(location);
    case 'remove-empty':
      return removeEmptyFolders(location, instruction.outermost);
    case 'sync-folder':
      return syncFolder(location);
  }
}

export function writeDisk(instructions: readonly Instruction[]): Written {
  const madeFolders = new Map<string, string>();
  for (const [done, instruction] of instructions.entries()) {
    try {
      if (!carryOut(instruction, madeFolders)) return { done, failure: { kind: 'unexpected' }, madeFolders };
    } catch (cause) {
      if (!instruction.mayFail)
        return {
          done,
          failure: {
            kind: 'refused',
            cause: causeOf(cause),
            code: errorCode(cause) ?? errorCode((cause as Error).cause),
          },
          madeFolders,
        };
    }
  }
  return { done: instructions.length, madeFolders };
}
