const { cpSync } = require('node:fs');
const { join } = require('node:path');
const { BIN, exits, inFolder, posixTest, project } = require('../support/project');

const RENAME = ['rename', 'host', 'server'];

/** Its model lies outside the target dir, and one template is renamed too. */
function applied() {
  const p = project({
    ...inFolder('model', { 'a.yaml': 'host: local\n', 'e/live.yaml': 'host: live\n' }),
    ...inFolder('app', {
      'overmodel.yaml': 'modelDirs: [../model]\n',
      '_overmodel/files/a': '{{host}}\n',
      '_overmodel/files/{{host}}.conf': 'x\n',
    }),
  });
  exits(0, p.run('apply'));
  return p;
}

function copyOf(original) {
  const p = project();
  cpSync(original.root, p.root, { recursive: true });
  return p;
}

function isKilled(p, args, plan) {
  const env = { ...p.env, INTERFERE: JSON.stringify({ ...plan, kill: true }) };
  const preload = ['--require', join(__dirname, '../support/interfere.js')];
  return p.exec(process.execPath, [...preload, BIN, ...args], { env }).signal === 'SIGKILL';
}

/** Killed once the first layer has the new name, and before the second has. */
function halfRenamed() {
  const original = applied();
  for (let at = 1; ; at++) {
    const p = copyOf(original);
    expect(isKilled(p, RENAME, { at, only: 'rename' })).toBe(true);
    if (p.read('model/a.yaml').includes('server')) return p;
  }
}

const renamed = () => {
  const p = applied();
  exits(0, p.run(...RENAME));
  return p;
};
const filesOf = (p) => Object.entries(p.tree('.')).filter(([name]) => !/\/(?:clean-|lock\.)/.test(name));

posixTest.each([
  ['rename', RENAME, applied],
  ['init', ['init', 'new'], () => project()],
])('%s, killed at any rename or removal and run again, leaves what one run leaves', (_name, args, start) => {
  const original = start();
  const whole = copyOf(original);
  exits(0, whole.run(...args));
  let at = 1;
  for (; ; at++) {
    const p = copyOf(original);
    if (!isKilled(p, args, { at, only: 'rename|unlink' })) break;
    p.run(...args);
    expect(filesOf(p)).toEqual(filesOf(whole));
  }
  expect(at).toBeGreaterThan(6);
});

posixTest('putting a half rename back may be killed too', () => {
  const [half, whole] = [halfRenamed(), renamed()];
  for (let at = 1; at < 9; at++) {
    const p = copyOf(half);
    expect(isKilled(p, RENAME, { at, only: 'rename|unlink' })).toBe(true);
    exits(0, p.run(...RENAME));
    expect(filesOf(p)).toEqual(filesOf(whole));
  }
});

posixTest('apply and check refuse a half rename, and say how to go on', () => {
  const p = halfRenamed();
  for (const command of ['apply', 'check'])
    expect(exits(254, p.run(command))).toMatch(/was interrupted\n\s+Run that command again/);
  exits(0, p.run(...RENAME));
  exits(0, p.run('apply'));
});

posixTest('a half rename is not put back over what someone has written since', () => {
  const p = halfRenamed();
  p.write({ 'model/a.yaml': 'server: local\nmine: 1\n' });
  const before = filesOf(p);
  expect(exits(254, p.run(...RENAME))).toMatch(/a\.yaml: changed; its old content.*\n.*live\.yaml: not changed/);
  expect(filesOf(p)).toEqual(before);
});

posixTest('a file that a half rename had not reached keeps what someone has written since', () => {
  const p = halfRenamed();
  p.write({ 'model/e/live.yaml': 'host: live\nmine: 1\n' });
  exits(0, p.run(...RENAME));
  expect(p.read('model/e/live.yaml')).toBe('server: live\nmine: 1\n');
});

posixTest("a journal puts nothing back outside the project's own folders", () => {
  const p = halfRenamed();
  cpSync(p.path('model'), p.path('other'), { recursive: true });
  p.edit('app/.overmodel/pending.json', /\.\.\/model/g, '../other');
  const before = p.tree('other');
  p.run(...RENAME);
  expect(p.exists('app/.overmodel/pending.json')).toBe(false);
  expect(p.tree('other')).toEqual(before);
});

posixTest('a half rename stops every command, also for an app in a subfolder', () => {
  const p = halfRenamed();
  p.write({ 'app/overmodel.yaml': 'modelDirs: [../model]\napps: {a: {configDir: _overmodel, targetDir: out}}\n' });
  for (const args of [['apply'], ['validate'], ['get', 'server'], [...RENAME, '--dry-run']])
    expect(exits(254, p.run(...args))).toContain('was interrupted');
  expect(p.exists('app/out/a')).toBe(false);
});
