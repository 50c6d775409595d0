// The entries of a commit, or of the index as the next commit would have them.
import { hash } from 'node:crypto';
import { once } from '@overmodel/text';
import type { Blob } from './blobs';
import { fieldsOf, type Repository } from './git';

export interface Listed extends Blob {
  readonly mode: string;
  /** A merge has left a conflict in it. */
  readonly isUnmerged: boolean;
}

export const SUBMODULE = '160000';
export const SYMLINK = '120000';

/** The id of the empty tree, by that of the empty file. */
const emptyIds = once(
  () =>
    new Map(
      (['sha1', 'sha256'] as const).map((algorithm) => {
        const [blob, tree] = [hash(algorithm, 'blob 0\0'), hash(algorithm, 'tree 0\0')];
        return [blob, tree];
      }),
    ),
);

function parse(listing: Buffer): Listed[] {
  return fieldsOf(listing).map((line) => {
    const [, mode = '', id = '', stage = '0', path = ''] =
      /^(\d+) (?:blob |commit )?(\w+)(?: (\d))?\t(.*)/s.exec(line) ?? [];
    return { mode, id, path, isUnmerged: stage !== '0' };
  });
}

/** Nothing if git refuses. */
export function listCommit(repository: Repository, commit: string): Listed[] | undefined {
  const listing = repository.git(['ls-tree', '-r', '-z', commit]);
  return listing && parse(listing);
}

/** An entry of `git add -N` is listed like an empty file, but no commit takes it. Only a diff tells the two apart. */
export function listIndex(repository: Repository): Listed[] | undefined {
  const listing = repository.git(['ls-files', '--stage', '-z']);
  const entries = listing && parse(listing);
  const emptyTree = emptyIds().get(entries?.find(({ id }) => emptyIds().has(id))?.id ?? '');
  if (!emptyTree) return entries;
  const added = repository.git(['diff-index', '--cached', '--ita-invisible-in-index', '--name-only', '-z', emptyTree]);
  const staged = new Set(fieldsOf(added));
  return added && entries?.filter(({ id, path }) => !emptyIds().has(id) || staged.has(path));
}
