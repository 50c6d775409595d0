// Edits that meet each other, or an editor's save.
const { join } = require('node:path');
const { BIN, DIRS, exits, posixTest, project } = require('../support/project');

test('no set is lost when several projects edit one shared model at once', async () => {
  const names = Array.from({ length: 12 }, (_, index) => `v${index}`);
  const p = project({ 'model/a.yaml': names.map((name) => `${name}: 0\n`).join('') });
  const runs = names.map((name) => {
    p.write({ [`${name}/overmodel.yaml`]: 'modelDirs: [../model]\n' });
    return p.start(['set', `${name}=1`, '-C', `../${name}`]).ended;
  });
  for (const run of await Promise.all(runs)) exits(0, run);
  expect(p.tree('model')).toEqual({ 'a.yaml': names.map((name) => `${name}: 1\n`).join('') });
});

posixTest.each([
  [['set', 'host=b'], 'host: b\n'],
  [['rename', 'host', 'server'], 'server: a\n'],
])('%j keeps what is saved after any of its reads', (args, expected) => {
  let nth = 1;
  for (; ; nth++) {
    const p = project({ 'model/a.yaml': 'host: a\n', 'config/files/x': '{{host}}\n' });
    const env = { ...p.env, SAVE: JSON.stringify({ file: p.path('model/a.yaml'), nth, text: 'mine: 1\n' }) };
    const preload = ['--require', join(__dirname, '../support/save-after-read.js')];
    const run = p.exec(process.execPath, [...preload, BIN, ...args, ...DIRS], { env });
    if (!run.stderr.includes('(saved)')) break;
    expect(p.read('model/a.yaml')).toBe(`${run.status === 0 ? expected : 'host: a\n'}mine: 1\n`);
  }
  expect(nth).toBeGreaterThan(3);
});
