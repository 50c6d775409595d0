// A `test` that is due is made by the run after a kill, which can still put everything back.
const { cpSync } = require('node:fs');
const { join } = require('node:path');
const { BIN, exits, inFolder, posixTest, project, until } = require('../support/project');
const { apply } = require('../support/library');

const APPLY = ['apply', '--allow-commands', '--prune'];
const TEST = `[sh, -c, 'if rm ../kill 2>/dev/null; then kill -9 $PPID; fi; echo test >> ../log; ! grep bad a.conf']`;

function applied() {
  const p = project({
    'model/a.yaml': 'v: good\n',
    ...inFolder('app', {
      'overmodel.yaml': 'modelDirs: [../model]\napps: {one: {configDir: one}, two: {configDir: two}}\n',
      'one/files.yaml': `a.conf: {test: ${TEST}, after: [sh, -c, 'echo after >> ../log']}\nhosts: {own: block, write: in-place}`,
      'one/files/a.conf': '{{v}}',
      'one/files/hosts': '{{v}}',
      'one/files/old': 'x',
      'two/files/two.txt': 'x',
      hosts: 'mine\n',
    }),
  });
  exits(0, p.run(...APPLY));
  p.remove('app/one/files/old');
  p.write({ log: '', 'app/one/files/sub/new': 'x', 'model/a.yaml': 'v: bad-and-longer\n' });
  return p;
}

function killedInTest() {
  const p = applied();
  const before = p.tree();
  p.write({ kill: '' });
  expect(p.run(...APPLY).signal).toBe('SIGKILL');
  expect(p.read('app/a.conf')).toBe('bad-and-longer');
  return { p, before };
}

const applyAgain = (p, more) => apply({ cwd: p.path('app'), allowCommands: true, prune: true, ...more });

posixTest('an apply whose test fails, killed at any call, is all put back by the next', async () => {
  const original = applied();
  const before = original.tree();
  let at = 1;
  for (; ; at++) {
    const p = project();
    cpSync(original.root, p.root, { recursive: true });
    const env = { ...p.env, INTERFERE: JSON.stringify({ at, kill: true, only: 'rename|unlink|truncate' }) };
    const preload = ['--require', join(__dirname, '../support/interfere.js')];
    if (p.exec(process.execPath, [...preload, BIN, ...APPLY], { env }).signal !== 'SIGKILL') break;
    expect({ at, ...(await applyAgain(p)) }).toMatchObject({ at, problems: [{ code: 'test-failed' }], notices: [] });
    expect({ at, ...p.tree() }).toEqual({ at, ...before });
    expect(p.read('log')).not.toContain('after');
  }
  expect(at).toBeGreaterThan(20);
});

posixTest('files go back to what passed last, though the model has changed since the kill', async () => {
  const { p, before } = killedInTest();
  expect((await applyAgain(p, { set: { v: 'also bad' } })).applied).toBe(false);
  expect(p.tree()).toEqual(before);
});

posixTest('a test that passes after a kill comes before the after, and both run once', async () => {
  const p = applied();
  p.write({ kill: '', 'model/a.yaml': 'v: fine\n' });
  expect(p.run(...APPLY).signal).toBe('SIGKILL');
  // The program outlives the run that it killed.
  await until(() => p.read('log'));
  p.write({ log: '' });
  for (let runs = 0; runs < 2; runs++) exits(0, p.run(...APPLY));
  expect([p.read('app/a.conf'), p.read('log'), p.exists('app/.overmodel/untested')]).toEqual([
    'fine',
    'test\nafter\n',
    false,
  ]);
});

posixTest('another app of the target dir waits for the test', async () => {
  const { p } = killedInTest();
  expect((await applyAgain(p, { apps: ['two'] })).problems).toMatchObject([{ code: 'test-due' }]);
});

posixTest('a hand edit after the kill is not lost', async () => {
  const { p } = killedInTest();
  p.write({ 'app/sub/new': 'mine' });
  expect((await applyAgain(p)).problems).toMatchObject([{ code: 'drift' }]);
  expect((await applyAgain(p, { acceptAll: true })).problems).toMatchObject([{ code: 'test-failed' }]);
  expect([p.read('app/a.conf'), p.read('app/sub/new')]).toEqual(['good', 'mine']);
});

posixTest('check and diff do not pass what is not tested', () => {
  const { p } = killedInTest();
  expect(exits(1, p.run('check'))).toMatch(/stale +a.conf[^]*`test` has not succeeded yet/);
  expect(exits(1, p.run('diff', '--exit-code'))).toContain('`test` has not succeeded yet');
});
