const { readdirSync, symlinkSync } = require('node:fs');
const { exits, posixTest, project } = require('../support/project');

const codesOf = ({ problems }) => problems.map(({ code }) => code);

posixTest.each([
  ['apply', []],
  ['adopt', ['mine.txt']],
  ['set', ['v=2']],
])('%s writes nothing when .overmodel is a symlink that leads out of the target dir', (command, args) => {
  const p = project({
    'model/a.yaml': 'v: 1',
    'config/files/a.txt': '{{v}}',
    'app/mine.txt': 'mine',
    'outside/keep': '',
  });
  symlinkSync('../outside', p.path('app/.overmodel'));
  const before = p.tree('.');
  expect(exits(254, p.with(command, ...args))).toMatch(/\.overmodel: .*leads out of the target dir/);
  expect(p.tree('.')).toEqual(before);
});

posixTest.each([
  ['a folder in .git', 'hooks', '.git/hooks', 'hooks/pre-commit'],
  ['a file in .git', 'settings', '.git/config', 'settings'],
  ['a file that .git does not have yet', 'hook', '.git/hooks/pre-commit', 'hook'],
  ['a file in .overmodel', 'note', '.overmodel/note', 'note'],
])('a target is not written through a symlink to %s', (_what, link, leadsTo, target) => {
  const p = project({ [`config/files/${target}`]: 'new', 'app/.git/config': 'old', 'app/.git/hooks/keep': '' });
  symlinkSync(leadsTo, p.path(`app/${link}`));
  expect(codesOf(p.json('apply', '--accept-all'))).toEqual(['unsafe-path']);
  expect(p.tree('app/.git')).toEqual({ config: 'old', 'hooks/keep': '' });
  expect(p.exists('app/.overmodel/note')).toBe(false);
});

test('the journal of a killed run removes its temporary files in the target dir, and none outside', () => {
  const inside = 'app/.overmodel-x-0.tmp';
  const outside = ['outside/.overmodel-x-1.tmp', 'outside/.overmodel-x-2.tmp', 'app-2/.overmodel-x-3.tmp'];
  const p = project({
    'config/files/a.txt': 'a',
    ...Object.fromEntries([inside, ...outside].map((name) => [name, 'left'])),
  });
  const temporary = ['.overmodel-x-0.tmp', `../${outside[0]}`, p.path(outside[1]), `sub/../../${outside[2]}`];
  p.write({ 'app/.overmodel/pending.json': JSON.stringify({ temporary, replacing: [] }) });
  exits(0, p.apply());
  expect([inside, ...outside].filter(p.exists)).toEqual(outside);
});

posixTest("an app's targetDir that is a symlink out of the project is refused", () => {
  const p = project({
    'app/overmodel.yaml': 'modelDirs: [../model]\napps: {shop: {configDir: ../config, targetDir: out}}',
    'model/a.yaml': 'v: 1',
    'config/files/a.txt': '{{v}}',
    'outside/keep': '',
  });
  symlinkSync('../outside', p.path('app/out'));
  expect(exits(254, p.run('apply'))).toContain("does not lie inside the project's folder");
  expect(p.tree('outside')).toEqual({ keep: '' });
});

test.each(['../../outside/a.json', '../a.json', '.git/a.json'])(
  'import makes no template for the target %s',
  (path) => {
    const p = project({ 'model/a.yaml': 'v: 1', 'app/copy.json': '{"port": 1}\n' });
    const before = p.tree('.');
    expect(p.json('import', path, '--copy', ':copy.json').problems).toMatchObject([
      { code: 'not-importable', message: expect.stringContaining("The target's path") },
    ]);
    expect(p.tree('.')).toEqual(before);
  },
);

posixTest('the journal removes no temporary file behind a symlink that leads out of the target dir', () => {
  const journal = JSON.stringify({ temporary: ['link/.overmodel-x-0.tmp'], replacing: [] });
  const p = project({
    'config/files/a': 'a',
    'outside/.overmodel-x-0.tmp': 'left',
    'app/.overmodel/pending.json': journal,
  });
  symlinkSync('../outside', p.path('app/link'));
  exits(0, p.apply());
  expect(p.tree('outside')).toEqual({ '.overmodel-x-0.tmp': 'left' });
});

posixTest('no backup is written through a symlink that leads out of the target dir, and so no edit is replaced', () => {
  const p = project({ 'config/files/a': 'new', 'app/a': 'mine', 'app/.overmodel/.gitignore': '*', 'outside/keep': '' });
  symlinkSync('../../outside', p.path('app/.overmodel/backup'));
  expect(exits(254, p.apply('--accept-all'))).toContain('leads out of the target dir');
  expect([p.read('app/a'), p.tree('outside')]).toEqual(['mine', { keep: '' }]);
});

posixTest('nothing is written when .overmodel is a symlink into .git', () => {
  const p = project({ 'config/files/a': 'a', 'app/.git/config': 'old' });
  symlinkSync('.git', p.path('app/.overmodel'));
  expect(exits(254, p.apply())).toContain('leads into .git');
  expect(readdirSync(p.path('app/.git'))).toEqual(['config']);
});
