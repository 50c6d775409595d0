const fs = require('node:fs');
const { join } = require('node:path');
const YAML = require('yaml');
const { lockedService, publish, service } = require('../support/central');
const { BIN, COMMAND_LINE, exits, posixTest, project, ROOT, rules } = require('../support/project');

const LOCK = 'app/overmodel.lock';
const CACHE = 'cache/overmodel/sources-1';
const report = (p, ...args) => JSON.parse(p.run(...args, '--json').stdout);
const codes = ({ problems }) => problems.map(({ code }) => code);

describe('the lock', () => {
  test('only update moves it, and shows the impact', () => {
    const p = service();
    expect(exits(254, p.run('apply'))).toContain('Run: overmodel update');
    expect(p.exists(LOCK)).toBe(false);
    exits(0, p.run('update', '--strict'));
    const second = p.moveHost('two');
    exits(0, p.run('apply', '--strict'));
    expect(p.read('app/db.txt')).toBe('shop one:5432\n');
    expect(exits(0, p.run('update', '--dry-run'))).toContain('+shop two:5432');
    expect(p.read(LOCK)).toContain(p.first);
    expect(report(p, 'update')).toMatchObject({
      applied: true,
      sources: [{ name: 'platform', commit: second, from: { commit: p.first } }],
      effects: [{ combinations: [['environment=dev']], variables: [{ name: 'db.host', to: 'two' }] }],
      unaffected: 1,
    });
    exits(1, p.run('check'));
    expect(exits(0, p.run('explain', 'db.host'))).toMatch(
      new RegExp(`\\(git\\)/platform/model/base.yaml:2[^]*${second}`),
    );
  });

  test('a move that breaks an output is written, and fails', () => {
    const p = lockedService();
    const commit = publish(p, 'platform', { 'model/base.yaml': 'db: {host: one}\n' });
    expect(exits(254, p.run('update'))).toContain('db.port');
    expect(p.read(LOCK)).toContain(commit);
  });

  test('the text of the pull request says what no diff shows', () => {
    const p = lockedService('../platform', { 'app/model/more.yaml': 'spare: 2\n' });
    publish(p, 'platform', {
      'overmodel.yaml': p.read('platform/overmodel.yaml').replace('default: dev', 'default: live'),
      'model/base.yaml': p.read('platform/model/base.yaml').replace('spare', 'extra'),
    });
    const { stdout } = p.run('update', '--format', 'markdown');
    expect(stdout).toMatch(/default of environment changes from dev to live[^]*spare overrides nothing now/);
  });

  test('check does not fall back on the record where a model dir is missing', () => {
    const p = lockedService();
    exits(0, p.run('apply'));
    p.remove('app/model');
    expect(exits(254, p.run('check'))).toContain('Git keeps no empty folder');
  });

  test('format 1 opens, and is what update writes', () => {
    const p = project({
      'app/overmodel.yaml': 'modelDirs: [{git: ../team, ref: v1}, {git: ../platform, ref: main}]\n',
    });
    const date = '2026-01-01T00:00:00Z';
    Object.assign(p.env, { XDG_CACHE_HOME: p.path('cache'), GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date });
    publish(p, 'platform', { 'base.yaml': 'a: 1\n' });
    publish(p, 'team', { 'base.yaml': 'b: 2\n' });
    p.git('-C', '../team', 'tag', '-am', 'one', 'v1');
    const fixture = fs.readFileSync(join(ROOT, 'test/fixtures/lock-v1/overmodel.lock'), 'utf8');
    for (const text of [fixture, `\uFEFF${fixture.replaceAll('\n', '\r\n')}`]) {
      p.write({ [LOCK]: text });
      expect(JSON.parse(exits(0, p.run('export', '--format', 'json')))).toEqual({ a: 1, b: 2 });
    }
    p.remove(LOCK);
    exits(0, p.run('update'));
    expect(p.read(LOCK)).toBe(fixture);
  });

  test('moves of different sources merge; a conflict, damage and another ref name update', () => {
    const p = service();
    publish(p, 'team', { 'base.yaml': 'b: 1\n' });
    p.edit('app/overmodel.yaml', '[model]', '[{git: ../team}, model]');
    p.git('init', '-q', '-b', 'main');
    const updateOn = (branch, from, ...sources) => {
      p.git('checkout', '-qB', branch, ...from);
      exits(0, p.run('update', ...sources));
      p.commit();
    };
    updateOn('main', []);
    p.moveHost('two');
    const team = publish(p, 'team', { 'base.yaml': 'b: 2\n' });
    updateOn('left', ['main'], 'platform');
    expect(p.read(LOCK)).not.toContain(team);
    updateOn('right', ['main'], 'team');
    p.git('merge', '-q', 'left', '-m', 'both');
    expect([p.host(), p.run('get', 'b').stdout]).toEqual(['two', '2\n']);

    p.moveHost('three');
    updateOn('third', ['main'], 'platform');
    expect(p.exec('git', ['merge', 'left']).status).toBe(1);
    expect(exits(254, p.run('apply'))).toMatch(/overmodel.lock:\d+: .*merge conflict\n {2}Run: overmodel update/);
    exits(0, p.run('update', 'platform'));
    expect([p.host(), p.run('get', 'b').stdout]).toEqual(['three', '1\n']);

    p.edit('app/overmodel.yaml', 'ref: main', `ref: '${p.first}'`);
    expect(exits(254, p.run('apply'))).toMatch(/at main, but this asks for \w+\n {2}Run: overmodel update/);
    p.write({ [LOCK]: 'version: 1\nsources: [{git: ../platform, ref: main, commit: --all}]\n' });
    expect(codes(report(p, 'apply'))).toContain('damaged-lock');
    exits(0, p.run('update'));
    expect(p.host()).toBe('one');
    p.edit(LOCK, 'version: 1', 'version: 2');
    expect(codes(report(p, 'update'))).toContain('newer-lock');
  });

  posixTest("impact and the hook read each side's own lock, and a fetch leaves the index alone", () => {
    const p = lockedService();
    p.git('init', '-q');
    exits(0, p.run('apply'));
    p.commit();
    p.moveHost('two');
    exits(0, p.run('update'));
    expect(exits(0, p.run('impact', '--since', 'HEAD'))).toContain('+shop two:5432');
    exits(0, p.run('check', '--staged'));
    p.write({ 'app/.git/hooks/pre-commit': `#!/bin/sh\nexec ${COMMAND_LINE} check --staged\n` });
    fs.chmodSync(p.path('app/.git/hooks/pre-commit'), 0o755);
    expect(exits(1, p.exec('git', ['commit', '-am', 'lock']))).toContain('stale    db.txt');
    exits(0, p.run('apply'));
    const files = p.git('ls-files');
    p.remove('cache');
    p.git('commit', '-am', 'lock');
    expect([p.git('ls-files'), p.git('status', '--short')]).toEqual([files, '']);
  });
});

describe('the cache', () => {
  test('a warm run needs neither git nor the source, and a damaged entry is fetched again', () => {
    const p = lockedService();
    const entry = p.path(`${CACHE}/${p.first}`);
    const whole = fs.readFileSync(entry, 'latin1');
    for (const damaged of ['', whole.slice(0, 200), whole.replace('host: one', 'host: bad')]) {
      fs.writeFileSync(entry, damaged, 'latin1');
      expect(p.host()).toBe('one');
      expect(fs.readFileSync(entry, 'latin1')).toBe(whole);
    }
    p.remove('platform');
    p.env = { ...p.env, PATH: p.path('nowhere') };
    expect(p.host()).toBe('one');
    fs.writeFileSync(entry, whole.replace('host: one', 'host: bad'), 'latin1');
    expect(exits(254, p.run('get', 'db.host'))).toContain('damaged');
  });

  test('runs that fill it at once all succeed, and one that cannot be written is done without', async () => {
    const p = lockedService();
    p.remove('cache');
    const runs = await Promise.all([1, 2, 3].map(() => p.start(['get', 'db.host']).ended));
    expect(runs.map((run) => exits(0, run))).toEqual(['one\n', 'one\n', 'one\n']);
    expect(fs.readdirSync(p.path(CACHE))).toEqual([p.first]);
    p.remove('cache');
    p.write({ cache: 'a file' });
    expect(p.host()).toBe('one');
  });

  posixTest('a run that is killed as it fills the cache leaves no half entry', () => {
    const p = lockedService();
    const killable = (env) =>
      p.exec(process.execPath, ['-r', require.resolve('../laws/world/kill'), BIN, 'get', 'db.host'], {
        env: { ...p.env, TMPDIR: p.root, ...env },
      });
    p.remove(CACHE);
    exits(0, killable({ LIST_CALLS: p.path('calls.json') }));
    const calls = JSON.parse(p.read('calls.json'));
    for (const at of [0, 1].map((back) => calls.lastIndexOf('renameSync') + 1 - back)) {
      p.remove(CACHE);
      expect(killable({ KILL_AT: String(at) }).signal).toBe('SIGKILL');
      expect(p.exists(`${CACHE}/${p.first}`)).toBe(false);
      expect(p.host()).toBe('one');
    }
  });
});

describe('a source', () => {
  test('may extend another, and a cycle is shown', () => {
    const p = service();
    publish(p, 'company', { 'overmodel.yaml': 'modelDirs: [m]\n', 'm/a.yaml': 'company: acme\ndb.port: 1\n' });
    publish(p, 'platform', { 'overmodel.yaml': 'extends: {git: ../company}\nmodelDirs: [model]\n' });
    exits(0, p.run('update'));
    expect(YAML.parse(p.read(LOCK)).sources.map(({ git }) => git)).toEqual(['../company', '../platform']);
    expect(JSON.parse(p.run('export', '--format', 'json').stdout)).toMatchObject({
      company: 'acme',
      db: { port: 5432 },
    });
    const lock = p.read(LOCK);
    publish(p, 'company', { 'overmodel.yaml': 'extends: {git: ../platform, ref: main}\n' });
    expect(exits(254, p.run('update'))).toMatch(/cycle: overmodel.yaml -> .*platform.* -> .*company.* -> .*platform/);
    expect(p.read(LOCK)).toBe(lock);
  });

  test('is read from a folder with --source, which needs no lock', () => {
    const p = service();
    p.edit('platform/model/base.yaml', 'one', 'draft');
    expect(p.host('--source', 'platform=../platform')).toBe('draft');
    expect(p.exists(LOCK)).toBe(false);
    exits(0, p.run('update'));
    expect(exits(253, p.run('get', 'db.host', '--source', 'platfrom=../platform'))).toContain('Did you mean platform');
  });

  posixTest('cannot reach a file outside itself', () => {
    const p = service('../platform', { 'outside.txt': 'Kiwi-outside', 'outside.yaml': 'db.host: Kiwi-outside' });
    const refused = (files) => {
      publish(p, 'platform', files);
      p.run('update');
      for (const flags of [[], ['--source', 'platform=../platform']]) {
        const output = exits(254, p.run('get', 'db.host', ...flags));
        expect(output).toMatch(/leads out|outside/);
        expect(output).not.toContain('Kiwi');
      }
    };
    const from = (file) => ({ 'model/base.yaml': `db:\n  host: {_metadata: {file: '${file}'}}\n` });
    for (const file of ['../../outside.txt', p.path('outside.txt'), '../../../../outside.txt']) refused(from(file));
    fs.symlinkSync('../../outside.txt', p.path('platform/model/link.txt'));
    refused(from('link.txt'));
    p.remove('platform/model/link.txt');
    fs.symlinkSync(p.path('outside.yaml'), p.path('platform/model/zz.yaml'));
    refused({ 'model/base.yaml': 'db.host: one\n' });
  });

  test('is secret if its name or its path says sensitive', () => {
    const p = service();
    publish(p, 'sensitive', { 'model/a.yaml': 'recipe: Kiwi-rye\n' });
    p.edit('app/overmodel.yaml', '[model]', '[{git: ../sensitive, path: model}, model]');
    exits(0, p.run('update'));
    publish(p, 'sensitive', { 'model/a.yaml': 'recipe: Kiwi-spelt\n' });
    const output = exits(0, p.run('update')) + exits(0, p.run('explain', 'recipe'));
    expect(output).toContain('********');
    expect(output).not.toContain('Kiwi');
  });
});

describe('a shared model', () => {
  test('has no unused variables, and is overridden in the own model', () => {
    const p = lockedService();
    expect(report(p, 'validate', '--strict')).toMatchObject({ ok: true, problems: [], notices: [] });
    exits(0, p.run('set', 'db.host=mine', '--strict', ...rules('environment=live')));
    expect(YAML.parse(p.read('app/model/environment/live.yaml'))).toEqual({ db: { host: 'mine' } });
    expect(p.host(...rules('environment=live'))).toBe('mine');
    exits(0, p.run('unset', 'db.host', ...rules('environment=live')));
    expect(p.host(...rules('environment=live'))).toBe('live-one');
    const before = p.tree();
    for (const args of [
      ['unset', 'db.host'],
      ['unset', 'spare', '--everywhere'],
      ['rename', 'db.host', 'db.server'],
    ])
      expect(exits(254, p.run(...args))).toMatch(
        /^\(git\)\/platform\/model\/base.yaml: This file lies in the git source/,
      );
    expect(p.tree()).toEqual(before);
  });

  const extending = (base) =>
    project({
      'app/overmodel.yaml': `extends: ${base}/overmodel.yaml\nmodelDirs: [model]\n`,
      'app/model/own.yaml': 'name: shop\n',
      [`app/${base}/overmodel.yaml`]: 'modelDirs: [model]\n',
      [`app/${base}/model/base.yaml`]: 'host: one\n',
    });

  test('is not edited in a package, and elsewhere only with a notice', () => {
    const packaged = extending('node_modules/platform');
    exits(0, packaged.run('set', 'host=two'));
    expect(packaged.read('app/node_modules/platform/model/base.yaml')).toBe('host: one\n');
    expect(packaged.run('get', 'host').stdout).toBe('two\n');
    const beside = extending('../platform');
    expect(report(beside, 'set', 'host=two').notices).toContainEqual(expect.objectContaining({ code: 'shared-edit' }));
    expect(beside.read('platform/model/base.yaml')).toBe('host: two\n');
  });

  test('in a submodule that is not checked out is said to be so', () => {
    const p = service();
    p.write({ 'app/overmodel.yaml': 'extends: vendor/overmodel.yaml\n' });
    p.git('init', '-q');
    p.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', p.path('platform'), 'vendor');
    p.commit();
    p.git('submodule', 'deinit', '-q', 'vendor');
    expect(exits(254, p.run('apply'))).toContain('git submodule update');
  });
});

posixTest("the example's pipeline fails for a committed file that is behind the lock", () => {
  const p = project();
  p.env = { ...p.env, XDG_CACHE_HOME: p.path('cache'), GITHUB_BASE_REF: 'main', RUNNER_TEMP: p.root };
  p.env.GITHUB_STEP_SUMMARY = p.path('summary.md');
  fs.cpSync(join(ROOT, 'examples/central'), p.root, { recursive: true });
  const workflow = (name) => {
    const [{ steps }] = Object.values(YAML.parse(p.read(`shop/.github/workflows/${name}.yml`)).jobs);
    const lines = steps.flatMap(({ run }) => (run?.includes('overmodel') ? run : []));
    return p.exec('sh', ['-ec', lines.join('\n').replaceAll('npx --no overmodel', COMMAND_LINE)]);
  };
  p.cwd = 'shop';
  publish(p, 'platform', {});
  exits(0, workflow('update'));
  p.git('update-ref', 'refs/remotes/origin/main', publish(p, 'shop', {}));
  publish(p, 'platform', { 'model/environment/production.yaml': 'db.host: db2.example.com\n' });
  exits(0, p.run('update'));
  p.commit();
  expect(exits(1, workflow('config'))).toContain('stale    deploy/production/shop.yaml');
  p.git('reset', '-q', '--hard', 'origin/main');
  exits(0, workflow('update'));
  p.commit();
  expect(exits(0, workflow('config'))).not.toContain('notice');
  for (const file of ['pull-request.md', 'summary.md']) expect(p.read(file)).toContain('+database: postgres://db2');
});
