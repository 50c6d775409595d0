// Git tells a hook about its repository through the environment. In any other repository, those variables would mislead git.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Environment } from '@overmodel/model';
import { findUpward, realLocation } from '../machine/paths';
import { gitDirOf, isGitDir, rootAround } from './git-dirs';

/** As `git rev-parse --local-env-vars` lists them. Those for settings are left out, since git passes them on to submodules too. */
const OF_ONE_REPOSITORY = new Set([
  'GIT_ALTERNATE_OBJECT_DIRECTORIES',
  'GIT_COMMON_DIR',
  'GIT_DIR',
  'GIT_GRAFT_FILE',
  'GIT_IMPLICIT_WORK_TREE',
  'GIT_INDEX_FILE',
  'GIT_INTERNAL_SUPER_PREFIX',
  'GIT_NAMESPACE',
  'GIT_OBJECT_DIRECTORY',
  'GIT_PREFIX',
  'GIT_QUARANTINE_PATH',
  'GIT_REPLACE_REF_BASE',
  'GIT_SHALLOW_FILE',
  'GIT_WORK_TREE',
]);

export function withoutHookVariables(env: Environment): Environment {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !OF_ONE_REPOSITORY.has(name)));
}

/** The repository that the variables speak of. */
interface HookRepository {
  readonly gitDir: string;
  /** Only where it was named, as for a work tree that has no `.git`. */
  readonly workTree: string | undefined;
  readonly indexFile: string | undefined;
}

/** Git starts a hook at the top of the work tree, and its paths start there. The hook may have left that folder since. */
function fromTop(path: string): string {
  const start = findUpward(process.cwd(), (folder) => existsSync(resolve(folder, path)));
  return realLocation(resolve(start ?? '.', path));
}

/** Those of the variables that may be relative paths, as they hold in any folder. */
export function absoluteHookPaths(env: Environment): Environment {
  const given = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE'].filter((name) => env[name]);
  return Object.fromEntries(given.map((name) => [name, fromTop(env[name] ?? '')]));
}

export function hookRepositoryOf(env: Environment): HookRepository | undefined {
  if (!Object.keys(env).some((name) => OF_ONE_REPOSITORY.has(name))) return undefined;
  const { GIT_DIR: named, GIT_WORK_TREE: workTree, GIT_INDEX_FILE: indexFile } = absoluteHookPaths(env);
  if (indexFile && isGitDir(dirname(indexFile))) return { gitDir: dirname(indexFile), workTree, indexFile };
  if (named) return { gitDir: isGitDir(named) ? named : gitDirOf(dirname(named)), workTree, indexFile };
  const root = rootAround(process.cwd());
  return root === undefined ? undefined : { gitDir: gitDirOf(root), workTree: undefined, indexFile };
}

/** For a program that starts in `folder`. It may run git, as `command: [git, describe]` in a shared model does. */
export function environmentIn(folder: string, env: Environment): Environment {
  const hook = hookRepositoryOf(env);
  const root = hook && rootAround(folder);
  return !hook || root === undefined || gitDirOf(root) === hook.gitDir ? env : withoutHookVariables(env);
}
