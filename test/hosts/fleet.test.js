const { fleet } = require('../support/hosts');
const { COMMAND, COMMAND_LINE, exits, inFolder, posixTest } = require('../support/project');

const APPLY = ['apply', '--remote', '--allow-commands'];
const LOCAL = '  tool: {configDir: tool, targetDir: out}\n';
const statesIn = ({ hosts }) => hosts.map(({ host, state }) => `${host ?? 'here'} ${state}`);

posixTest('each host is written, in at most three runs of ssh, and one if nothing changes', () => {
  const p = fleet(['one', 'two'], {
    'web/files/name': '{{@rules.host}}',
    'web/files.yaml': "a.conf: {verify: [test, -s, '{file}'], test: [test, -s, name], after: [touch, ran]}",
  });
  expect(exits(0, p.run(...APPLY))).toBe(`created  a.conf on me@one, me@two
created  name on me@one, me@two
ran      test -s name in 2 target dirs
ran      touch ran in 2 target dirs
done         me@one (2 changes)
done         me@two (2 changes)
Configuration successfully applied
`);
  expect([p.read(p.on('two', 'name')), p.exists(p.on('two', 'ran'))]).toEqual(['two', true]);
  expect(p.calls().sort()).toEqual(['one', 'one', 'one', 'two', 'two', 'two']);
  expect(exits(0, p.run(...APPLY))).toContain('done         me@two (no change)');
  exits(0, p.run('check', '--remote'));
  exits(0, p.run('diff', '--remote', '--exit-code'));
  expect(p.calls().sort()).toEqual(['one', 'one', 'one', 'two', 'two', 'two']);
  exits(0, p.run(...APPLY, '--rule', 'host=two', '--set', 'v=2'));
  expect([p.read(p.on('one', 'a.conf')), p.read(p.on('two', 'a.conf'))]).toEqual(['1\n', '2\n']);
});

posixTest('without --remote, no command connects, and the app is named as left out', () => {
  const p = fleet(['one'], { 'tool/files/t': '{{v}}' }, LOCAL);
  p.git('init', '-q');
  // The second of each goes by the note.
  for (const command of ['apply', 'apply', 'check', 'diff'])
    expect(exits(0, p.run(command, '--strict'))).toContain('left out  web (on other machines; --remote reaches them)');
  p.commit();
  expect(JSON.parse(p.run('check', '--staged', '--json').stdout)).toMatchObject({
    ok: true,
    leftOut: ['web'],
    notices: [],
  });
  expect(exits(0, p.run('check', '--staged'))).toBe('1 target clean against the model for no rules\n');
  exits(253, p.run('check', '--staged', '--remote'));
  exits(0, p.run('validate', '--strict'));
  exits(0, p.run('set', 'v=2'));
  exits(0, p.run('rename', 'v', 'w'));
  expect(exits(0, p.run('impact', '--since', 'HEAD'))).toContain('me@one:~/etc/a.conf');
  expect(exits(0, p.run('render', 'me@one:~/etc/a.conf'))).toBe('2\n');
  expect(exits(254, p.run('adopt', 'me@one:~/etc/a.conf'))).toContain('Add --remote');
  expect(exits(254, p.run('check', '--app', 'web'))).toContain('nothing was checked');
  expect(exits(0, p.run('apply', '--app', 'web'))).toContain('Nothing was applied');
  expect(p.calls()).toEqual([]);
});

posixTest('drift, or a host that is down, stops all before anything is written', async () => {
  const p = fleet(['one', 'two', 'three'], { 'tool/files/t': '{{v}}' }, LOCAL);
  const down = await p.rollOut({ env: { LOGIN: '[ $host != me@two ] || { echo No route to host >&2; exit 255; }' } });
  expect(down.problems).toMatchObject([{ code: 'host-failed', file: 'me@two', detail: 'No route to host' }]);
  expect(statesIn(down)).toEqual(['here not-reached', 'me@one not-reached', 'me@two failed', 'me@three not-reached']);
  expect([p.tree('hosts'), p.exists('app/out')]).toEqual([{}, false]);

  await p.rollOut();
  p.write({ [p.on('two', 'a.conf')]: 'mine\n', [p.on('three', 'a.conf')]: 'mine\n', 'app/model/base.yaml': 'v: 2' });
  const before = p.tree('');
  const output = exits(254, p.run(...APPLY));
  expect(output.match(/-mine/g)).toHaveLength(1);
  expect(output).toContain('The same difference as in me@two:~/etc/a.conf');
  expect({ ...p.tree(''), calls: '' }).toEqual({ ...before, calls: '' });

  const accepted = await p.rollOut({ accept: ['me@two:~/etc/a.conf', 'me@th*/**'] });
  const backups = accepted.targets.flatMap(({ backup }) => backup ?? []);
  expect(backups.map((backup) => p.read(`hosts/${backup}`))).toEqual(['mine\n', 'mine\n']);
});

posixTest('the first failure stops the rest, and the next run goes on', () => {
  const p = fleet(['one', 'two', 'three'], { 'web/files.yaml': 'a.conf: {test: [test, "!", -e, ../broken]}' });
  exits(0, p.run(...APPLY));
  p.write({ [p.on('two', '../broken')]: '', 'app/model/base.yaml': 'v: 2' });
  const run = p.run(...APPLY);
  expect(exits(254, run)).toContain('The test of me@two:~/etc did not pass');
  expect(run.stdout).toBe(`updated  me@one:~/etc/a.conf
ran      test ! -e ../broken in me@one:~/etc
done         me@one (1 change)
put back     me@two
not reached  me@three
`);
  const values = () => ['one', 'two', 'three'].map((name) => p.read(p.on(name, 'a.conf')).trim());
  expect(values()).toEqual(['2', '1', '1']);
  expect(exits(1, p.run('check', '--remote'))).toContain('overmodel apply --remote\n');
  p.remove(p.on('two', '../broken'));
  exits(0, p.run(...APPLY));
  expect(values()).toEqual(['2', '2', '2']);
});

posixTest('diff shows once what several hosts share', async () => {
  const p = fleet(['one', 'two', 'three'], { 'model/host/two.yaml': 'v: 7' });
  await p.rollOut();
  p.write({ 'app/web/files/a.conf': '{{v}}\nmore\n' });
  const output = exits(0, p.run('diff', '--remote'));
  expect(output.match(/^(?:On|\+\+\+) .*/gm)).toEqual([
    'On me@one, me@three:',
    '+++ b/me@one:~/etc/a.conf',
    '+++ b/me@two:~/etc/a.conf',
  ]);
});

posixTest('hosts are planned side by side, eight at a time', async () => {
  const p = fleet(Array.from({ length: 12 }, (_, at) => `h${at}`));
  // No host answers before eight have been called. The first then notes how many there are.
  const LOGIN = `until [ $(wc -l < $SSH_CALLS) -ge 8 ]; do sleep 0.02; done; [ $host != me@h0 ] || [ -e seen ] || { sleep 0.2; wc -l < $SSH_CALLS > seen; }`;
  expect(await p.rollOut({ env: { LOGIN } })).toMatchObject({ applied: true });
  expect(Number(p.read(p.on('h0', '../seen')))).toBe(8);
});

posixTest("a host's record serves a check that is run there, and every clone", () => {
  const p = fleet(['one'], {
    'web/files/old': '',
    'web/files/block': '{{v}}',
    'web/files.yaml': 'block: {own: block}',
  });
  exits(0, p.run(...APPLY));
  const checkThere = () => p.exec(COMMAND, ['check', '--record-only'], { cwd: p.path(p.on('one')) });
  exits(0, checkThere());
  p.write(inFolder('deep/clone', p.tree('app')));
  p.remove('deep/clone/web/files/old');
  p.cwd = 'deep/clone/web';
  expect(exits(0, p.run(...APPLY, '--prune'))).toMatch(/^removed {2}me@one:~\/etc\/old\ndone/);
  p.write({ [p.on('one', 'a.conf')]: 'mine' });
  exits(254, checkThere());
});

posixTest("adopt takes a host's hand edit, as the message advises", () => {
  const p = fleet(['one', 'two']);
  exits(0, p.run(...APPLY));
  p.write({ [p.on('two', 'a.conf')]: '1\nmine\n' });
  const [, advice] = /overmodel (adopt .*)/.exec(exits(254, p.run(...APPLY)));
  expect(exits(254, p.run('adopt', 'a.conf', '--remote'))).toContain('several hosts');
  exits(0, p.exec('sh', ['-c', `${COMMAND_LINE} ${advice}`]));
  expect(p.read('app/web/files/a.conf')).toBe('{{v}}\nmine\n');
  exits(0, p.run(...APPLY, '--set', 'v=2'));
  expect(['one', 'two'].map((name) => p.read(p.on(name, 'a.conf')))).toEqual(['2\nmine\n', '2\nmine\n']);
});

posixTest('a typed target dir needs no --remote, and each app starts there', () => {
  const p = fleet(['one'], { 'tool/files/t': '{{v}}' }, LOCAL);
  for (const [typed, real] of [
    ['me@far:', ''],
    ['me@far:a/../b/', 'b/'],
    [`me@far:${p.path('hosts/me@far:~/c')}`, 'c/'],
  ]) {
    exits(0, p.run('apply', '--target-dir', typed));
    expect(p.read(`hosts/me@far:~/${real}out/t`)).toBe('1');
  }
  p.write({ 'hosts/me@far:~/out/t': '1 more' });
  exits(0, p.run('adopt', 'out/t', '--target-dir', 'me@far:'));
  expect(p.read('app/tool/files/t')).toBe('{{v}} more');
  expect(new Set(p.calls())).toEqual(new Set(['far']));
});

posixTest('two apps share a host and its connection, but no file', async () => {
  const other = (dir) => `  other: {configDir: other, targetDir: 'me@one:${dir}'}\n`;
  const p = fleet(['one'], { 'other/files/b.conf': '{{v}}' }, other('etc/'));
  expect(statesIn(await p.rollOut())).toEqual(['me@one done']);
  expect([p.calls(), p.read(p.on('one', 'b.conf'))]).toEqual([['one', 'one'], '1']);
  p.write({ 'app/other/files/a.conf': '' });
  expect((await p.rollOut()).problems.map(({ code }) => code)).toContain('duplicate-target');
});

posixTest("envPrefix does not carry this machine's variables to a host", async () => {
  const p = fleet([], {
    'overmodel.yaml': "modelDirs: [model]\nenvPrefix: SHOP_\napps: {web: {configDir: web, targetDir: 'me@one:etc'}}",
  });
  await p.rollOut({ env: { SHOP_V: 'laptop' } });
  expect(p.read(p.on('one', 'a.conf'))).toBe('1\n');
});

posixTest('a trial with --target-dir never reaches the real hosts', () => {
  const p = fleet(['one']);
  expect(exits(253, p.run(...APPLY, '--target-dir', '../trial'))).toContain('does not move');
  expect(p.calls()).toEqual([]);
});

posixTest('a program or an owner that a host lacks is named, and a failed after stays in sight', async () => {
  const p = fleet(['one']);
  const problemWith = async (settings) => {
    p.write({ 'app/web/files.yaml': `a.conf: {${settings}}` });
    return (await p.rollOut()).problems[0].message;
  };
  expect(await problemWith('test: [no-such-program]')).toContain("cannot be started: it is not on the host's PATH");
  expect(await problemWith('owner: no-such-user')).toContain('does not exist on me@one');
  expect(await problemWith('after: [sh, -c, exit 3]')).toContain('exit code 3');
  expect(exits(0, p.run('check', '--remote'))).toContain('`after` has not succeeded yet');
});
