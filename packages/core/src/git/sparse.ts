// A sparse checkout leaves files out of the work tree that the commit still has.
import { basename, dirname, join } from 'node:path';
import { failure, success, type Result } from '@overmodel/text';
import { relativePath } from '../machine/paths';
import { checkOut, type Blob } from './blobs';
import { fieldsOf, findRepository, type Repository } from './git';
import { mayBeSparse, rootAround } from './git-dirs';

/** The files below `folder`, a real path, that are left out: those of `paths`, or all. Git is started only in a sparse checkout. */
function leftOutBelow(
  folder: string,
  paths?: readonly string[],
): { repository: Repository; blobs: Blob[] } | undefined {
  const root = paths?.length === 0 ? undefined : rootAround(folder);
  const repository = root !== undefined && mayBeSparse(root) ? findRepository(root, process.env) : undefined;
  if (!repository) return undefined;
  const wanted = paths && new Set(paths.map((path) => relativePath(repository.root, join(folder, path))));
  const lines = fieldsOf(
    repository.git([
      '--literal-pathspecs',
      'ls-files',
      '-t',
      '--stage',
      '-z',
      '--',
      relativePath(repository.root, folder),
    ]),
  );
  const blobs = lines.flatMap((line): Blob | [] => {
    const [, id = '', path = ''] = /^S \d+ (\w+) \d\t(.*)/s.exec(line) ?? [];
    return path && (!wanted || wanted.has(path)) ? { id, path } : [];
  });
  return { repository, blobs };
}

/** Of files that are not on the disk. Paths start at `folder`. */
export function leftOutPaths(folder: string, paths?: readonly string[]): Set<string> {
  const found = leftOutBelow(folder, paths);
  return new Set(found?.blobs.map(({ path }) => relativePath(folder, join(found.repository.root, path))));
}

/** What git has of a file that is not on the disk, if it was only left out. */
export function readLeftOut(location: string): Result<Uint8Array, string> | undefined {
  const found = leftOutBelow(dirname(location), [basename(location)]);
  if (!found?.blobs.length) return undefined;
  const [bytes] = checkOut(found.repository, found.blobs);
  return bytes ? success(bytes) : failure(found.repository.refusal() ?? 'git does not have its content');
}
