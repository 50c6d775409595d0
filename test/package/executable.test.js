// What is particular to the executable. OVERMODEL=release/overmodel runs the other tests on it too.
const { copyFileSync, existsSync } = require('node:fs');
const { join } = require('node:path');
const { expectExampleWith } = require('../support/example');
const { startEditor } = require('../support/lsp-client');
const { BIN, ROOT, exits, inFolder, project } = require('../support/project');
const { keyPair } = require('../support/sops');

const NAME = process.platform === 'win32' ? 'overmodel.exe' : 'overmodel';
const BUILT = join(ROOT, 'release', NAME);
const TEMPLATE = '_overmodel/files/a.conf';

const shop = (files) =>
  project(
    inFolder('app', {
      'overmodel.yaml': 'modelDirs: [model]\nrules: {stage: {env: STAGE, default: dev, values: [dev, live]}}\n',
      'model/base.yaml': 'host: local\n',
      'model/stage/live.yaml': 'host: live\n',
      [TEMPLATE]: '{{host}}\n',
      ...files,
    }),
  );

(existsSync(BUILT) ? describe : describe.skip)('the executable (needs npm run executable)', () => {
  test("runs the README's example from elsewhere, with nothing on the PATH", () => {
    const p = project();
    copyFileSync(BUILT, p.path(NAME));
    expectExampleWith(p, p.path(NAME), { env: { PATH: p.path('model') } });
  });

  test('takes no variable and no code from the working folder, or from options for Node', () => {
    const p = shop({
      '.env': 'STAGE=live\n',
      'bunfig.toml': 'preload = ["./hook.js"]\n',
      'hook.js': 'console.log("hooked")',
    });
    const get = (env) => p.exec(BUILT, ['get', 'host'], { env: { ...p.env, ...env } });
    expect(exits(0, get({ NODE_OPTIONS: '--require ./hook.js' }))).toBe('local\n');
    expect(exits(0, get({ STAGE: 'live' }))).toBe('live\n');
    for (const env of [{ BUN_BE_BUN: '1' }, { BUN_OPTIONS: '--preload ./hook.js' }])
      expect([get(env).status > 0, get(env).stdout]).toEqual([true, '']);
  });

  test("shares records, notes and secrets with Node's build", () => {
    const { identity, recipient } = keyPair();
    const builds = [BUILT, [process.execPath, BIN]];
    for (const [one, other] of [builds, builds.toReversed()]) {
      const p = shop({ [TEMPLATE]: '{{host}} {{word}}\n' });
      p.env.OVERMODEL_AGE_KEY = identity;
      const sealed = exits(0, p.exec(one, ['encrypt', '--recipient', recipient], { input: 'Plum7' }));
      p.write({ 'app/model/sealed.json': JSON.stringify({ word: sealed }) });
      exits(0, p.exec(other, ['apply']));
      expect(p.read('app/a.conf')).toBe('local Plum7\n');
      expect(JSON.parse(p.exec(one, ['apply', '--json']).stdout).targets).toMatchObject([{ action: 'unchanged' }]);
      p.write({ 'app/a.conf': 'mine\n' });
      expect(exits(254, p.exec(one, ['apply']))).toContain('changed since');
    }
  });

  test('serves an editor', async () => {
    const p = shop();
    const editor = await startEditor([BUILT], p.path('app'), { env: p.env });
    editor.write(TEMPLATE, '{{hots}}');
    expect(await editor.diagnostics(TEMPLATE).finally(editor.stop)).toMatchObject([{ code: 'undefined-variable' }]);
  });
});
