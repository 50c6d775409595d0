// npm runs this after `npm ci`, before `npm pack`, and twice when the package is installed from git.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { BUILD_ID, STAMP } from './build-id.mjs';

const run = (command) => execSync(command, { stdio: ['ignore', process.stderr, process.stderr] });

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== BUILD_ID) {
  // A global install from git gets no dev dependencies, and the build needs them.
  if (!['esbuild', '@overmodel/cli'].every((name) => existsSync(`node_modules/${name}/package.json`)))
    run('npm ci --global=false --include=dev --ignore-scripts --no-audit --no-fund --prefix .');
  run(`"${process.execPath}" scripts/build.mjs`);
}
