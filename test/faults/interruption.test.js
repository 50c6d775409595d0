const { chmodSync, cpSync } = require('node:fs');
const { join } = require('node:path');
const { BIN, COMMAND, DIRS, exits, inFolder, posixTest, project, rules } = require('../support/project');

const outputs = (p) => Object.fromEntries(Object.entries(p.tree()).filter(([name]) => !name.startsWith('.overmodel/')));
const state = (p) => Object.keys(p.tree('app/.overmodel')).filter((name) => !/^backup\/|^clean-/.test(name));
const CLEAN_STATE = ['.gitattributes', '.gitignore', 'local.json', 'record.jsonl'];

/** An applied project whose next apply updates, creates, accepts, takes over and prunes. */
function midLife() {
  const p = project({
    'model/a.yaml': 'v: 1',
    ...inFolder('config/files', { 'a/update': '{{v}}', accept: '{{v}}', prune: 'p' }),
  });
  exits(0, p.apply());
  p.remove('config/files/prune');
  p.write({
    'model/a.yaml': 'v: 2',
    'config/files/b/create': '{{v}}',
    'config/files/take': '{{v}}',
    'app/take': 'mine',
    'app/accept': 'edited',
  });
  return p;
}

function copyOf(original) {
  const p = project();
  cpSync(original.root, p.root, { recursive: true });
  return p;
}

function interfered(p, plan) {
  const args = [
    '--require',
    join(__dirname, '../support/interfere.js'),
    BIN,
    'apply',
    ...DIRS,
    '--prune',
    '--accept',
    'accept',
  ];
  return p.exec(process.execPath, args, { env: { ...p.env, INTERFERE: JSON.stringify(plan) } });
}

posixTest('a kill at any step leaves each target whole, and the next run finishes the job', () => {
  const original = midLife();
  const before = outputs(original);
  let at = 1;
  for (; ; at++) {
    const p = copyOf(original);
    if (interfered(p, { at, kill: true }).signal !== 'SIGKILL') break;
    for (const [name, text] of Object.entries(outputs(p)))
      if (!name.endsWith('.tmp')) expect([before[name], '2']).toContain(text);
    // Another value, so that the next run cannot get by on finding its own text there.
    expect(exits(0, p.apply('--prune', '--accept', 'accept', '--set', 'v=3'))).not.toContain('Waiting');
    expect(outputs(p)).toEqual({ 'a/update': '3', accept: '3', 'b/create': '3', take: '3' });
    expect(state(p)).toEqual(CLEAN_STATE);
    expect(Object.keys(p.tree()).filter((name) => name.endsWith('.tmp'))).toEqual([]);
    expect(Object.values(p.tree('app/.overmodel/backup'))).toEqual(expect.arrayContaining(['edited', 'mine']));
  }
  expect(at).toBeGreaterThan(25);
});

test('a write or rename that fails at any step puts everything back, and names file and cause', () => {
  const original = midLife();
  const before = original.tree();
  let at = 1;
  for (; ; at++) {
    const run = interfered(original, { at, only: 'write|rename', fail: 'ENOSPC' });
    if (run.status === 0) break;
    expect(exits(254, run)).toMatch(/^\S+: This file cannot be written: no space left on the disk/m);
    expect(original.tree()).toEqual(before);
  }
  expect(at).toBeGreaterThan(15);
});

test.each(['a/update', 'b/create', 'prune'])('%s, edited between plan and write, is not overwritten', (name) => {
  const p = midLife();
  p.write({ 'app/b/keep': '' });
  const before = outputs(p);
  expect(exits(254, interfered(p, { at: 1, only: 'write', edit: name }))).toContain(
    `${name}: This file was changed by someone else`,
  );
  expect(outputs(p)).toEqual({ ...before, [name]: 'edited meanwhile' });
});

posixTest('a real limit on file size stops the run, and nothing is replaced', () => {
  const p = midLife();
  p.write({ 'config/files/z-large': 'x'.repeat(100_000) });
  const before = p.tree();
  const run = p.exec('sh', [
    '-c',
    'trap "" XFSZ; ulimit -f 40; exec "$@"',
    'sh',
    ...COMMAND,
    'apply',
    ...DIRS,
    '--accept-all',
  ]);
  expect(exits(254, run)).toContain('z-large: This file cannot be written: the file would be too large');
  expect(p.tree()).toEqual(before);
});

posixTest('a read-only folder stops the run, and nothing is replaced', () => {
  const p = midLife();
  // Permissions do not bind root, so root runs a copy of the command as another user.
  const user = process.getuid() === 0 ? { uid: 65_534, gid: 65_534 } : {};
  cpSync(join(BIN, '..'), p.path('dist'), { recursive: true });
  cpSync(process.execPath, p.path('node'));
  if (user.uid) exits(0, p.exec('chown', ['-R', `${user.uid}:${user.gid}`, p.root]));
  chmodSync(p.path('app/a'), 0o555);
  const before = p.tree();
  const run = p.exec(p.path('node'), [p.path('dist/overmodel.js'), 'apply', ...DIRS, '--accept-all'], user);
  chmodSync(p.path('app/a'), 0o755);
  expect(exits(254, run)).toContain('a/update: This file cannot be written: permission denied');
  expect(p.tree()).toEqual(before);
});

test('eight applies at once all succeed, and the tree and record match one of them', async () => {
  const values = [...'abcdefgh'];
  const p = project({
    ...Object.fromEntries(values.map((value) => [`model/e/${value}.yaml`, `v: ${value}`])),
    ...Object.fromEntries(Array.from({ length: 60 }, (_, index) => [`config/files/f${index}`, '{{v}}'])),
  });
  const runs = await Promise.all(
    values.map((value) => p.start(['apply', '--strict', ...DIRS, ...rules(`e=${value}`)]).ended),
  );
  for (const run of runs) exits(0, run);
  const winners = [...new Set(Object.values(outputs(p)))];
  expect(winners).toHaveLength(1);
  expect(p.json('check')).toMatchObject({ ok: true, outOfDate: false, ruleSets: [[`e=${winners[0]}`]] });
  expect(state(p)).toEqual(CLEAN_STATE);
  p.remove('app/.overmodel/local.json');
  exits(0, p.run('check'));
});

posixTest('a claim that a kill left after all was written goes with the next apply', () => {
  const original = project({ 'model/a.yaml': 'v: 1', 'config/files/accept': '{{v}}' });
  let hadNote = false;
  for (let at = 1; ; at++) {
    const p = copyOf(original);
    if (interfered(p, { at, only: 'unlink', kill: true }).signal !== 'SIGKILL') break;
    hadNote ||= Object.keys(p.tree('app/.overmodel')).some((name) => name.startsWith('clean-'));
    exits(0, p.apply());
    expect(state(p)).toEqual(CLEAN_STATE);
  }
  expect(hadNote).toBe(true);
});
