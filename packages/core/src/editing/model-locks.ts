import { dirname } from 'node:path';
import { baseOfEntry, isAbsentSubmodule, isFolder } from '@overmodel/model';
import { byCodePoint, causeOf, error, errorCode, failure, type Result } from '@overmodel/text';
import { withLock } from '../machine/lock';
import { locationOrAsGiven, relativePath } from '../machine/paths';
import type { Project } from '../project/project';

// Projects that share a model have no target dir in common, so an edit also takes a lock in each model dir.

/** The real paths of those that exist. For an entry that is a file, its folder. */
function foldersOf({ modelDirs, inputs }: Project): string[] {
  const { files } = inputs.over();
  const bases = modelDirs
    .filter(({ isReadOnly }) => !isReadOnly)
    .map(baseOfEntry)
    .map((base) => (isFolder(files, base) ? base : dirname(base)));
  // A claim in a submodule that is not checked out would make it look like one that is.
  const folders = bases
    .filter((base) => isFolder(files, base) && !isAbsentSubmodule(files, base))
    .map((base) => locationOrAsGiven(files.absolute(base)));
  return [...new Set(folders)].sort(byCodePoint);
}

/** A folder that cannot be written needs no lock. Take the locks of the target dirs first. */
export async function withModelLocks<T>(
  project: Project,
  action: () => Promise<Result<T>>,
  folders = foldersOf(project),
): Promise<Result<T>> {
  const [folder, ...rest] = folders;
  if (folder === undefined) return action();
  let started = false;
  try {
    return await withLock(folder, () => ((started = true), withModelLocks(project, action, rest)));
  } catch (cause) {
    if (started) throw cause;
    if (/^E(?:ACCES|PERM|ROFS)$/.test(errorCode(cause) ?? '')) return withModelLocks(project, action, rest);
    const extras = { file: relativePath(project.cwd, folder), hint: 'Nothing was written.' };
    return failure(error('lock-failed', `The lock in this folder cannot be taken: ${causeOf(cause)}`, extras));
  }
}
