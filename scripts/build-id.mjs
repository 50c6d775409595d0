// A hash of all that a build reads. Two builds of one version may render differently, so what one found clean says
// nothing to the other.
import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => /\.(?:ts|mjs|css)$/.test(path))
    .map((path) => `${folder}/${path.replaceAll('\\', '/')}`);

const folders = [...readdirSync('packages').map((name) => `packages/${name}/src`), 'page', 'scripts'];
const others = [
  'packages/operations/library.d.ts',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'tsconfig.base.json',
];
const files = [...folders.flatMap(filesIn).sort(), ...others];

export const BUILD_ID = hash('sha256', Buffer.concat(files.map((path) => readFileSync(path))));

/** A finished build leaves its id here. */
export const STAMP = 'dist/build-id';
