const { symlinkSync, writeFileSync } = require('node:fs');
const { exits, posixTest, project } = require('../support/project');

const linuxTest = process.platform === 'linux' ? test : test.skip;

posixTest.each([
  ['a model dir', 'modelDirs: [../model, BARRED]\nconfigDir: ../config'],
  ['a config dir', 'modelDirs: [../model]\nconfigDir: BARRED'],
  ['a target dir', 'modelDirs: [../model]\napps: {a: {configDir: ../config, targetDir: BARRED}}'],
  ['a base project', 'extends: BARRED\nconfigDir: ../config'],
])('%s behind a file or a loop of symlinks is named in the error', (_what, settings) => {
  const p = project({ 'model/a.yaml': 'v: 1', 'config/files/a.txt': '{{v}}', 'app/file': '' });
  symlinkSync('loop', p.path('app/loop'));
  for (const barred of ['file/x', 'loop']) {
    p.write({ 'app/overmodel.yaml': settings.replace('BARRED', barred) });
    expect(exits(254, p.run('apply'))).toMatch(new RegExp(`^${barred}[/:]`));
  }
});

linuxTest.each([
  ['template', 'config/files', '.txt'],
  ['model file', 'model', '.yaml'],
])('a %s whose name is not UTF-8 is not called missing', (_what, folder, ending) => {
  const p = project({ 'config/files/a.txt': 'a' });
  writeFileSync(Buffer.concat([Buffer.from(p.path(`${folder}/caf`)), Buffer.from([0xe9]), Buffer.from(ending)]), '');
  expect(exits(254, p.apply())).toContain('its name is not UTF-8');
});

test('a file with a block is made in a folder that takes the place of a pruned file', () => {
  const p = project({ 'config/files/conf': 'old' });
  exits(0, p.apply());
  p.remove('config/files/conf');
  p.write({ 'config/files/conf/a.txt': 'new\n', 'config/files.yaml': 'conf/a.txt: {own: block, block: b}' });
  exits(0, p.apply('--prune'));
  expect(p.read('app/conf/a.txt')).toBe('# BEGIN overmodel b\nnew\n# END overmodel b\n');
});
