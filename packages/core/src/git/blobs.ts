import { createHash } from 'node:crypto';
import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fieldsOf, type Repository } from './git';

/** A stored file, by its path from the root of its repository. */
export interface Blob {
  readonly path: string;
  readonly id: string;
}

const SHA1_DIGITS = 40;

export function isBlob(bytes: Uint8Array, id: string): boolean {
  const digest = createHash(id.length === SHA1_DIGITS ? 'sha1' : 'sha256');
  return digest.update(`blob ${bytes.length}\0`).update(bytes).digest('hex') === id;
}

/** The file in the work tree, if it has just the blob's bytes. Most have, and reading them is faster than asking git. */
function fromWorkTree({ root }: Repository, { path, id }: Blob): Buffer | undefined {
  const file = join(root, path);
  try {
    const bytes = lstatSync(file).isFile() ? readFileSync(file) : undefined;
    return bytes && isBlob(bytes, id) ? bytes : undefined;
  } catch {
    return undefined;
  }
}

/** The contents as git stores them. Git is started at most once. */
export function readStored(repository: Repository, blobs: readonly Blob[]): (Buffer | undefined)[] {
  const atHand = blobs.map((blob) => fromWorkTree(repository, blob));
  const missing = blobs.filter((_, index) => !atHand[index]);
  const objects = missing.length ? catFiles(repository, missing) : undefined;
  return blobs.map(({ id }, index) => atHand[index] ?? objects?.get(id));
}

/** The contents as a checkout would write them: through filters such as git-crypt and LFS, and in their own encoding. */
export function checkOut(repository: Repository, blobs: readonly Blob[]): (Buffer | undefined)[] {
  if (!blobs.length) return [];
  const stored = readStored(repository, blobs);
  const converted = convertedPaths(repository, blobs);
  return blobs.map(({ path, id }, index) =>
    converted.has(path) ? repository.git(['cat-file', '--filters', `--path=${path}`, id]) : stored[index],
  );
}

function convertedPaths(repository: Repository, blobs: readonly Blob[]): Set<string> {
  const asked = [...new Set(blobs.map(({ path }) => `${path}\0`))].join('');
  const fields = fieldsOf(
    repository.git(['check-attr', '-z', '--stdin', 'filter', 'working-tree-encoding', 'ident', 'eol'], asked),
  );
  return new Set(fields.filter((_, at) => at % 3 === 0 && !/^(?:unspecified|unset|lf)$/.test(fields[at + 2] ?? '')));
}

/** By id, from one run of git. */
function catFiles(repository: Repository, blobs: readonly Blob[]): Map<string, Buffer> {
  const objects = new Map<string, Buffer>();
  const output = repository.git(['cat-file', '--batch'], `${[...new Set(blobs.map(({ id }) => id))].join('\n')}\n`);
  for (let at = 0; output && at < output.length;) {
    const headerEnd = output.indexOf(10, at);
    const [id = '', , size] = output.toString('latin1', at, headerEnd).split(' ');
    at = headerEnd + 1;
    if (size === undefined) continue;
    objects.set(id, output.subarray(at, at + Number(size)));
    at += Number(size) + 1;
  }
  return objects;
}
