// A `test` that fails takes the whole apply back.
const fs = require('node:fs');
const { stateOf } = require('../../../test/support/hosts');
const { apply, plan } = require('../../../test/support/library');
const { inFolder, posixTest, project } = require('../../../test/support/project');

const TEST = `test: [sh, -c, 'echo test >> ../log; ! grep -rh --exclude-dir=.overmodel bad .']`;
const AFTER = `after: [sh, -c, 'echo after >> ../log']`;

async function applied(files, settings = '') {
  const p = project({
    'model/a.yaml': 'v: good\n',
    'config/files.yaml': `a.conf: {${TEST}, ${AFTER}}\n${settings}`,
    'config/files/a.conf': '{{v}}\n',
    ...files,
  });
  const options = { cwd: p.path('app'), modelDirs: ['../model'], configDir: '../config', allowCommands: true };
  p.apply = (more) => apply({ ...options, ...more });
  p.plan = (more) => plan({ ...options, ...more });
  expect(await p.apply()).toMatchObject({ applied: true, test: [{ ok: true }], after: [{ ok: true }] });
  expect(p.read('log')).toBe('test\nafter\n');
  p.write({ log: '', 'model/a.yaml': 'v: bad\n' });
  return p;
}

async function expectPutBack(p, options) {
  const before = stateOf(p.path('app'));
  const report = await p.apply(options);
  expect(report).toMatchObject({ applied: false, test: [{ ok: false }], problems: [{ code: 'test-failed' }] });
  expect(stateOf(p.path('app'))).toEqual(before);
  expect(p.read('log')).toBe('test\n');
  return report;
}

posixTest('new files and folders, pruned ones, modes, parts and a write in place all go back', async () => {
  const settings = (mode) => `
part.json: {own: keys}
hosts: {own: block, write: in-place}
private: {mode: '${mode}'}
kept: {overwrite: false, mode: '${mode}'}
`;
  const p = await applied(
    {
      ...inFolder('app', { 'part.json': '{"mine": 1}', hosts: '127.0.0.1 localhost\n' }),
      ...inFolder('config/files', { 'part.json': '{"v": "{{v}}"}', hosts: '{{v}}-{{v}}\n', 'private/x': 'x' }),
      ...inFolder('config/files', { kept: 'k', 'old/gone': 'g', becomes: 'a file' }),
    },
    settings('0600'),
  );
  fs.chmodSync(p.path('app/old/gone'), 0o751);
  for (const name of ['old', 'becomes']) p.remove(`config/files/${name}`);
  p.write({
    ...inFolder('config/files', { 'new/deep/file': 'n', 'becomes/a/folder': 'f', 'empty/.gitkeep': '' }),
    'config/files.yaml': `a.conf: {${TEST}, ${AFTER}}\n${settings('0640')}`,
  });
  const { ino } = fs.statSync(p.path('app/hosts'));
  await expectPutBack(p, { prune: true });
  expect(fs.statSync(p.path('app/hosts')).ino).toBe(ino);

  expect(await p.apply({ prune: true, set: { v: 'fine' } })).toMatchObject({ applied: true, problems: [] });
  expect([p.exists('app/old'), p.read('app/becomes/a/folder'), p.mode('app/kept')]).toEqual([false, 'f', 0o640]);
  expect(p.exists('app/.overmodel/untested')).toBe(false);
});

posixTest('an accepted hand edit comes back, and is drift again', async () => {
  const p = await applied();
  p.write({ 'app/a.conf': 'mine\n' });
  await expectPutBack(p, { acceptAll: true });
  expect((await p.apply()).problems).toMatchObject([{ code: 'drift' }]);
});

posixTest('a first apply that fails its test leaves nothing', async () => {
  const p = await applied();
  for (const name of ['.overmodel', 'a.conf']) p.remove(`app/${name}`);
  await expectPutBack(p);
});

posixTest("one app's test puts every app back", async () => {
  const p = project({
    'model/a.yaml': 'v: good\n',
    ...inFolder('app', {
      'overmodel.yaml':
        'modelDirs: [../model]\napps: {a: {configDir: a, targetDir: x}, b: {configDir: b, targetDir: y}}',
      'a/files/f': '{{v}}',
      'b/files/f': '{{v}}',
      'b/files.yaml': 'f: {test: [grep, -q, good, f]}',
    }),
  });
  const options = { cwd: p.path('app'), allowCommands: true };
  expect((await apply(options)).applied).toBe(true);
  const before = stateOf(p.path('app'));
  expect((await apply({ ...options, set: { v: 'bad' } })).problems).toMatchObject([{ code: 'test-failed' }]);
  expect(stateOf(p.path('app'))).toEqual(before);
});

posixTest('what the program prints is shown, without any piece of a secret', async () => {
  const p = await applied();
  p.write({
    'model/a.yaml': 'v: bad\npassword: "Plum7 otter;Fig9"\n',
    'config/files/other.conf': 'bad {{password}}',
    'config/files.yaml': `a.conf: {test: [sh, -c, 'echo test >> ../log; echo unknown word; cut -d";" -f2 other.conf; false']}`,
  });
  const [{ detail }] = (await expectPutBack(p)).problems;
  expect(detail).toBe('unknown word\n********');
});

posixTest('a file that is edited while the test runs is left alone, and named', async () => {
  const p = await applied({ 'config/files/b.conf': '{{v}}' });
  p.write({ 'config/files.yaml': `a.conf: {test: [sh, -c, 'echo mine >> b.conf; false']}` });
  const { problems } = await p.apply();
  expect(problems).toMatchObject([{ code: 'test-failed' }, { code: 'restore-failed', file: 'b.conf' }]);
  expect([p.read('app/a.conf'), p.read('app/b.conf')]).toEqual(['good\n', 'badmine\n']);
});

posixTest('a test needs --allow-commands, is in the plan, and runs only when its target changes', async () => {
  const p = await applied({ 'config/files/b.conf': '{{w}}', 'model/b.yaml': 'w: 1' });
  expect((await p.apply({ allowCommands: false })).problems).toMatchObject([{ code: 'command-not-allowed' }]);
  expect((await p.plan()).test).toEqual([{ command: expect.arrayContaining(['sh']), targetDir: '.' }]);
  expect(await p.apply({ set: { v: 'good', w: 2 } })).toMatchObject({ applied: true });
  expect([p.read('app/b.conf'), p.read('log')]).toEqual(['2', '']);
});

posixTest('a kept state that someone else wrote reaches nothing outside, and makes no setuid file', async () => {
  const p = await applied();
  fs.symlinkSync(p.path('model'), p.path('app/link'));
  const kept = (path) => ({
    path,
    written: [''],
    size: 1,
    access: { mode: 0o104755, uid: process.getuid(), gid: process.getgid() },
  });
  const files = ['../escaped', 'link/escaped', '.git/config', 'inside'].map(kept);
  p.write({ 'app/.overmodel/untested': `${JSON.stringify({ due: [], files, spots: [], replacing: [] })}\nwxyz` });
  expect((await p.apply()).problems[0].code).toBe('test-failed');
  expect(['escaped', 'model/escaped', 'app/.git'].filter(p.exists)).toEqual([]);
  expect(fs.statSync(p.path('app/inside')).mode & 0o7777).toBe(0o755);
});
