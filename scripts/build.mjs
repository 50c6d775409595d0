// Makes dist/: the command, the library, and each large dependency as a file of its own that is loaded on demand.
// An install from git runs this, so it needs no tool but esbuild.
import { build } from 'esbuild';
import { execFile } from 'node:child_process';
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { BUILD_ID, STAMP } from './build-id.mjs';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

// The rest are small, or needed by nearly every run, and go into the bundles themselves.
const SEPARATE = {
  text: ['toml-eslint-parser', '@humanwhocodes/momoa', '@rgrove/parse-xml', 'properties-reader', 'diff'],
  render: ['handlebars'],
  model: ['ajv', 'ajv/dist/2020', 'cross-spawn', 'picomatch', '@marcbachmann/cel-js', 're2js'],
  core: ['chokidar'],
  operations: ['pidtree'],
  cli: ['yargs/yargs'],
};
const fileOf = (name) => `libraries/${name.replace(/^@/, '').replaceAll('/', '-')}.js`;

const separateLibraries = {
  name: 'separate-libraries',
  setup({ onResolve }) {
    const names = Object.values(SEPARATE).flat();
    onResolve({ filter: /^@overmodel\/lsp$/ }, () => ({ path: './lsp.js', external: true }));
    onResolve({ filter: /^[^.]/ }, ({ path }) =>
      names.includes(path) ? { path: `./${fileOf(path)}`, external: true } : undefined,
    );
  },
};

// jsonc-parser's formatter is not used, but builds tables when it is loaded, so esbuild would keep it.
const withoutFormatter = {
  name: 'without-formatter',
  setup({ onResolve }) {
    onResolve({ filter: /^\.\/(?:impl\/)?(?:format|edit|string-intern)$/ }, ({ path, resolveDir }) =>
      resolveDir.includes('jsonc-parser') ? { path: resolve(resolveDir, `${path}.js`), sideEffects: false } : undefined,
    );
  },
};

// Node pays for each byte of a bundle at every start. So `apply` and `check` get one without the other commands' work.
const onlyEveryday = {
  name: 'only-everyday',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^@overmodel\/operations$/ }, ({ path, importer }) =>
      /[\\/](?:apply|check)\.ts$/.test(importer) ? undefined : { path, namespace: 'left-out' },
    );
    onLoad({ filter: /./, namespace: 'left-out' }, () => ({ contents: 'module.exports = {};' }));
  },
};

async function textOfPage(kind) {
  const options = { bundle: true, minify: true, target: 'es2022', write: false, logLevel: 'error' };
  return (await build({ entryPoints: [`page/page.${kind}`], ...options })).outputFiles[0].text;
}

const define = {
  OVERMODEL_VERSION: JSON.stringify(version),
  OVERMODEL_BUILD: JSON.stringify(BUILD_ID),
  OVERMODEL_PAGE_SCRIPT: JSON.stringify(await textOfPage('ts')),
  OVERMODEL_PAGE_STYLE: JSON.stringify(await textOfPage('css')),
};

const inputs = new Set();
async function bundle(outfile, options) {
  const common = {
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    format: 'cjs',
    metafile: true,
    legalComments: 'none',
    logLevel: 'error',
  };
  const { metafile } = await build({ ...common, outfile: `dist/${outfile}`, ...options });
  for (const input of Object.keys(metafile.inputs)) inputs.add(input);
}

function own(entry, outfile, { plugins = [], ...options } = {}) {
  return bundle(outfile, {
    entryPoints: [`packages/${entry}`],
    tsconfig: 'tsconfig.json',
    mainFields: ['module', 'main'],
    plugins: [...plugins, separateLibraries, withoutFormatter],
    define,
    ...options,
  });
}

function library(workspace, name) {
  // Only Handlebars' parser is used, and its source loads faster than its build for old browsers.
  const entry = name === 'handlebars' ? 'handlebars/lib/handlebars/compiler/base' : name;
  const stdin = { contents: `module.exports = require('${entry}');`, resolveDir: resolve('packages', workspace) };
  return bundle(fileOf(name), { stdin, minify: true, keepNames: true });
}

function writeNotices() {
  const folders = new Set([...inputs].flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const notices = [...folders].map((folder) => {
    const manifest = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${manifest.name} ${manifest.version} (${manifest.license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8').trim() : ''}\n`;
  });
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', [...new Set(notices)].sort().join(`\n${'-'.repeat(80)}\n\n`));
}

function writeLibraryEntries() {
  const names = Object.keys(createRequire(import.meta.url)('../dist/library.js'));
  writeFileSync(
    'dist/library.mjs',
    `import library from './library.js';\n\nexport const { ${names.join(', ')} } = library;\n`,
  );
  copyFileSync('packages/operations/library.d.ts', 'dist/library.d.ts');
  writeFileSync('dist/library.d.mts', "export * from './library.js';\n");
}

rmSync('dist', { recursive: true, force: true });
const minify = !process.env.OVERMODEL_DEBUG;
await Promise.all([
  own('cli/src/launch.ts', 'overmodel.js', { banner: { js: '#!/usr/bin/env node' } }),
  own('cli/src/index.ts', 'command.js', { minify, lineLimit: 200 }),
  own('cli/src/index.ts', 'everyday.js', { minify, lineLimit: 200, plugins: [onlyEveryday] }),
  own('operations/src/library/library.ts', 'library.js'),
  own('model/src/keys/age-worker.ts', 'age-worker.js', { minify }),
  own('core/src/hosts/ssh-worker.ts', 'ssh-worker.js', { minify }),
  own('lsp/src/index.ts', 'lsp.js', { minify }),
  own('lsp/src/worker.ts', 'lsp-worker.js', { minify }),
  ...Object.entries(SEPARATE).flatMap(([workspace, names]) => names.map((name) => library(workspace, name))),
]);
// esbuild escapes strings but not regular expressions.
const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
for (const file of ['dist/command.js', 'dist/everyday.js'])
  writeFileSync(file, readFileSync(file, 'utf8').replace(/[\u0080-\uffff]/g, escape));
chmodSync('dist/overmodel.js', 0o755);
writeNotices();
writeLibraryEntries();
await Promise.all(
  ['apply', 'check', 'other'].map((command) =>
    promisify(execFile)(process.execPath, ['scripts/code-cache.mjs', command]),
  ),
);
if (minify) writeFileSync(STAMP, BUILD_ID);
