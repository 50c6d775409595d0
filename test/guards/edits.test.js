const { renameSync, symlinkSync } = require('node:fs');
const { BIN, DIRS, exits, inFolder, posixTest, project } = require('../support/project');

const targetsOf = (p) =>
  Object.fromEntries(Object.entries(p.tree()).filter(([name]) => !name.startsWith('.overmodel/')));

/** Runs a command with `edits` made, by someone else, as it is about to put the file `before` in place. */
function interrupted(p, args, { before, edits, fail }) {
  const plan = {
    before: p.path(before),
    edits: Object.entries(edits).map(([name, text]) => [p.path(name), text]),
    fail,
  };
  return p.exec(process.execPath, ['--require', require.resolve('../support/meanwhile'), BIN, ...args, ...DIRS], {
    env: { ...p.env, MEANWHILE: JSON.stringify(plan) },
  });
}

test.each([
  ['updated', 'b'],
  ['created', 'c'],
  ['pruned', 'd'],
])('a run that is taken back spares a file that it had %s, and that someone has written since', (_what, name) => {
  const p = project({
    'model/a.yaml': 'v: 1',
    ...inFolder('config/files', { a: '{{v}}', b: '{{v}}', d: '{{v}}', z: '{{v}}' }),
  });
  exits(0, p.apply());
  p.remove('config/files/d');
  p.write({ 'model/a.yaml': 'v: 2', 'config/files/c': '{{v}}' });
  const before = targetsOf(p);
  const run = interrupted(p, ['apply', '--prune'], {
    before: 'app/z',
    edits: { [`app/${name}`]: 'mine' },
    fail: 'ENOSPC',
  });
  expect(exits(254, run)).toContain('z: This file cannot be written');
  expect(targetsOf(p)).toEqual({ ...before, [name]: 'mine' });
});

test('a target that would replace a template is refused', () => {
  const p = project({
    'model/a.yaml': 'v: 1',
    'config/files/a.txt': '{{v}}',
    'config/files/config/files/a.txt': 'no template',
  });
  const before = p.tree('.');
  expect(p.json('apply', '--target-dir', '..', '--accept-all').problems).toMatchObject([
    { code: 'unsafe-path', message: expect.stringContaining('among the templates') },
  ]);
  expect(p.tree('.')).toEqual(before);
});

posixTest('a target that is a symlink to its own template is refused', () => {
  const p = project({ 'model/a.yaml': 'v: 1', 'config/files/a.txt': '{{v}}' });
  symlinkSync('config/files/a.txt', p.path('a.txt'));
  expect(p.json('apply', '--target-dir', '..', '--accept-all').problems).toMatchObject([{ code: 'unsafe-path' }]);
  expect(p.read('config/files/a.txt')).toBe('{{v}}');
});

test('the journal of a killed run removes no file that is not a temporary one', () => {
  const p = project({
    'config/files/a.txt': 'a',
    'app/mine.txt': 'mine',
    'app/.overmodel-x-0.tmp': 'left',
    'app/.overmodel/pending.json': JSON.stringify({ temporary: ['mine.txt', '.overmodel-x-0.tmp'], replacing: [] }),
  });
  exits(0, p.apply());
  expect(targetsOf(p)).toEqual({ 'a.txt': 'a', 'mine.txt': 'mine' });
});

test('--accept with the exact name of a target accepts no other that the name matches as a glob', () => {
  const p = project(inFolder('config/files', { 'a[1].txt': 'ours', 'a1.txt': 'ours' }));
  exits(0, p.apply());
  const edits = { 'a[1].txt': 'mine', 'a1.txt': 'mine' };
  p.write(inFolder('app', edits));
  expect(p.json('apply', '--accept', 'a[1].txt').problems).toMatchObject([{ code: 'drift', file: 'a1.txt' }]);
  expect(targetsOf(p)).toEqual(edits);
});

test('edits that are accepted within one second each keep their backup', () => {
  const p = project({
    'config/files/a.txt': 'ours',
    'clock.js': `const now = ${Date.now()};
      globalThis.Date = class extends Date {
        constructor(...given) { super(...(given.length ? given : [now])); }
      };`,
  });
  exits(0, p.apply());
  for (const edit of ['first', 'second']) {
    p.write({ 'app/a.txt': edit });
    exits(0, p.exec(process.execPath, ['--require', p.path('clock.js'), BIN, 'apply', ...DIRS, '--accept-all']));
  }
  expect(Object.values(p.tree('app/.overmodel/backup')).sort()).toEqual(['first', 'second']);
});

posixTest('--prune spares a file that a template still makes, by another path', () => {
  const p = project({ 'config/files/old/a.txt': 'a' });
  exits(0, p.apply());
  renameSync(p.path('config/files/old'), p.path('config/files/new'));
  symlinkSync('old', p.path('app/new'));
  exits(0, p.apply('--prune'));
  expect(p.read('app/new/a.txt')).toBe('a');
});
