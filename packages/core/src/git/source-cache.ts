// The commits of git sources that this user has fetched. Each is one file, so one rename puts it in place, and no name in
// a source becomes a path on this machine. It holds the hash and the length of an index, that index, and the contents.
import { hash, randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { isPassive, type Environment } from '@overmodel/model';
import { failure, type Result, success } from '@overmodel/text';
import { createFile, makeFolder, moveFile, removeFile } from '../machine/disk';
import { isBlob } from './blobs';
import { fetchCommit, type FetchedFile, type FetchFault, type Fetching } from './fetch';
import type { Remote } from './remote';

export type StoredFile = readonly [path: string, mode: string, id: string, offset: number, size: number];

export interface StoredCommit {
  readonly files: readonly StoredFile[];
  read(file: StoredFile): Uint8Array;
}

type ReadRange = (offset: number, size: number) => Buffer;

const HASH_DIGITS = 64;
const LENGTH_DIGITS = 9;
const HEAD = HASH_DIGITS + LENGTH_DIGITS;

function cacheFolder({ XDG_CACHE_HOME, LOCALAPPDATA, HOME }: Environment): string | undefined {
  const ofUser = HOME && join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  const folder = [XDG_CACHE_HOME, LOCALAPPDATA, ofUser].find((one) => one && isAbsolute(one));
  return folder && join(folder, 'overmodel', 'sources-1');
}

const sealOf = (commit: string, index: string): string => hash('sha256', commit + index);

function pack(commit: string, fetched: readonly FetchedFile[]): Buffer {
  let offset = 0;
  const files = fetched.map(({ path, mode, id, bytes }): StoredFile => {
    const size = bytes?.length ?? 0;
    return [path, mode, id, (offset += size) - size, size];
  });
  const index = JSON.stringify(files);
  const length = String(Buffer.byteLength(index)).padStart(LENGTH_DIGITS, '0');
  return Buffer.concat([
    Buffer.from(sealOf(commit, index) + length + index),
    ...fetched.flatMap(({ bytes }) => bytes ?? []),
  ]);
}

/** Both this and its `read` throw for what is absent or damaged. */
function unpack(commit: string, readRange: ReadRange): StoredCommit {
  const head = readRange(0, HEAD).toString();
  const length = Number(head.slice(HASH_DIGITS));
  const index = readRange(HEAD, length).toString();
  if (!head.startsWith(sealOf(commit, index))) throw new Error('damaged');
  return {
    files: JSON.parse(index) as StoredFile[],
    read([, , id, offset, size]) {
      const bytes = readRange(HEAD + length + offset, size);
      if (!isBlob(bytes, id)) throw new Error('damaged');
      return bytes;
    },
  };
}

function readCached(file: string, offset: number, size: number): Buffer {
  const fd = openSync(file, 'r');
  try {
    const bytes = Buffer.allocUnsafe(size);
    return bytes.subarray(0, readSync(fd, bytes, 0, size, offset));
  } finally {
    closeSync(fd);
  }
}

/** Two runs write the same bytes, so either may win. */
function store(file: string, bytes: Buffer): void {
  const temporary = `${file}.${randomUUID()}.tmp`;
  try {
    makeFolder(dirname(file), 0o700);
    createFile(temporary, bytes, { mode: 0o600 });
    try {
      moveFile(temporary, file);
    } finally {
      removeFile(temporary);
    }
  } catch {
    // Without a cache, the next run fetches again.
  }
}

/** From the cache. What that lacks, or has damaged, is fetched. */
export function openCommit(remote: Remote, commit: string, fetching: Fetching): Result<StoredCommit, FetchFault> {
  const folder = cacheFolder(fetching.env) ?? cacheFolder(process.env);
  const file = folder && join(folder, commit);
  function fetchAnew(): Result<StoredCommit, FetchFault> {
    if (isPassive()) return failure({ kind: 'not-cached' });
    const fetched = fetchCommit(remote, commit, fetching);
    if (!fetched.ok) return fetched;
    const bytes = pack(commit, fetched.value);
    if (file) store(file, bytes);
    return success(unpack(commit, (offset, size) => bytes.subarray(offset, offset + size)));
  }
  let cached: StoredCommit;
  try {
    cached = unpack(commit, (offset, size) => readCached(file ?? '', offset, size));
  } catch {
    return fetchAnew();
  }
  let mended: Result<StoredCommit, FetchFault> | undefined;
  return success({
    files: cached.files,
    read(one) {
      try {
        return cached.read(one);
      } catch (cause) {
        mended ??= fetchAnew();
        if (mended.ok) return mended.value.read(one);
        const why = mended.error.reason ?? 'its commit is gone';
        throw new Error(`its copy in the cache is damaged, and ${remote.shown} cannot be fetched again: ${why}`, {
          cause,
        });
      }
    },
  });
}
