// While a `test` is due, one file holds all that is needed to put a target dir back. Its first line is JSON, and the old
// contents follow as they are.
import { asBuffer, parseStrictJson } from '@overmodel/text';
import type { Access, Existing } from './access';
import type { Due, Passing } from './journal';

export const UNTESTED = 'untested';

/** Paths start at the target dir, and lead through no symlink. */
export interface Untested {
  /** The targets whose `test` has yet to pass. It holds no command, so it can make none run. */
  readonly due: readonly Due[];
  readonly files: readonly KeptFile[];
  readonly spots: readonly KeptSpot[];
  /** The old contents, as a journal lists them. */
  readonly replacing: readonly Passing[];
}

export interface KeptFile {
  readonly path: string;
  /** None if the file was made. */
  readonly old: Existing | undefined;
  /** The hash of each content that overmodel has given it since, which is empty for a removal. */
  readonly written: readonly string[];
  readonly isInPlace?: boolean;
}

/** A folder that was made, or with `access` something whose mode or owner was set. */
export interface KeptSpot {
  readonly path: string;
  readonly access?: Required<Access>;
}

const NOTHING_UNTESTED: Untested = { due: [], files: [], spots: [], replacing: [] };

interface StoredFile extends Omit<KeptFile, 'old'> {
  readonly size?: number;
  readonly access?: Required<Access>;
}

export function formatUntested(untested: Untested): Buffer {
  const files = untested.files.map(({ old, ...rest }): StoredFile => ({
    ...rest,
    size: old?.bytes.length,
    access: old?.access,
  }));
  const head = Buffer.from(`${JSON.stringify({ ...untested, files })}\n`);
  return Buffer.concat([head, ...untested.files.flatMap(({ old }) => old?.bytes ?? [])]);
}

function count(value: unknown): number {
  if (!Number.isSafeInteger(value) || (value as number) < 0) throw new TypeError('not a count');
  return value as number;
}

/** Whoever can write in the target dir can write this file, so it gives no program the rights of its owner. */
function readAccess(access: Required<Access> | undefined): Required<Access> | undefined {
  if (!access) return undefined;
  const mode = count(access.mode);
  const isFolder = (mode & 0o170000) === 0o040000;
  return { mode: mode & (isFolder ? 0o173777 : 0o170777), uid: count(access.uid), gid: count(access.gid) };
}

/** It is synced before any target changes, so a damaged one is not ours, and is as good as none. */
export function parseUntested(stored: Uint8Array | undefined): Untested {
  if (!stored) return NOTHING_UNTESTED;
  const bytes = asBuffer(stored);
  let at = bytes.indexOf('\n') + 1;
  function readFile({ path, written, isInPlace, size, access }: StoredFile): KeptFile {
    const old = size === undefined ? undefined : bytes.subarray(at, (at += count(size)));
    return {
      path: String(path),
      written: written.map(String),
      isInPlace: isInPlace === true,
      old: old && { bytes: old, access: readAccess(access) },
    };
  }
  try {
    const head = parseStrictJson(bytes.toString('utf8', 0, at)) as Omit<Untested, 'files'> & { files: StoredFile[] };
    const untested = {
      due: head.due.map(({ path, configDir }) => ({ path: String(path), configDir: String(configDir) })),
      files: head.files.map(readFile),
      spots: head.spots.map(({ path, access }) => ({ path: String(path), access: readAccess(access) })),
      replacing: head.replacing.map(({ path, hash }) => ({ path: String(path), hash: String(hash) })),
    };
    return at === bytes.length ? untested : NOTHING_UNTESTED;
  } catch {
    return NOTHING_UNTESTED;
  }
}
