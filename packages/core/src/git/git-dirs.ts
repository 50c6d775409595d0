// Where a repository lies, found without starting git.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isPassive } from '@overmodel/model';
import { liesOnHost } from '../hosts/mount';
import { findUpward, realLocation } from '../machine/paths';

/** The work tree around a real path. Git knows nothing of a host's files. */
export const workTreeAround = (path: string): string | undefined =>
  liesOnHost(path) ? undefined : findUpward(path, (folder) => existsSync(join(folder, '.git')));

/** The same, if git may be started there. A repository's settings can make it run programs. */
export const rootAround = (path: string): string | undefined => (isPassive() ? undefined : workTreeAround(path));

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

/** The mode of a symlink, as an entry of the index has it, and the sign of an index whose entries lie in another file. */
const SIGNS_OF_LINKS = [Buffer.from([0, 0, 0xa0, 0]), Buffer.from('link\0\0')];

/** Whether git may have checked a symlink out as text. A clone notes in its own settings that it cannot make one. */
export function mayHaveTextLinks(root: string): boolean {
  const gitDir = gitDirOf(root);
  try {
    const common = existsSync(join(gitDir, 'commondir')) ? readFileSync(join(gitDir, 'commondir'), 'utf8').trim() : '';
    const isOff = /^\s*symlinks\s*=\s*(?:false|no|off|0)\b/im.test(
      readFileSync(resolve(gitDir, common, 'config'), 'utf8'),
    );
    const index = isOff || process.platform === 'win32' ? readFileSync(join(gitDir, 'index')) : undefined;
    return SIGNS_OF_LINKS.some((sign) => index?.includes(sign));
  } catch {
    // Without an index, git has checked nothing out.
    return false;
  }
}
