// Installs the test and lint tools of tools/, and links them into node_modules, where programs and editors look for them.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { install } from './install.mjs';

const manifestIn = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));

function link(name) {
  const [installed, place] = [resolve('tools/node_modules', name), `node_modules/${name}`];
  if (existsSync(place)) return;
  rmSync(place, { force: true });
  mkdirSync(dirname(place), { recursive: true });
  symlinkSync(installed, place, 'junction');
  const { bin = {} } = manifestIn(installed);
  const programs = typeof bin === 'string' ? [name] : Object.keys(bin);
  // Each leads to ../NAME, as a symlink or, on Windows, as a script.
  for (const file of readdirSync('tools/node_modules/.bin'))
    if (programs.includes(file.replace(/\.(?:cmd|ps1)$/, ''))) {
      rmSync(`node_modules/.bin/${file}`, { force: true });
      cpSync(`tools/node_modules/.bin/${file}`, `node_modules/.bin/${file}`, { verbatimSymlinks: true });
    }
}

const names = Object.keys(manifestIn('tools').devDependencies);
// `npm install` in the root removes the links, and with them some of what they lead to.
if (!names.every((name) => existsSync(`node_modules/${name}`)))
  rmSync('tools/node_modules', { recursive: true, force: true });
install('tools');
names.forEach(link);
