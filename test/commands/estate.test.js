const { statSync } = require('node:fs');
const { join } = require('node:path');
const { BIN, exits, inFolder, posixTest, project, rules, until } = require('../support/project');

const SETTINGS = `modelDirs: [model]
rules:
  e: {default: dev, values: [dev, test, live]}
  who: {env: WHO, when: {e: [dev]}}
apps:
  shop: {configDir: config/shop, targetDir: shop}
  deploy: {configDir: config/k8s, targetDir: 'deploy/{{@rules.e}}', matrix: {e: [dev, live]}}
  flat: {configDir: config/flat, matrix: {e: [dev, live]}}
`;
const TARGETS = ['shop/a.txt', 'deploy/dev/k.txt', 'deploy/live/k.txt', 'dev.txt', 'live.txt'];

function estate(more) {
  const p = project(
    inFolder('app', {
      'overmodel.yaml': SETTINGS,
      'model/base.yaml': 'n: 0',
      'model/e/dev.yaml': 'n: 1',
      'model/e/live.yaml': 'n: 2',
      'model/who/ana.yaml': 'n: 9',
      'config/shop/files/a.txt': '{{n}}\n',
      'config/k8s/files/k.txt': '{{n}}\n',
      'config/flat/files/{{@rules.e}}.txt': '{{n}}\n',
      ...more,
    }),
  );
  p.state = () => TARGETS.map((name) => (p.exists(`app/${name}`) ? p.read(`app/${name}`).trim() : '-')).join('');
  p.report = (...args) => JSON.parse(p.run(...args, '--json').stdout);
  return p;
}

test('one apply writes every output, and the environment reaches no matrix', () => {
  const p = estate();
  p.env.WHO = 'ana';
  expect(exits(0, p.run('apply', '--strict'))).toContain('who=ana (from WHO)');
  expect(p.state()).toBe('91212');
  for (const command of [['check'], ['check', '--record-only'], ['diff', '--exit-code'], ['validate']])
    exits(0, p.run(...command, '--strict'));
  exits(0, p.run('apply', ...rules('e=live')));
  expect(p.state()).toBe('21212');
});

test('--rule and --app narrow a run, and --prune spares what they leave out', () => {
  const p = estate();
  exits(0, p.run('apply', '--app', 'flat', '--app', 'deploy'));
  exits(0, p.run('apply', '--prune', ...rules('e=live')));
  expect(p.state()).toBe('21212');
  p.edit('app/overmodel.yaml', /\[dev, live\]\}\}\n$/, '[live, test]}}\n');
  expect(exits(0, p.run('apply', '--prune')).match(/removed.*/g)).toEqual(['removed  dev.txt']);
  exits(253, p.run('apply', '--app', 'shp'));
});

test('a loop of applies becomes apps with no drift and no change', () => {
  const p = estate();
  for (const e of ['dev', 'live'])
    exits(0, p.run('apply', '--config-dir', 'config/k8s', '--target-dir', `deploy/${e}`, ...rules(`e=${e}`)));
  const before = p.tree('app/deploy');
  exits(0, p.run('apply', '--strict'));
  expect(p.tree('app/deploy')).toEqual(before);
});

test("drift in one output stops all, and every command spells its path from the project's folder", () => {
  const p = estate();
  p.git('init', '-q');
  exits(0, p.run('apply'));
  p.commit();
  exits(0, p.run('check', '--staged'));
  p.write({ 'app/deploy/live/k.txt': '2\nmine\n', 'app/model/e/dev.yaml': 'n: 3' });
  for (const command of ['check', 'apply']) expect(exits(254, p.run(command))).toContain('adopt deploy/live/k.txt');
  expect(p.read('app/shop/a.txt')).toBe('1\n');
  expect(
    p.report('impact', '--since', 'HEAD').effects.flatMap(({ targets }) => targets.map(({ path }) => path)),
  ).toEqual(['shop/a.txt', 'deploy/dev/k.txt', 'dev.txt']);
  expect(exits(0, p.run('compare', '--from', 'e=dev', '--to', 'e=live'))).toContain('+++ b/deploy/live/k.txt');
  exits(0, p.run('adopt', 'deploy/live/k.txt'));
  p.write({ 'app/deploy/live/k.txt': 'x' });
  const { backup } = p.report('apply', '--accept', 'deploy/live/k.txt').targets.find(({ edited }) => edited);
  expect([p.read(`app/${backup}`), p.read('app/deploy/dev/k.txt')]).toEqual(['x', '3\nmine\n']);
});

test.each([
  ['two outputs with one target', { 'config/flat/files/same.txt': '' }, 'duplicate-target'],
  ["a target in another output's dir", { 'config/flat/files/deploy/{{@rules.e}}/k.txt': '' }, 'duplicate-target'],
  ['a value that the rule lacks', { 'overmodel.yaml': SETTINGS.replace('[dev, live]', '[dev, liv]') }, 'bad-setting'],
  [
    'a targetDir outside',
    { 'overmodel.yaml': SETTINGS.replace('targetDir: shop', 'targetDir: ../shop') },
    'unsafe-path',
  ],
  [
    'a targetDir in .git',
    { 'overmodel.yaml': SETTINGS.replace('targetDir: shop', 'targetDir: .git/hooks') },
    'unsafe-path',
  ],
  ['a cycle', { 'overmodel.yaml': `${SETTINGS}extends: b.yaml`, 'b.yaml': 'extends: .' }, 'bad-setting'],
])('%s is refused before anything is written', (_what, files, code) => {
  const p = estate(files);
  const before = p.tree('.');
  for (const command of ['apply', 'validate'])
    expect(p.report(command).problems[0]).toMatchObject({ code, severity: 'error' });
  expect(p.tree('.')).toEqual(before);
});

test('extends gives model dirs and defaults', () => {
  const p = project({
    'central/overmodel.yaml': 'modelDirs: [model]\nrules: {e: {default: a, values: [a, b]}}',
    'central/model/e/b.yaml': 'x: 1\ny: 1',
    'app/overmodel.yaml': 'extends: ../central/overmodel.yaml\nmodelDirs: [own]\nrules: {e: {default: b}}',
    'app/own/e/b.yaml': 'y: 2',
  });
  expect(exits(0, p.run('export', '--format', 'properties'))).toBe('x=1\ny=2\n');
  exits(254, p.run('export', ...rules('e=c')));
});

test('each makes a target for each member, as a loop would', () => {
  const p = project({
    'model/a.yaml':
      'd: x.org\ns: {web: {port: 1, on: true}, api: {port: 2, on: true, password: Kiwi77x}, old: {port: 3}}',
    'config/files.yaml': "'*': {each: s, when: 'on'}",
    'config/files/{{@key}}.txt': '{{@index}} {{@key}}.{{d}}:{{port}} {{default password "-"}}',
  });
  expect(exits(0, p.with('diff'))).toContain('+1 api.x.org:2 ********');
  exits(0, p.apply('--strict'));
  expect([p.read('app/web.txt'), p.exists('app/old.txt')]).toEqual(['0 web.x.org:1 -', false]);
});

test('after runs once for a change, only when allowed, and again after a failure', () => {
  const after = [
    process.execPath,
    '-e',
    'if (fs.existsSync("down")) throw fs.readFileSync("a") + ""; fs.appendFileSync("log", fs.readFileSync("a"))',
  ];
  const p = project({
    'model/a.yaml': 'token: Kiwi1',
    'config/files/a': '{{token}}',
    'config/files/b': '{{token}}',
    'config/files.yaml': JSON.stringify({ '*': { after } }),
  });
  exits(254, p.apply());
  expect(p.tree()).toEqual({});
  exits(0, p.apply('--allow-commands'));
  exits(0, p.apply());
  p.write({ 'model/a.yaml': 'token: Kiwi2', 'app/down': '' });
  const output = exits(254, p.apply('--allow-commands'));
  expect([output.includes('updated  a'), output.includes('Kiwi'), p.read('app/a')]).toEqual([true, false, 'Kiwi2']);
  p.remove('app/down');
  for (let times = 0; times < 2; times++) exits(0, p.apply('--allow-commands'));
  p.remove('config/files/b');
  exits(0, p.apply('--allow-commands', '--prune'));
  expect(p.read('app/log')).toBe('Kiwi1Kiwi2Kiwi2');
});

posixTest("a named folder, and a file that is the user's, get their modes", () => {
  const p = project({
    'model/a.yaml': 'a: 1',
    'config/files/d/e/a': '',
    'config/files/own': '',
    'app/own': 'mine',
    'app/d/x': '',
  });
  p.write({ 'config/files.yaml': "d: {mode: '0640'}\nown: {overwrite: false, mode: '0600'}" });
  expect(exits(0, p.with('diff'))).toContain('d/: its mode becomes 0750');
  exits(1, p.with('check'));
  exits(0, p.apply());
  expect([...['d', 'd/e/a', 'own'].map((name) => p.mode(`app/${name}`)), p.read('app/own')]).toEqual([
    0o750,
    0o640,
    0o600,
    'mine',
  ]);
  exits(0, p.with('diff', '--exit-code'));
});

function midLife() {
  const p = estate({ 'config/k8s/files.yaml': "'*': {write: in-place}", 'model/e/live.yaml': 'n: 2222' });
  exits(0, p.run('apply'));
  p.write({ 'app/model/e/dev.yaml': 'n: 333', 'app/model/e/live.yaml': 'n: 4' });
  return p;
}

function interfered(p, plan, ...args) {
  const env = { ...p.env, INTERFERE: JSON.stringify(plan) };
  return p.exec(process.execPath, ['--require', join(__dirname, '../support/interfere.js'), BIN, 'apply', ...args], {
    env,
  });
}

posixTest('a kill at any step, across outputs and in place, is finished by the next run', () => {
  const p = midLife();
  const inode = () => statSync(p.path('app/deploy/live/k.txt')).ino;
  const before = inode();
  let at = 1;
  for (
    ;
    interfered(p, { at, only: 'rename|fsync|ftruncate', kill: true }, '--app', 'deploy', '--set', 'n=7').signal ===
    'SIGKILL';
    at++
  ) {
    exits(0, p.run('apply', '--strict', '--set', `n=${at}00`));
    expect(p.state()).toBe(`${at}00`.repeat(5));
    expect(Object.keys(p.tree()).filter((name) => /\.tmp$|pending|backup/.test(name))).toEqual([]);
  }
  expect([at > 12, inode()]).toEqual([true, before]);
});

test('a full disk at any step puts every output back', () => {
  const p = midLife();
  const before = p.tree();
  let at = 1;
  for (let run; (run = interfered(p, { at, only: 'write|ftruncate', fail: 'ENOSPC' })).status; at++) {
    expect(exits(254, run)).toContain('no space left');
    expect(p.tree()).toEqual(before);
  }
  expect([at > 15, p.state()]).toEqual([true, '33333343334']);
});

test('applies that race over the same outputs all end, and one of them has every file', async () => {
  const p = estate();
  const orders = [SETTINGS, SETTINGS.replace(/( {2}shop.*\n)([^]*)/, '$2$1')];
  const runs = [...'3456'].map((n, index) => {
    p.cwd = `from${n}`;
    p.write({ [`from${n}/overmodel.yaml`]: orders[index % 2].replace(/config\/|model\]/g, '../app/$&') });
    return p.start(['apply', '--strict', '--target-dir', '../app', '--set', `n=${n}`]).ended;
  });
  for (const run of await Promise.all(runs)) exits(0, run);
  expect(p.state()).toMatch(/^(\d)\1{4}$/);
});

posixTest('run --watch restarts its program for a change of a variable, and not for an error', async () => {
  const p = project({ 'model/a.yaml': 'a: 1' });
  const running = p.start([
    'run',
    '--watch',
    '--model-dir',
    '../model',
    '--',
    process.execPath,
    '-e',
    'console.log("got", process.env.A); setTimeout(() => {}, 60000)',
  ]);
  for (const [text, sign] of [
    [undefined, 'got 1'],
    ['a: [', 'Not valid YAML'],
    ['a: 2', 'got 2'],
  ]) {
    if (text) p.write({ 'model/a.yaml': text });
    await until(() => running.output.includes(sign));
  }
  running.child.kill('SIGTERM');
  expect(exits(0, await running.ended).match(/got \d/g)).toEqual(['got 1', 'got 2']);
});

posixTest('run --watch also stops what a shell had started', async () => {
  const p = project({ 'model/a.yaml': 'a: 1' });
  const server =
    'console.log("got", process.env.A); process.on("SIGTERM", () => process.exit(console.log("left", process.env.A))); setTimeout(() => {}, 60000)';
  const running = p.start([
    'run',
    '--watch',
    '--model-dir',
    '../model',
    '--',
    'sh',
    '-c',
    '"$0" -e "$1"; echo done',
    process.execPath,
    server,
  ]);
  await until(() => running.output.includes('got 1'));
  p.write({ 'model/a.yaml': 'a: 2' });
  await until(() => running.output.includes('got 2'));
  running.child.kill('SIGTERM');
  expect(exits(0, await running.ended).match(/(?:got|left) \d/g)).toEqual(['got 1', 'left 1', 'got 2', 'left 2']);
});
