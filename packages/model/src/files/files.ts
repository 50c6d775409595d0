import { closeSync, fstatSync, openSync, readdirSync, readSync, realpathSync, statSync, type Stats } from 'node:fs';
import { resolve, sep } from 'node:path';
import { LIMITS } from '@overmodel/text';

export interface Entry {
  readonly name: string;
  /** What it is after following symlinks. A broken link counts as a file, and fails when it is read. */
  readonly folder: boolean;
  readonly link: boolean;
  /** Known to be an ordinary file, and no pipe or device. */
  readonly plain?: boolean;
}

export interface Content {
  /** Only the start of the file, if it is larger than the reader asked for. */
  readonly bytes: Uint8Array;
  readonly size: number;
  readonly executable: boolean;
  /** Only its owner can read it. */
  readonly isPrivate?: boolean;
}

/** Where models and templates are read from: the disk, or a commit. Methods throw as `node:fs` does. */
export interface Files {
  list(folder: string): readonly Entry[];
  read(file: string, mostBytes: number): Content;
  realPath(path: string): string;
  absolute(path: string): string;
  /** Whether an edit has changed it, though only in a draft. That counts even for a file of a git source. */
  isDrafted?(file: string): boolean;
}

const SAMPLE_BYTES = 8192;

export function diskFiles(cwd: string): Files {
  const absolute = (path: string): string => resolve(cwd, path);
  // Paths come normalised, and doing it again for each of thousands of files shows in a profile.
  const base = sep === '/' && cwd === process.cwd() ? `${cwd}/` : undefined;
  const reach = (path: string): string => (base && path[0] !== '/' ? base + path : absolute(path));
  return {
    absolute,
    realPath: (path) => realpathSync.native(absolute(path)),
    list(folder) {
      const path = reach(folder);
      return readdirSync(path, { withFileTypes: true }).map((entry) => {
        const link = entry.isSymbolicLink();
        const stats = link ? statSync(resolve(path, entry.name), { throwIfNoEntry: false }) : entry;
        return { name: entry.name, link, folder: stats?.isDirectory() ?? false, plain: entry.isFile() };
      });
    },
    read: (file, mostBytes) => readContent(reach(file), mostBytes),
  };
}

/** What pipes gave, by their inodes. They give it once, and a command such as `impact` opens two models. */
const drained = new Map<string, Content & { readonly isNamed: boolean }>();

const inodeOf = ({ dev, ino }: Stats): string => `${dev} ${ino}`;

/** A named pipe may be written again for the next job of a long-lived program. Its stdin, and `<(program)`, cannot. */
export function forgetNamedPipes(): void {
  for (const [inode, { isNamed }] of drained) if (isNamed) drained.delete(inode);
}

function readContent(path: string, mostBytes: number): Content {
  // To open a named pipe again would wait for another writer.
  const known = drained.size ? statSync(path) : undefined;
  const earlier = known?.isFIFO() && drained.get(inodeOf(known));
  if (earlier) return earlier;
  const fd = openSync(path, 'r');
  try {
    const stats = fstatSync(fd);
    if (!stats.isFIFO()) return readOpen(fd, stats, mostBytes);
    const content = readOpen(fd, stats, Math.max(mostBytes, LIMITS.valueLength));
    drained.set(inodeOf(stats), { ...content, isNamed: !/^\/(?:dev\/(?:stdin$|fd\/)|proc\/)/.test(path) });
    return content;
  } finally {
    closeSync(fd);
  }
}

function readOpen(fd: number, stats: Stats, mostBytes: number): Content {
  const large = stats.size > mostBytes;
  // A pipe, or a file of the kernel's, has no size to go by.
  let bytes = Buffer.allocUnsafe(large ? SAMPLE_BYTES : stats.size || SAMPLE_BYTES);
  let length = 0;
  for (let got = 1; got > 0 && length < bytes.length;) {
    length += got = readSync(fd, bytes, length, bytes.length - length, null);
    if (!stats.size && length === bytes.length && length <= mostBytes) bytes = Buffer.concat([bytes], length * 2);
  }
  const whole = length === bytes.length ? bytes : bytes.subarray(0, length);
  return {
    bytes: whole,
    size: large ? stats.size : length,
    executable: (stats.mode & 0o100) !== 0,
    isPrivate: (stats.mode & 0o044) === 0,
  };
}
