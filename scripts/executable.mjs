// Compiles dist/ into release/overmodel, for the system that it runs on. docs/architecture.md says why with Bun.
import { spawnSync } from 'node:child_process';
import { copyFileSync, cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { install } from './install.mjs';

const FLAGS = [
  '--compile',
  '--aot',
  '--trim',
  // A file of the working folder must not change the environment, and so rules and values, or load code.
  '--no-compile-autoload-dotenv',
  '--no-compile-autoload-bunfig',
  // Otherwise it is the folder of the build, and the workers are not found.
  '--define=__dirname=import.meta.dirname',
];

/** npm installs only the package for this system. */
function bun() {
  install('tools/bun');
  const packages = 'tools/bun/node_modules/@oven';
  const [name] = readdirSync(packages).sort();
  return resolve(packages, name, 'bin/bun');
}

const stage = mkdtempSync(join(tmpdir(), 'overmodel-'));
try {
  cpSync('dist', stage, { recursive: true });
  writeFileSync(join(stage, 'main.js'), "require('./command.js').main();\n");
  const workers = readdirSync('dist').filter((name) => name.endsWith('-worker.js'));
  rmSync('release', { recursive: true, force: true });
  mkdirSync('release');
  const args = ['build', ...FLAGS, 'main.js', ...workers, '--outfile', resolve('release/overmodel')];
  const { status, error, stdout, stderr } = spawnSync(bun(), args, {
    cwd: stage,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  // A good build prints hundreds of remarks on speed.
  if (status !== 0) throw error ?? new Error(stdout + stderr);
  copyFileSync('LICENSE', 'release/LICENSE');
  copyFileSync('dist/THIRD-PARTY-NOTICES.txt', 'release/THIRD-PARTY-NOTICES.txt');
  console.log(`Built release/${readdirSync('release').find((name) => name.startsWith('overmodel'))}`);
} finally {
  rmSync(stage, { recursive: true, force: true });
}
