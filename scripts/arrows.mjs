// Which code may import which, as ESLint settings. In each list, one may import only those before it.
import { readdirSync } from 'node:fs';

const PACKAGES = ['text', 'render', 'model', 'core', 'operations', 'lsp', 'cli'];

const CORE = [
  'machine',
  'hosts',
  'git',
  'inputs',
  'masking',
  'project',
  'secrets',
  'record',
  'templates',
  'uses',
  'wanted',
  'observe',
  'plan',
  'effects',
  'write',
  'editing',
];

/** Nothing else in the packages below `cli` may touch a disk or start a program. */
const AT_THE_MACHINE = [
  'model/src/files/files.ts',
  'model/src/outside/programs.ts',
  'model/src/outside/find-program.ts',
  'core/src/{machine,git,inputs}/**',
  'core/src/hosts/ssh-jobs.ts',
  'operations/src/docs/page.ts',
];

const foldersOf = (name) =>
  readdirSync(new URL(`../packages/${name}/src`, import.meta.url), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name);

const after = (list, name) => list.slice(list.indexOf(name) + 1);

const ofPackage = (name) => [
  { regex: `^@overmodel/(${after(PACKAGES, name).join('|')})$`, message: 'A package imports only those before it.' },
  { regex: '^@overmodel/.+/|/src/', message: 'Import another package by its name alone.' },
];

const ofFolders = (folders, message) => ({ regex: `^(\\.\\./)+(${folders.join('|')})/`, message });

function restrict(files, patterns, rule = 'no-restricted-imports') {
  return { files: [`packages/${files}`], rules: { [rule]: ['error', { patterns }] } };
}

const unlisted = foldersOf('core').filter((folder) => !CORE.includes(folder));
if (unlisted.length) throw new Error(`Give core's folder ${unlisted[0]} its place in scripts/arrows.mjs`);

export const arrows = [
  ...PACKAGES.map((name) => restrict(`${name}/src/**/*.ts`, ofPackage(name))),
  ...CORE.map((folder) =>
    restrict(`core/src/${folder}/**/*.ts`, [
      ...ofPackage('core'),
      ofFolders(after(CORE, folder), 'A folder of core imports only those before it.'),
    ]),
  ),
  ...foldersOf('operations')
    .filter((folder) => folder !== 'library' && folder !== 'editor')
    .map((folder) =>
      restrict(`operations/src/${folder}/**/*.ts`, [
        ...ofPackage('operations'),
        ofFolders(foldersOf('operations'), 'No command imports another. What two of them need belongs in core.'),
      ]),
    ),
  {
    // A second rule, since a later setting of one rule replaces the earlier.
    ...restrict(
      '{text,render,model,core,operations,lsp}/src/**/*.ts',
      [
        {
          regex: '^(node:)?(fs|child_process|os)(/|$)',
          message: 'Read through Inputs, and reach a target through Machine.',
        },
      ],
      '@typescript-eslint/no-restricted-imports',
    ),
    ignores: AT_THE_MACHINE.map((path) => `packages/${path}`),
  },
];
