const { version } = require('../../package.json');
const { COMMAND_LINE, exits, posixTest, project } = require('../support/project');
const { site } = require('../support/site');

test.each([
  [['apply', '--modle-dir', 'x'], 253, 'Did you mean --model-dir?'],
  [['aply'], 253, 'Did you mean apply?'],
  [[], 253, 'No command'],
  [['apply', '--model-dir'], 253, 'needs a value'],
  [['apply', '--model-dir', '../model', 'more'], 253, 'does not expect'],
  [['apply', '--model-dir', '../model', '--rule', 'environment='], 253, 'empty value'],
  [['apply', '--model-dir', '../model', '--set', 'a'], 253, 'NAME=VALUE'],
  [['export', '--format', 'jsno'], 253, 'Did you mean json?'],
  [['get'], 253, 'needs NAME'],
  [['apply'], 255, 'No model dir'],
  [['apply', '--model-dir', 'nowhere'], 254, 'nowhere: This model dir does not exist'],
  [['--model-dir=../model', 'apply'], 254, '_overmodel/files'],
])('%j exits with %i', (args, status, words) => {
  const run = project().run(...args);
  expect([exits(status, run), run.stdout]).toEqual([expect.stringContaining(words), '']);
});

test('with --json, even a usage error is a report on stdout', () => {
  const run = project().run('apply', '--nope', '--json');
  expect([JSON.parse(run.stdout), run.stderr]).toMatchObject([{ ok: false, problems: [{ code: 'usage' }] }, '']);
});

test('help has examples, and --version the version', () => {
  const p = project();
  expect(exits(0, p.run('help'))).toMatch(/overmodel impact[^]*Examples:/);
  expect(exits(0, p.run('apply', '--help'))).toMatch(/--accept-all[^]*Examples:/);
  expect(exits(0, p.run('--version'))).toBe(`${version}\n`);
});

test('help starts with the everyday commands, and gives every command an example', () => {
  const help = exits(0, project().run('--help'));
  const listed = [...help.matchAll(/^ {2}([a-z]+) {2,}[A-Z].*\n {16}overmodel (\w+)/gm)];
  const names = /The commands are: (.*)\./.exec(exits(253, project().run()))[1].split(', ');
  expect(listed.map(([, name, inExample]) => [name, inExample])).toEqual(names.map((name) => [name, name]));
  expect(names.slice(0, 3)).toEqual(['apply', 'diff', 'check']);
});

posixTest('the completion script completes commands and flags in bash', () => {
  const p = project();
  const script = `overmodel() { ${COMMAND_LINE} "$@"; }\n${exits(0, p.run('completion', 'bash'))}`;
  const complete = (...words) => {
    const ask = `COMP_WORDS=(overmodel ${words.join(' ')}); COMP_CWORD=${words.length}; _overmodel_yargs_completions; echo "\${COMPREPLY[*]}"`;
    return exits(0, p.exec('bash', ['--norc', '-c', `${script}\n${ask}`]));
  };
  expect([complete('exp'), complete('apply', '--acc')]).toEqual(['explain export\n', '--accept --accept-all\n']);
});

test('init makes a project that applies and validates, and never overwrites', () => {
  const p = project();
  exits(0, p.run('init'));
  exits(0, p.run('validate', '--strict'));
  exits(0, p.run('apply', '--strict'));
  p.write({ 'app/model/base.yaml': 'mine: 1' });
  const before = p.tree();
  exits(254, p.run('init'));
  expect(p.tree()).toEqual(before);
});

test('under GitHub Actions a problem is also an escaped annotation', () => {
  const p = site({ 'config/files/a,b%.txt': '\n {{hots}}' });
  Object.assign(p.env, { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: p.root });
  expect(exits(254, p.apply())).toContain(
    '\n::error file=config/files/a%2Cb%25.txt,line=2,col=2,title=overmodel%3A undefined-variable::hots is not defined%0ADid you mean host (../model/base.yaml:1)?\n',
  );
});
