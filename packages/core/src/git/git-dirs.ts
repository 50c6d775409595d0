// Where a repository lies, found without starting git.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { findUpward, realLocation } from '../machine/paths';

/** The work tree around a real path. */
export const rootAround = (path: string): string | undefined =>
  findUpward(path, (folder) => existsSync(join(folder, '.git')));

/** The real path of a work tree's own git dir. In a submodule or a linked work tree, `.git` is a file that names it. */
export function gitDirOf(root: string): string {
  const entry = join(root, '.git');
  try {
    const named = statSync(entry).isFile() && /^gitdir: (.+)/.exec(readFileSync(entry, 'utf8'))?.[1]?.trim();
    return realLocation(named ? resolve(root, named) : entry);
  } catch {
    // Git says what is wrong with it, when it is started there.
    return entry;
  }
}

export const isGitDir = (folder: string): boolean => existsSync(join(folder, 'HEAD'));

/** Whether the work tree may lack files that git tracks. */
export const mayBeSparse = (root: string): boolean => existsSync(join(gitDirOf(root), 'info', 'sparse-checkout'));
