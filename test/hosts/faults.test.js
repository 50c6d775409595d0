const fs = require('node:fs');
const { fleet, stateOf } = require('../support/hosts');
const { programCalled } = require('../support/programs');
const { exits, inFolder, posixTest, until } = require('../support/project');

const APPLY = ['apply', '--remote', '--allow-commands'];
const codesIn = ({ problems }) => problems.map(({ code }) => code);

/** Root may write anywhere, so the host's shell is another user's. */
function asUser(p) {
  if (process.getuid() !== 0) return '';
  fs.chmodSync(p.root, 0o755);
  exits(0, p.exec('chown', ['-R', '65534:65534', p.path('hosts')]));
  return 'command="setpriv --reuid 65534 --regid 65534 --clear-groups $command"';
}
const userTest = process.getuid?.() !== 0 || programCalled('setpriv') ? posixTest : test.skip;

posixTest.each([
  ['to the host', (filter) => `${filter} | sh`],
  ['from the host', (filter) => `sh | { ${filter}; kill $$; }`],
])('a connection that drops at any byte %s leaves whole files, and the next run finishes', async (_way, through) => {
  const p = fleet(['one'], {
    ...inFolder('web/files', { 'sub/b.conf': '{{v}}{{v}}', hosts: '{{v}}' }),
    'web/files.yaml': `a.conf: {test: [grep, -qv, bad, a.conf], after: [touch, ../ran]}\nhosts: {write: in-place}`,
  });
  // The first connection only plans.
  const loginWith = (filter) => `if [ $(wc -l < $SSH_CALLS) = 2 ]; then ${through(filter)}; exit 255; fi`;
  const valuesOf = () => ['a.conf', 'sub/b.conf', 'hosts'].map((name) => p.read(p.on('one', name)));
  const filesFor = (v) => [`${v}\n`, v + v, v];
  await p.rollOut({ set: { v: 'first' } });
  p.calls();
  await p.rollOut({ set: { v: 'v0' }, env: { LOGIN: loginWith('tee ../sent') } });
  const { size } = fs.statSync(p.path('hosts/sent'));
  const cuts = Number(process.env.RUNS ?? 12);
  for (let at = 1; at <= cuts; at++) {
    const [old, next] = [`v${at - 1}`, `v${at}`];
    const fails = at % 3 === 0;
    p.remove(p.on('one', '../ran'));
    p.calls();
    const v = fails ? 'bad' : next;
    const dropped = await p.rollOut({
      set: { v },
      env: { LOGIN: loginWith(`dd bs=1 count=${Math.floor((size * at) / (cuts + 1))}`) },
    });
    expect(codesIn(dropped)).toEqual(['host-failed']);
    if (fails) {
      expect(codesIn(await p.rollOut({ set: { v } }))).toEqual(['test-failed']);
      expect([...valuesOf(), p.exists(p.on('one', '../ran'))]).toEqual([...filesFor(old), false]);
    }
    expect(await p.rollOut({ set: { v: next } })).toMatchObject({ applied: true, problems: [], notices: [] });
    expect([...valuesOf(), p.exists(p.on('one', '../ran'))]).toEqual([...filesFor(next), true]);
    expect(Object.keys(p.tree(p.on('one'))).filter((name) => /tmp|lock|pending|untested|after/.test(name))).toEqual([]);
  }
});

posixTest('a banner and a talkative profile change nothing', async () => {
  const p = fleet(['one']);
  const LOGIN = `echo 'Authorized use only' >&2; printf 'You have mail.\\n\\033[1m\\0no line end'; export CDPATH=/ BLOCK_SIZE=K LC_ALL=C.UTF-8; cd /`;
  for (const v of [1, 2])
    expect(await p.rollOut({ env: { LOGIN }, set: { v } })).toMatchObject({ applied: true, problems: [] });
  expect(p.read(p.on('one', 'a.conf'))).toBe('2\n');
});

posixTest('a disk that fills up leaves the host as it was', async () => {
  const p = fleet(['one'], { 'web/files/z': '{{v}}' });
  await p.rollOut();
  const before = stateOf(p.path('hosts'));
  const report = await p.rollOut({ set: { v: 'x'.repeat(100_000) }, env: { LOGIN: "trap '' XFSZ; ulimit -f 20" } });
  expect(report).toMatchObject({
    hosts: [{ state: 'put-back' }],
    problems: [{ code: 'write-failed', file: 'me@one:~/etc/a.conf' }],
  });
  expect(report.problems[0].message).toContain('too large');
  expect(stateOf(p.path('hosts'))).toEqual(before);
});

userTest('what the user may not read or write is named, and nothing changes', async () => {
  const p = fleet(['one'], { 'web/files/sub/b': '{{v}}' });
  await p.rollOut();
  const env = { LOGIN: asUser(p) };
  const before = stateOf(p.path('hosts'));
  for (const [name, mode, code] of [
    ['sub', 0o555, 'write-failed'],
    ['sub', 0o000, 'unreadable'],
    ['a.conf', 0o200, 'unreadable'],
    ['.overmodel', 0o555, 'lock-failed'],
    ['.overmodel', 0o000, 'unreadable'],
    ['', 0o000, 'unreadable'],
  ]) {
    const [file, old] = [p.path(p.on('one', name)), p.mode(p.on('one', name))];
    fs.chmodSync(file, mode);
    const { problems } = await p.rollOut({ env, set: { v: 2 } });
    fs.chmodSync(file, old);
    expect({ name, ...problems[0] }).toMatchObject({
      name,
      code,
      message: expect.stringContaining('permission denied'),
    });
    expect(stateOf(p.path('hosts'))).toEqual(before);
  }
});

posixTest('a file that is edited between the plan and its rename is left alone', async () => {
  const p = fleet(['one'], { 'web/files/b': '{{v}}' });
  await p.rollOut();
  const editing = `#!/bin/sh\ncase $3 in */a.conf) echo mine > "\${3%/*}/b";; esac\nexec ${programCalled('mv')} "$@"\n`;
  p.write({ 'bin/mv': editing });
  fs.chmodSync(p.path('bin/mv'), 0o755);
  expect(codesIn(await p.rollOut({ set: { v: 2 }, env: { LOGIN: `PATH=${p.path('bin')}:$PATH` } }))).toEqual([
    'changed-meanwhile',
  ]);
  expect([p.read(p.on('one', 'a.conf')), p.read(p.on('one', 'b'))]).toEqual(['1\n', 'mine\n']);
});

posixTest('a second rollout waits for the first, and so does an apply on the host itself', async () => {
  const wait = 'touch ../testing; until [ -e ../go ]; do sleep 0.02; done; cat a.conf >> ../log';
  const p = fleet(['one'], { 'web/files.yaml': `a.conf: {test: [sh, -c, '${wait}']}` });
  const first = p.start([...APPLY, '--set', 'v=first']);
  await until(() => p.exists(p.on('one', '../testing')));
  p.write({ 'app/other/files/b': '' });
  const others = [
    p.start([...APPLY, '--set', 'v=second']),
    p.start(['apply', '--config-dir', 'other', '--target-dir', p.path(p.on('one'))]),
  ];
  await until(() => others.every(({ output }) => output.includes('Waiting')));
  expect(p.read(p.on('one', 'a.conf'))).toBe('first\n');
  p.write({ [p.on('one', '../go')]: '' });
  for (const { ended } of [first, ...others]) exits(0, await ended);
  expect(p.read(p.on('one', '../log'))).toBe('first\nsecond\n');
});

posixTest('no value is on a command line of the host', async () => {
  const p = fleet(['one'], {
    'web/files/mounted': '{{v}}',
    'web/files.yaml': "'*': {mode: '0640', verify: [cat, '{file}'], test: [cat, a.conf]}\nmounted: {write: in-place}",
  });
  // The host has these programs and no others.
  for (const tool of 'sh cat chmod chown cmp dd id ls mkdir mv rm rmdir printf'.split(' ')) {
    p.write({
      [`bin/${tool}`]: `#!/bin/sh\necho "${tool} $*" >> ${p.path('lines')}\nexec ${programCalled(tool)} "$@"\n`,
    });
    fs.chmodSync(p.path(`bin/${tool}`), 0o755);
  }
  for (const v of ['Plum7-otter', 'Plum7'])
    expect(await p.rollOut({ set: { v }, env: { LOGIN: `PATH=${p.path('bin')}` } })).toMatchObject({ applied: true });
  expect(p.read('lines')).toMatch(/^dd /m);
  expect(p.read('lines') + p.read('calls')).not.toContain('Plum7');
});

posixTest.each([
  ['is silent', 'exec sleep 100', 'has not answered for 0.3 seconds'],
  ['only echoes', 'exec cat', 'has not answered'],
  ['has no shell', 'echo This service allows sftp connections only. >&2; exit 1', 'exit code 1'],
  ['lacks a tool', 'command=/bin/sh PATH=/nowhere', 'it lacks cat'],
  ['makes its answers up', `exec sed -un 's/^mark=\\(.*\\)/\\1:\\1:x\\1./p'`, 'makes no sense'],
])('a host that %s is named', async (_what, LOGIN, message) => {
  const seconds = message.includes('answered') ? '0.3' : '';
  const { problems } = await fleet(['one']).rollOut({ env: { LOGIN, OVERMODEL_SSH_TIMEOUT: seconds } });
  expect(problems).toMatchObject([{ code: 'host-failed', file: 'me@one', message: expect.stringContaining(message) }]);
});

posixTest('a missing ssh is named', async () => {
  const { problems } = await fleet(['one']).rollOut({ env: { PATH: '/nowhere' } });
  expect(problems[0].message).toContain('ssh cannot be started: it does not exist');
});

posixTest("a host's record, journal and symlinks reach nothing outside its target dir", async () => {
  const p = fleet(['one']);
  await p.rollOut();
  const outside = [p.on('one', '../.overmodel-1.tmp'), p.on('one', '../victim'), 'app/.overmodel-1.tmp'];
  p.write(Object.fromEntries(outside.map((name) => [name, '1\n'])));
  fs.symlinkSync('..', p.path(p.on('one', 'up')));
  const temporary = [
    '../.overmodel-1.tmp',
    'up/.overmodel-1.tmp',
    p.path(outside[2]),
    `${'../'.repeat(20)}${p.path(outside[2])}`,
  ];
  p.write({ [p.on('one', '.overmodel/pending.json')]: JSON.stringify({ temporary, replacing: [] }) });
  expect(await p.rollOut({ set: { v: 2 } })).toMatchObject({ applied: true });
  const record = p.on('one', '.overmodel/record.jsonl');
  const honest = p.read(record);
  for (const path of ['../victim', 'up/victim']) {
    p.write({ [record]: honest + honest.replace('a.conf', path) });
    await p.rollOut({ prune: true, acceptAll: true });
  }
  p.remove(p.on('one', '.overmodel'));
  fs.symlinkSync('..', p.path(p.on('one', '.overmodel')));
  expect(codesIn(await p.rollOut({ acceptAll: true }))).toEqual(['lock-failed']);
  expect(outside.map((name) => p.read(name))).toEqual(['1\n', '1\n', '1\n']);
});

posixTest('a name is never an option or shell, and no rule can move a target to another machine', async () => {
  const at = (targetDir) =>
    fleet([], { 'overmodel.yaml': `modelDirs: [model]\napps: {web: {configDir: web, targetDir: "${targetDir}"}}` });
  for (const [targetDir, x] of [
    ['{{@rules.x}}:/etc', '-oProxyCommand=touch'],
    ['me@{{@rules.x}}:/etc', 'a;touch b'],
    ['me@one:2222:/{{@rules.x}}', 'etc'],
    ['me@one:~/{{@rules.x}}', '..'],
    ['{{@rules.x}}', 'me@one:'],
  ]) {
    const p = at(targetDir);
    expect([targetDir, codesIn(await p.rollOut({ rules: { x } })), p.calls()]).toEqual([
      targetDir,
      ['unsafe-path'],
      [],
    ]);
  }
  const p = at("me@one:{{@rules.x}}/it's `a` $(b)\\n\\\\ -c*");
  expect(await p.rollOut({ rules: { x: '~root' } })).toMatchObject({ applied: true });
  expect(p.read("hosts/me@one:~/~root/it's `a` $(b)\n\\ -c*/a.conf")).toBe('1\n');
});

posixTest('sudo is told not to ask, and its refusal is explained', async () => {
  const p = fleet(['one'], {}, '    sudo: true\n');
  const { problems } = await p.rollOut({ env: { LOGIN: 'echo "sudo: a password is required" >&2; exit 1' } });
  expect(problems).toMatchObject([{ code: 'host-failed', hint: expect.stringContaining('sudo -n sh') }]);
  expect(p.read('calls')).toMatch(/BatchMode=yes -- me@one sudo -n sh\n$/);
});
