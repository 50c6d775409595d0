const { cpSync, readdirSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { exits, project, ROOT } = require('../support/project');

const FIXTURES = join(ROOT, 'test/fixtures');

test('the programs that were written for earlier releases compile against the published types', () => {
  const p = project({ 'app/package.json': '{}' });
  const releases = readdirSync(FIXTURES).filter((name) => name.startsWith('types-'));
  expect(releases).toEqual(expect.arrayContaining(['types-2.0.0', 'types-2.1.0']));
  for (const name of releases) cpSync(join(FIXTURES, name), p.path(`app/${name}`), { recursive: true });
  for (const name of ['package.json', 'dist/library.d.ts'])
    cpSync(join(ROOT, name), p.path(`app/node_modules/overmodel/${name}`));
  const compilerOptions = {
    strict: true,
    noUncheckedIndexedAccess: true,
    declaration: true,
    emitDeclarationOnly: true,
    outDir: 'out',
    module: 'nodenext',
    lib: ['es2022'],
    // For jest's own types. installed.test.js checks ours.
    skipLibCheck: true,
    paths: { '@jest/globals': [dirname(require.resolve('@jest/globals/package.json'))] },
  };
  p.write({ 'app/tsconfig.json': JSON.stringify({ compilerOptions, include: ['*/use.ts'] }) });
  exits(0, p.exec(process.execPath, [require.resolve('typescript/bin/tsc')]));
  expect(Object.keys(p.tree('app/out'))).toEqual(releases.sort().map((name) => `${name}/use.d.ts`));
});
