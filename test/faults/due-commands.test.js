// An `after` that is due runs, and a write in place is finished, whatever comes between.
const { cpSync } = require('node:fs');
const { join } = require('node:path');
const { BIN, exits, inFolder, posixTest, project } = require('../support/project');

const after = (word) => `after: [sh, -c, 'test ! -e ../fail && echo ${word} >> ../log']`;
const APPLY = ['apply', '--allow-commands', '--prune'];

/** Two apps with one target dir. The second has a command for every file. */
function applied(files) {
  const p = project({
    'model/a.yaml': 'sites: {a: 1, b: 2}\nv: a-longer-value\n',
    ...inFolder('app', {
      'overmodel.yaml': 'modelDirs: [../model]\napps: {one: {configDir: one}, two: {configDir: two}}\n',
      'two/files/two.txt': 'x',
      'two/files.yaml': `'*': {${after('two')}}`,
      ...files,
    }),
  });
  exits(0, p.run(...APPLY));
  p.write({ log: '', 'model/a.yaml': 'sites: {a: 1}\nv: s\n' });
  return p;
}

const SITES = {
  'one/files/{{@key}}.conf': '{{this}}',
  'one/files.yaml': `'{{@key}}.conf': {each: sites, ${after('one')}}`,
};
const BLOCK = {
  hosts: '127.0.0.1 localhost\n',
  'one/files/hosts': '{{v}}\n',
  'one/files.yaml': `hosts: {own: block, place: start, write: in-place, ${after('one')}}`,
};

const outputsOf = (p) => Object.entries(p.tree()).filter(([name]) => !/\.overmodel[/-]/.test(name));

posixTest.each([
  ['a prune', SITES],
  ['a block written in place', BLOCK],
])('%s, killed at any call, ends as if it had not been, though another app is applied first', (_what, files) => {
  const original = applied(files);
  const copy = () => {
    const p = project();
    cpSync(original.root, p.root, { recursive: true });
    return p;
  };
  const whole = copy();
  exits(0, whole.run(...APPLY));
  expect(whole.read('log')).toBe('one\n');
  let at = 1;
  for (; ; at++) {
    const p = copy();
    const env = { ...p.env, INTERFERE: JSON.stringify({ at, kill: true, only: 'rename|unlink|truncate' }) };
    const preload = ['--require', join(__dirname, '../support/interfere.js')];
    if (p.exec(process.execPath, [...preload, BIN, ...APPLY], { env }).signal !== 'SIGKILL') break;
    p.write({ 'app/two/files/two.txt': 'y' });
    exits(0, p.run(...APPLY, '--app', 'two'));
    p.write({ 'app/two/files/two.txt': 'x' });
    exits(0, p.run(...APPLY));
    expect(outputsOf(p)).toEqual(outputsOf(whole));
    expect(p.read('log')).toContain('one');
    expect(p.exists('app/.overmodel/after.json')).toBe(false);
  }
  expect(at).toBeGreaterThan(5);
});

posixTest("a pruned file's command that failed waits for its own app", () => {
  const p = applied(SITES);
  p.write({ fail: '' });
  exits(254, p.run(...APPLY));
  p.remove('fail');
  exits(0, p.run(...APPLY, '--app', 'two'));
  expect(p.read('log')).toBe('');
  for (let runs = 0; runs < 2; runs++) exits(0, p.run(...APPLY));
  expect(p.read('log')).toBe('one\n');
});

posixTest('a command that release 2.1.0 left due runs', () => {
  const p = applied(SITES);
  p.write({ 'model/a.yaml': 'sites: {a: 1, b: 2}\n', 'app/.overmodel/after.json': '["a.conf"]' });
  exits(0, p.run(...APPLY));
  expect(p.read('log')).toBe('one\n');
});

posixTest('a file with parts of two apps runs the command of each', () => {
  const p = applied({ ...BLOCK, 'two/files/hosts': 'x\n', 'two/files.yaml': `hosts: {own: block, ${after('two')}}` });
  exits(0, p.run(...APPLY));
  expect(p.read('log')).toBe('one\ntwo\n');
});

test('a command that is not allowed is reported at the file that has it', () => {
  const p = project({ 'config/files/a.txt': 'a', 'config/files.yml': 'a.txt: {after: [reload]}' });
  expect(p.json('apply').problems).toMatchObject([{ code: 'command-not-allowed', file: '../config/files.yml' }]);
});
