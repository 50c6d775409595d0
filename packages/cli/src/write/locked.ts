import { causeOf, joinPath } from '@overmodel/model';
import { error, type Problem } from '@overmodel/render';
import { join } from 'node:path';
import { isInside, realLocation } from '../paths';
import { targetRoot } from '../plan/plan';
import type { Project } from '../project/project';
import { STATE_DIR } from '../templates/target-path';
import { withLock } from './lock';

/** Runs `action` under the target dir's lock. */
export async function locked<T>(project: Project, action: () => T, onWait?: () => void): Promise<T | Problem> {
  const file = joinPath(project.targetDir, STATE_DIR);
  let started = false;
  try {
    const root = targetRoot(project);
    if (!isInside(root, realLocation(join(root, STATE_DIR))))
      throw new Error('it is a symlink that leads out of the target dir');
    return await withLock(join(root, STATE_DIR), () => ((started = true), action()), onWait);
  } catch (cause) {
    if (started) throw cause;
    return error('lock-failed', `The lock in this folder cannot be taken: ${causeOf(cause)}`, {
      file,
      hint: 'Nothing was written.',
    });
  }
}
