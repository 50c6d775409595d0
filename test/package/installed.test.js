const { cpSync } = require('node:fs');
const { join } = require('node:path');
const { expectExampleWith } = require('../support/example');
const { exits, project, realSystemTest, ROOT } = require('../support/project');

const windows = process.platform === 'win32';
let p;
const npm = (...args) => exits(0, p.exec('npm', [...args, '--no-audit', '--no-fund', '--offline'], { shell: windows }));
const node = (...args) => exits(0, p.exec(process.execPath, args));

beforeAll(() => {
  p = project({ 'app/package.json': '{"private": true}' });
  p.env = Object.fromEntries(Object.entries(p.env).filter(([name]) => !/^npm_/i.test(name)));
  // Packing a copy without its scripts keeps npm from building anew under the other tests.
  const manifest = require('../../package.json');
  for (const name of manifest.files) cpSync(join(ROOT, name), p.path(`copy/${name}`), { recursive: true });
  p.write({ 'copy/package.json': JSON.stringify({ ...manifest, scripts: {} }) });
  npm('pack', '../copy');
  const tarball = `./overmodel-${manifest.version}.tgz`;
  npm('install', tarball);
  npm('install', '--global', '--prefix', p.path('global'), tarball);
  p.remove('copy');
  node('node_modules/overmodel/dist/overmodel.js', 'init');
});

realSystemTest.each([['app/node_modules/.bin/overmodel'], [windows ? 'global/overmodel' : 'global/bin/overmodel']])(
  '%s applies, with every library at hand',
  (bin) => {
    p.write({
      'app/model/more.toml': 'list = [1]',
      'app/model/more.ini': 'i = 2',
      'app/_overmodel/files/a.xml': '<a>{{#each list}}{{this}}{{i}}{{/each}}</a>',
    });
    expect(exits(0, p.exec(p.path(bin), ['apply'], { shell: windows }))).toContain(
      'Configuration successfully applied',
    );
    expect(p.read('app/a.xml')).toBe('<a>12</a>');
    expect(exits(0, p.exec(p.path(bin), ['help'], { shell: windows }))).toContain('Examples:');
    expectExampleWith(project(), p.path(bin), { shell: windows });
  },
);

test('the library works from ESM and CommonJS, with one class of error, and prints nothing', () => {
  p.write({
    'app/use.mjs': `
      import { createRequire } from 'node:module';
      import * as esm from 'overmodel';
      const cjs = createRequire(import.meta.url)('overmodel');
      const model = await esm.resolveModel({ layers: [async () => ({ name: 'late', values: { 'app.port': 1 } })] });
      const report = await cjs.apply({ modelDirs: ['nowhere'] });
      let thrown;
      try { cjs.resolveModelSync().get('nope') } catch (error) { thrown = error instanceof esm.OvermodelError }
      console.log(JSON.stringify([Object.keys(esm), model.get('app.url'), report.ok, thrown]));`,
  });
  expect(JSON.parse(node('use.mjs'))).toEqual([
    [
      'OvermodelError',
      'apply',
      'importFile',
      'importPatterns',
      'plan',
      'rekey',
      'rename',
      'render',
      'resolveModel',
      'resolveModelSync',
      'set',
      'unset',
      'watchModel',
    ],
    'http://localhost:1/',
    false,
    true,
  ]);
});

test('the output of types compiles, and rejects a wrong use', () => {
  p.write({
    'app/model/typed.yaml':
      'level: {value: info, _metadata: {enum: [info, warn], description: "ends */ here"}}\nhosts: [{name: a}]\n"odd-key": true',
    'app/model/environment/production/more.yaml': 'cdn: x',
  });
  const use = `
    import { resolveModelSync } from 'overmodel';
    import type { Config } from './config.js';
    const model = resolveModelSync<Config>();
    export const right: [number, 'info' | 'warn', string, boolean] = [model.get('app.port'), model.get('level'), model.get('hosts.0.name'), model.toObject()['odd-key']];
    export const untyped: unknown = resolveModelSync().get('any.name');
    export const wrongType: string = model.get('app.port');
    model.get('app.prot');
    export const maybe: string = model.toObject().cdn;`;
  p.write({
    'app/config.d.ts': node('node_modules/overmodel/dist/overmodel.js', 'types'),
    'app/use.mts': use,
    'app/use.cts': use,
  });
  const { output } = p.exec(process.execPath, [
    require.resolve('typescript/bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--lib',
    'es2022',
    'use.mts',
    'use.cts',
  ]);
  expect(output.match(/^\S+?\(\d+/gm)).toEqual(
    ['cts', 'mts'].flatMap((kind) => [7, 8, 9].map((line) => `use.${kind}(${line}`)),
  );
});
