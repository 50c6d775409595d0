// Some tools have a folder with a lock file of its own. npm would install any dev dependency of the root for every user
// who installs from git.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

/** Does nothing if that lock file is installed already. */
export function install(folder) {
  const [lock, stamp] = [readFileSync(`${folder}/package-lock.json`, 'utf8'), `${folder}/node_modules/.installed`];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return;
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { cwd: folder, stdio: ['ignore', 2, 2] });
  writeFileSync(stamp, lock);
}
