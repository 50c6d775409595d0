// Git as it really is: hooks, submodules, work trees, sparse checkouts and merges.
const { chmodSync } = require('node:fs');
const { COMMAND_LINE, exits, inFolder, posixTest, project } = require('../support/project');
const { addSubmodule, committed, SERVICE } = require('../support/repositories');

function installHook(p, args, gitDir = 'app/.git') {
  p.write({ [`${gitDir}/hooks/pre-commit`]: `#!/bin/sh\nexec ${COMMAND_LINE} ${args}\n` });
  chmodSync(p.path(`${gitDir}/hooks/pre-commit`), 0o755);
}

const commit = (p, ...args) => p.exec('git', ['commit', '-qm', 'next', ...args]);

describe('in a hook', () => {
  posixTest.each([
    ['the index', []],
    ['-a', ['-a']],
    ['a pathspec', ['note']],
  ])('a submodule is judged by its own index, in a commit of %s', (_what, args) => {
    const p = committed();
    addSubmodule(p, 'svc', SERVICE);
    exits(0, p.run('-C', 'svc', 'apply'));
    p.git('-C', 'svc', 'add', '-A');
    installHook(p, '-C svc check --staged');
    p.write({ 'app/note': '1' });
    p.git('add', 'note');
    expect(exits(0, commit(p, ...args))).toContain('1 target clean');
    p.write({ 'app/svc/app.conf': 'mine\n', 'app/note': '2' });
    p.git('-C', 'svc', 'add', '-A');
    p.git('add', 'note');
    expect(exits(1, commit(p, ...args))).toContain('The contents of app.conf changed');
  });

  posixTest.each(['app', 'linked'])(
    'a commit with a pathspec is judged by what it takes, in the work tree %s',
    (tree) => {
      const p = committed(SERVICE, 'svc');
      p.git('worktree', 'add', '-q', '../linked');
      installHook(p, '-C svc check --staged');
      p.cwd = tree;
      p.write({ [`${tree}/svc/model/base.yaml`]: 'port: 81\n' });
      exits(0, p.run('-C', 'svc', 'apply'));
      p.git('add', '-A');
      expect(exits(1, commit(p, 'svc/model'))).toContain('stale    app.conf');
      exits(0, commit(p, 'svc'));
    },
  );

  posixTest("a model's command runs git in the model's own repository", () => {
    const p = committed();
    addSubmodule(p, 'central', { 'model/a.yaml': 'port: {_metadata: {command: [git, log, -1, --format=%s]}}\n' });
    p.write({ 'app/overmodel.yaml': 'modelDirs: [central/model]\n' });
    exits(0, p.run('apply', '--allow-commands'));
    p.commit();
    p.git('worktree', 'add', '-q', '../linked');
    p.cwd = 'linked';
    p.git('submodule', 'update', '-q', '--init');
    installHook(p, 'check --staged --allow-commands');
    expect(exits(0, commit(p, '--allow-empty'))).toContain('1 target clean against the model');
    expect(p.read('linked/app.conf')).toBe('port first\n');
  });

  posixTest('a work tree may have its git dir elsewhere', () => {
    const p = project(inFolder('app/svc', SERVICE));
    const git = (...args) => p.exec('git', ['--git-dir=../store', '--work-tree=.', ...args]);
    p.git('init', '-q', '--bare', '../store');
    installHook(p, '-C svc check --staged', 'store');
    exits(0, p.run('-C', 'svc', 'apply'));
    exits(0, git('add', '-A'));
    expect(exits(0, git('commit', '-qm', 'first'))).toContain('1 target clean');
    p.write({ 'app/svc/app.conf': 'mine\n' });
    expect(exits(1, git('commit', '-qam', 'next'))).toContain('The contents of app.conf changed');
  });
});

describe('what is only intended to be added', () => {
  test('is no template and no layer, while an empty file that is staged is one', () => {
    const p = committed();
    p.write(inFolder('app', { '_overmodel/files/draft.conf': 'x', 'model/z.json': '{"port": 81}' }));
    p.git('add', '-N', '.');
    expect(exits(0, p.run('check', '--staged'))).toContain('1 target clean');
    p.write({ 'app/_overmodel/files/empty': '' });
    p.git('add', '_overmodel/files/empty');
    expect(exits(1, p.run('check', '--staged'))).toMatch(/^missing {2}empty\n1 target/);
  });

  test('is no record and no target, also before the first commit', () => {
    const p = project(inFolder('app', SERVICE));
    p.git('init', '-q');
    exits(0, p.run('apply'));
    p.git('add', 'overmodel.yaml', 'model', '_overmodel');
    p.git('add', '-N', '.');
    expect(exits(1, p.run('check', '--staged'))).toContain('missing  app.conf');
    expect(exits(254, p.run('check', '--staged', '--record-only'))).toContain("no record in git's index");
  });
});

describe('a sparse checkout without .overmodel', () => {
  function sparse(...flags) {
    const p = committed({ ...SERVICE, 'other/files/etc/other.conf': '{{port}}\n' });
    exits(0, p.run('apply', '--config-dir', 'other'));
    p.commit();
    p.git('clone', '-q', '--sparse', '.', '../thin');
    p.cwd = 'thin';
    p.git('sparse-checkout', 'set', ...flags, 'model', '_overmodel');
    expect(p.exists('thin/.overmodel')).toBe(false);
    return p;
  }

  test.each([[[]], [['--sparse-index']]])('stops for a hand edit, with the flags %j', (flags) => {
    const p = sparse(...flags);
    expect(exits(0, p.run('check'))).toBe('1 target clean against the model for no rules\n');
    p.write({ 'thin/app.conf': 'mine\n' });
    for (const args of [['apply'], ['check'], ['check', '--record-only']])
      expect(exits(254, p.run(...args))).toContain('The contents of app.conf changed');
    expect(p.read('thin/app.conf')).toBe('mine\n');
  });

  test('keeps the lines of the targets that it lacks', () => {
    const p = sparse();
    exits(0, p.run('apply', '--strict'));
    expect(p.git('status', '--porcelain')).toBe('');
    exits(0, p.run('apply', '--strict', '--set', 'port=81'));
    expect(p.read('thin/app.conf')).toBe('port 81\n');
    expect(p.read('thin/.overmodel/record.jsonl')).toContain('etc/other.conf');
  });
});

test('a layer that a sparse checkout leaves out stops just the rules that select it', () => {
  const p = committed({ ...SERVICE, 'model/environment/live.yaml': 'port: 443\n' });
  p.git('sparse-checkout', 'set', '--no-cone', '/*', '!/model/environment/');
  exits(0, p.run('apply', '--strict'));
  const output = exits(254, p.run('apply', '--rule', 'environment=live'));
  expect(output).toContain('model/environment/live.yaml: The sparse checkout leaves out this layer');
  p.git('sparse-checkout', 'add', '/model/environment/');
  exits(0, p.run('apply', '--rule', 'environment=live'));
  expect(p.read('app/app.conf')).toBe('port 443\n');
});

describe('what a sparse checkout leaves out', () => {
  function without(folder) {
    const p = committed({
      ...SERVICE,
      'model/environment/live.yaml': 'port: 443\n',
      '_overmodel/files/b/b.conf': '{{port}}\n',
    });
    p.git('sparse-checkout', 'set', '--no-cone', '/*', `!/${folder}/`);
    return p;
  }

  test.each([
    ['model/environment', 'rename port listen'],
    ['model/environment', 'unset port --everywhere'],
    ['model/environment', 'rekey'],
    ['model/environment', 'set port=1 --rule environment=live'],
    ['model/environment', 'unset port --rule environment=live'],
    ['model/environment', 'validate'],
    ['model/environment', 'impact --since HEAD'],
    ['_overmodel/files/b', 'rename port listen'],
    ['_overmodel/files/b', 'unset port --everywhere'],
    ['_overmodel/files/b', 'apply'],
    ['_overmodel/files/b', 'apply --prune'],
  ])('of %s stops %s', (folder, command) => {
    const p = without(folder);
    expect(exits(254, p.run(...command.split(' ')))).toMatch(
      new RegExp(`${folder}/\\S+: The sparse checkout leaves out`),
    );
    expect(p.git('status', '--porcelain')).toBe('');
  });

  test.each(['{own: keys}', '{own: block}', '{overwrite: false}'])('is not made anew, with %s', (settings) => {
    const p = committed({
      ...SERVICE,
      '_overmodel/files/c/c.env': 'PORT={{port}}\n',
      '_overmodel/files.yaml': `c/c.env: ${settings}`,
      'c/c.env': 'MINE=1\n',
    });
    p.git('sparse-checkout', 'set', '--no-cone', '/*', '!/c/');
    expect(exits(254, p.run('apply'))).toContain('c/c.env: The sparse checkout leaves out this target');
    expect(p.git('status', '--porcelain')).toBe('');
    exits(0, p.run('check', '--staged'));
  });

  test('is not replaced by a new file of an edit', () => {
    const p = without('_overmodel/files/b');
    p.write({ 'app/b/b.conf': 'x\n', 'app/b/b2.conf': 'x\n' });
    expect(
      exits(
        254,
        p.run('import', '--copy', 'environment=live:b/b.conf', '--copy', 'environment=dev:b/b2.conf', 'b/b.conf'),
      ),
    ).toContain('files/b/b.conf: The sparse checkout leaves out');
  });

  test('does not stop a command whose rules exclude it', () => {
    const p = without('model/environment');
    p.write({ 'app/model/environment/test.yaml': 'port: 81\n' });
    exits(0, p.run('validate', '--rule', 'environment=test'));
  });
});

describe('the hook names what the commit will lack', () => {
  const named = (p) =>
    JSON.parse(p.run('check', '--staged', '--json').stdout).notices.flatMap(({ code, file }) =>
      code === 'not-staged' ? file : [],
    );

  test.each([
    ['extra', { 'overmodel.yaml': 'modelDirs: [model, extra]\n', 'extra/a.yaml': 'other: 1\n' }, '/extra/*'],
    ['port.txt', { 'model/z.yaml': 'port: {_metadata: {file: ../port.txt}}\n', 'port.txt': '80' }, '/port.txt'],
  ])('%s, until it is staged or ignored', (path, files, pattern) => {
    const p = committed();
    p.write(inFolder('app', files));
    p.git('add', 'overmodel.yaml', 'model');
    expect(named(p)).toEqual([path]);
    p.git('add', '-N', path);
    expect(named(p)).toEqual([path]);
    p.git('add', path);
    expect(named(p)).toEqual([]);
    p.git('rm', '-rq', '--cached', path);
    p.write({ 'app/.gitignore': pattern });
    expect(named(p)).toEqual([]);
  });
});

describe('a staged secret', () => {
  test('is found in a target when its source is not at hand', () => {
    const p = committed();
    p.write({
      'app/model/db.yaml': 'password: {_metadata: {file: ../../password.txt}}\n',
      'password.txt': 'Kiwi-Mango-7731\n',
      'app/_overmodel/files/db.conf': '{{password}}\n',
    });
    exits(0, p.run('apply'));
    p.remove('password.txt');
    p.git('add', '-A');
    const output = exits(0, p.run('check', '--staged'));
    expect(output).toContain('db.conf: notice: This staged file holds a secret');
    expect(output).toContain('The model was left out');
  });

  test('in a tracked file gets advice that leaves the file tracked', () => {
    const p = committed({ ...SERVICE, 'model/db.yaml': 'password: Kiwi-Mango-7731\n', 'notes.txt': 'a\n' });
    p.write({ 'app/notes.txt': 'Kiwi-Mango-7731\n' });
    p.git('add', '-A');
    p.git(.../git (.*?)\. If/.exec(exits(0, p.run('check', '--staged')))[1].split(' '));
    expect(p.git('status', '--porcelain')).toBe(' M notes.txt\n');
  });
});

test('a merge conflict in the model is no staged version of it', () => {
  const p = committed();
  for (const [branch, port] of [
    ['one', 81],
    ['two', 82],
  ]) {
    p.git('checkout', '-qb', branch, 'main');
    p.write({ 'app/model/base.yaml': `port: ${port}\n` });
    exits(0, p.run('apply'));
    p.commit();
  }
  exits(1, p.exec('git', ['merge', 'one']));
  expect(exits(254, p.run('check', '--staged'))).toContain('model/base.yaml: This file has a merge conflict');

  p.write({ 'app/model/base.yaml': 'port: 83\n' });
  exits(0, p.run('apply', '--accept', 'app.conf'));
  p.git('add', '-A');
  exits(0, p.run('check', '--staged'));
});

test('a git that refuses before it has read its input is quoted', () => {
  const names = Array.from({ length: 700 }, (_, at) => [`_overmodel/files/${'f'.repeat(120)}${at}`, 'x']);
  const p = project(inFolder('app', { ...SERVICE, ...Object.fromEntries(names) }));
  p.git('init', '-q');
  p.write({ 'app/.git/config': '[broken\n' });
  expect(exits(0, p.run('apply'))).toContain('bad config line 1');
});

describe('after a submodule has moved', () => {
  const CENTRAL = { 'overmodel.yaml': 'modelDirs: [model]\n', 'model/a.yaml': 'port: 80\n' };

  test.each([
    ['modelDirs', (path) => `modelDirs: [${path}/model]\n`],
    ['extends', (path) => `extends: ${path}\n`],
  ])('impact shows only real changes, through %s', (_how, settings) => {
    const p = committed();
    addSubmodule(p, 'central', CENTRAL);
    p.write({ 'app/overmodel.yaml': settings('central') });
    p.commit();
    p.git('mv', 'central', 'platform');
    p.write({ 'app/overmodel.yaml': settings('platform') });
    const impact = (since) => JSON.parse(p.run('impact', '--since', since, '--json').stdout);
    expect(impact('HEAD')).toMatchObject({ ok: true, effects: [], uncompared: [] });
    p.write({ 'app/platform/model/a.yaml': 'port: 81\n' });
    p.git('-C', 'platform', 'commit', '-qam', 'next');
    p.commit();
    expect(impact('HEAD~')).toMatchObject({
      effects: [{ variables: [{ name: 'port', from: '80', to: '81' }] }],
      uncompared: [],
    });
  });
});

test('adopt takes no conflict markers into a template', () => {
  const p = committed();
  p.write({ 'app/app.conf': '<<<<<<< HEAD\nport 80\n=======\nport 81\n>>>>>>> other\n' });
  expect(exits(254, p.run('adopt', 'app.conf'))).toContain('This file holds a merge conflict');
  expect(p.git('status', '--porcelain')).toBe(' M app.conf\n');
});

test('a project that extends a submodule which is not checked out says so', () => {
  const p = project({ 'app/overmodel.yaml': 'extends: central\n' });
  expect(exits(254, p.run('apply'))).toContain('git submodule update --init');
});
