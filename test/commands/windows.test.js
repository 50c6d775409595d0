// What only Windows, or Wine, can show.
const fs = require('node:fs');
const { join } = require('node:path');
const { DIRS, exits, project, until, windowsTest } = require('../support/project');

windowsTest('a program in the working folder is not taken for one on the PATH', () => {
  const marks = '@echo off\r\necho x> supplied\r\n';
  const p = project({
    'model/a.yaml': 'v: {_metadata: {command: [tool]}}\n',
    'bin/tool.cmd': '@echo right\r\n',
    'model/tool.cmd': marks,
    'app/tool.cmd': marks,
    'app/other.cmd': marks,
    'app/.git/HEAD': '',
    'config/files/a.txt': '{{v}}',
    'config/files.yaml': 'a.txt: {after: [tool]}\n',
  });
  // If this is started for git, it runs the script that git's first argument names.
  fs.copyFileSync(process.execPath, p.path('app/git.exe'));
  p.write({ 'app/check-ignore': "require('fs').writeFileSync('supplied', '')" });
  p.env = {
    ...Object.fromEntries(Object.entries(p.env).filter(([name]) => !/^path$/i.test(name))),
    Path: `${p.path('bin')};${process.env.PATH}`,
  };
  exits(0, p.apply('--allow-commands'));
  expect(p.read('app/a.txt')).toBe('right');
  const run = (program) => p.run('run', '--model-dir', '../model', '--allow-commands', '--', program);
  expect(exits(0, run('tool'))).toContain('right');
  expect(run('other').status).not.toBe(0);
  expect(['app', 'model'].filter((dir) => p.exists(`${dir}/supplied`))).toEqual([]);
  exits(0, run('./other.cmd'));
  expect(p.exists('app/supplied')).toBe(true);
});

windowsTest('a target that another program holds open for some seconds is replaced afterwards', async () => {
  const p = project({ 'config/files/a.txt': 'one' });
  exits(0, p.apply());
  p.write({ 'config/files/a.txt': 'two' });
  const fd = fs.openSync(p.path('app/a.txt'), 'r');
  const running = p.start(['apply', ...DIRS]);
  await until(
    () => fs.readdirSync(p.path('app')).some((name) => name.endsWith('.tmp')) || running.child.exitCode !== null,
  );
  setTimeout(() => fs.closeSync(fd), 2000);
  exits(0, await running.ended);
  expect(p.read('app/a.txt')).toBe('two');
});

const { TEST_UNC_FOLDER } = process.env;

(TEST_UNC_FOLDER ? windowsTest : test.skip)('a working folder on a UNC path works', () => {
  const p = project();
  const cwd = fs.mkdtempSync(join(TEST_UNC_FOLDER, 'overmodel-'));
  // Wine starts no process in such a folder, but lets one go there.
  const run = (...args) => p.run('-C', cwd, ...args);
  try {
    exits(0, run('init'));
    fs.mkdirSync(join(cwd, '_overmodel/files/deep/er'), { recursive: true });
    fs.writeFileSync(join(cwd, '_overmodel/files/deep/er/a.txt'), '{{v}}\n');
    for (const args of [
      ['set', 'v=1', '--new'],
      ['apply'],
      ['set', 'v=2', '--rule', 'environment=production'],
      ['check'],
    ])
      exits(0, run(...args));
    fs.appendFileSync(join(cwd, 'deep/er/a.txt'), 'mine\n');
    exits(0, run('apply', '--accept', join(cwd, 'deep/er/a.txt')));
    fs.rmSync(join(cwd, '_overmodel/files/deep'), { recursive: true });
    exits(0, run('apply', '--prune'));
    expect(fs.existsSync(join(cwd, 'deep/er/a.txt'))).toBe(false);
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
});

windowsTest('cmd gives a batch file its values whole', () => {
  const values = ['fish&chips', '5%', 'a^b', '<a|b>', '50% of 10%', 'wow!'];
  const lines = values.flatMap((_, at) => [
    `set A${at}={{v.${at}}}`,
    `set "B${at}={{v.${at}}}"`,
    'if 1==1 (',
    `  set C${at}={{v.${at}}}`,
    ')',
  ]);
  const p = project({
    'model/a.json': JSON.stringify({ v: values }),
    'config/files/env.cmd': ['@echo off', ...lines, 'set A', 'set B', 'set C', ''].join('\r\n'),
  });
  expect(p.json('apply').notices).toEqual([]);
  const printed = exits(0, p.exec('cmd', ['/c', '.\\env.cmd'])).split('\r\n');
  expect(printed.filter((line) => /^[ABC]\d=/.test(line)).sort()).toEqual(
    [...'ABC'].flatMap((name) => values.map((value, at) => `${name}${at}=${value}`)),
  );
});
