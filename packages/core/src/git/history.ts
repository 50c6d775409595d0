import { dirname } from 'node:path';
import type { Environment } from '@overmodel/model';
import { relativePath } from '../machine/paths';
import { checkOut } from './blobs';
import { findRepository } from './git';

const MOST_COMMITS = 40;
// A merge, a rebase or a stash that is under way has versions that HEAD does not.
const TIPS = ['HEAD', 'MERGE_HEAD', 'REBASE_HEAD', 'CHERRY_PICK_HEAD', 'refs/stash'];

/** The contents that a file had in recent commits, newest first. None outside a repository. */
export function versionsOf(location: string, env: Environment): Buffer[] {
  const repository = findRepository(dirname(location), env);
  if (!repository) return [];
  const path = relativePath(repository.root, location);
  const shape = [
    '--raw',
    '--no-abbrev',
    '--no-renames',
    '--no-follow',
    '--root',
    '--format=',
    '--full-history',
    '-m',
    `-n${MOST_COMMITS}`,
  ];
  const log =
    repository.git(['--literal-pathspecs', 'log', ...shape, '--ignore-missing', ...TIPS, '--', path])?.toString() ?? '';
  const ids = [...log.matchAll(/^:\d+ \d+ (\w+) (\w+)/gm)].flatMap(([, before = '', after = '']) => [after, before]);
  const blobs = [...new Set(ids)].filter((id) => /[^0]/.test(id)).map((id) => ({ path, id }));
  return checkOut(repository, blobs).filter((bytes) => bytes !== undefined);
}
