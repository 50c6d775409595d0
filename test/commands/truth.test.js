const { lstatSync, symlinkSync } = require('node:fs');
const { exits, inFolder, posixTest, project, rules } = require('../support/project');

const TEMPLATE = 'app/_overmodel/files/a.conf';

/** A repository in app/ with its own model, applied and committed. */
function repository(files) {
  const p = project(
    inFolder('app', {
      'overmodel.yaml': 'modelDirs: [model]\n',
      ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`model/${name}.yaml`, `${name}: 1\n`])),
      '_overmodel/files/a.conf': 'a {{a}}\n1\n2\nb {{b}}\n3\n4\nc {{c}}\n',
      ...files,
    }),
  );
  p.git('init', '-qb', 'main');
  p.settle = (changes = {}) => (p.write(inFolder('app', changes)), exits(0, p.run('apply')), p.commit());
  p.branch = (name) => (p.git('switch', '-qc', name, 'main'), p.settle({ [`model/${name}.yaml`]: `${name}: 2\n` }));
  return p;
}

const codes = ({ problems, notices }) => [...problems, ...notices].map(({ code }) => code);
const json = (p, ...args) => JSON.parse(p.run(...args, '--json').stdout);

test.each([
  [
    'merged',
    [
      ['merge', '-qm', 'x', 'a'],
      ['merge', '-qm', 'x', 'b'],
    ],
  ],
  [
    'rebased',
    [
      ['rebase', '-q', 'a'],
      ['rebase', '-q', 'b'],
    ],
  ],
  [
    'squashed',
    [
      ['merge', '--squash', 'a'],
      ['commit', '-qm', 'x'],
    ],
  ],
])('what git %s is no drift in a clone, without the model or after a change, but an edit on top is', (_how, steps) => {
  const p = repository();
  p.settle();
  for (const name of ['a', 'b', 'c']) p.branch(name);
  for (const step of steps) p.git(...step);
  p.git('clone', '-q', '--no-local', '--single-branch', '.', '../clone');
  p.cwd = 'clone';
  exits(0, p.run('check', '--record-only'));
  exits(0, p.run('check', '--record-only', '--staged'));
  const merged = p.read('clone/a.conf');
  p.write({ 'clone/model/a.yaml': 'a: 3\n', 'clone/a.conf': merged.replace('3', 'mine') });
  p.commit();
  exits(254, p.run('apply'));
  p.write({ 'clone/a.conf': merged });
  expect(exits(0, p.run('apply', '--strict'))).not.toContain('backup');
});

test('changes to neighbouring targets merge without the union driver', () => {
  const p = repository({ '_overmodel/files/a.conf': '{{a}}', '_overmodel/files/b.conf': '{{b}}' });
  p.settle();
  p.write({ 'app/.git/info/attributes': 'record.jsonl merge=text\n' });
  for (const name of ['a', 'b']) p.branch(name);
  p.git('merge', '-qm', 'x', 'a');
  exits(0, p.run('check'));
});

test('check judges each target under its own rules, in a checkout, its index and its clone', () => {
  const p = repository({
    'model/e/x.yaml': 'n: 1',
    'model/e/y.yaml': 'n: 2',
    '_overmodel/files/{{@rules.e}}.conf': '{{n}}',
  });
  for (const rule of ['e=x', 'e=y']) exits(0, p.run('apply', ...rules(rule)));
  p.write({ 'app/model/e/x.yaml': 'n: 3' });
  p.commit();
  const answers = [json(p, 'check'), json(p, 'check', '--staged')];
  p.git('clone', '-q', '.', '../clone');
  p.cwd = 'clone';
  for (const { targets } of [...answers, json(p, 'check')])
    expect(targets.map(({ state }) => state)).toEqual(['clean', 'stale', 'clean']);
  expect(exits(0, p.run('check', ...rules('e=y')))).toContain('1 other target not edited');
});

test('check --staged reads the staged settings, through filters and encodings', () => {
  const p = repository({
    '.gitattributes': 'model/a.yaml filter=turn\nb.txt working-tree-encoding=UTF-16LE-BOM\n',
    '_overmodel/files/b.txt': Buffer.from('\ufeff{{b}}\n', 'utf16le'),
  });
  for (const way of ['clean', 'smudge']) p.git('config', `filter.turn.${way}`, 'tr a-z n-za-m');
  p.settle();
  p.write({ 'app/overmodel.yaml': 'nonsense: 1\n' });
  p.env.GIT_LITERAL_PATHSPECS = '1';
  expect(exits(0, p.run('check', '--staged'))).toContain('2 targets clean against the model');
});

test('a filter counts whether or not the work tree has what git stores', () => {
  const p = repository({ '.gitattributes': 'model/a.yaml filter=host\n', 'model/a.yaml': 'a: HOST\n' });
  p.git('config', 'filter.host.smudge', 'sed s/HOST/h1/');
  p.git('config', 'filter.host.clean', 'sed s/h1/HOST/');
  p.settle();
  const states = () => json(p, 'check', '--staged').targets.map(({ state }) => state);
  expect(states()).toEqual(['stale']);
  p.write({ 'app/model/a.yaml': 'a: HOST\n# not staged\n' });
  expect(states()).toEqual(['stale']);
});

posixTest('a model dir that is a symlink leads where the index or the commit has it', () => {
  const p = repository({ 'overmodel.yaml': 'modelDirs: [model, more]\n', 'one/a.yaml': 'a: 1', 'two/a.yaml': 'a: 2' });
  const point = (to) => p.exec('ln', ['-sfn', to, 'more']);
  point('one');
  p.settle();
  point('two');
  expect(json(p, 'impact', '--since', 'HEAD').effects[0].variables).toMatchObject([{ name: 'a', from: '1', to: '2' }]);
  exits(0, p.run('check', '--staged'));
  p.git('add', 'more');
  point('one');
  exits(1, p.run('check', '--staged'));
});

posixTest('what git makes of a symlinked target is asked of its real file', () => {
  const p = repository({
    'overmodel.yaml': 'modelDirs: [model]\nnotices: {secret-in-git: error, git-refused: error}\n',
    '.gitignore': '/private/\n',
    'private/keep': '',
    'model/d.yaml': 'password: Plum7-otter',
    '_overmodel/files/etc/s.conf': '{{password}}',
    '_overmodel/files/t.conf': '{{password}}',
  });
  symlinkSync('private', p.path('app/etc'));
  symlinkSync('private/t.conf', p.path('app/t.conf'));
  p.settle();
  p.write({ 'app/model/unused.yaml': '' });
  for (const command of ['check', 'validate']) expect(json(p, command)).toMatchObject({ ok: true, problems: [] });
});

test('impact starts at the merge base, unless two dots ask for the commit itself', () => {
  const p = repository();
  p.settle();
  for (const name of ['a', 'b']) p.branch(name);
  const changed = (since) => json(p, 'impact', '--since', since).effects[0].variables.map(({ name }) => name);
  expect(['a', 'a...HEAD', 'a..HEAD'].map(changed)).toEqual([['b'], ['b'], ['a', 'b']]);
});

test('impact sees a submodule in a submodule', () => {
  const p = repository();
  const add = (to, from, at) =>
    p.git('-C', p.path(to), '-c', 'protocol.file.allow=always', 'submodule', '-q', 'add', p.path(from), at);
  const commitIn = (...folders) => folders.forEach((cwd) => ((p.cwd = cwd), p.commit()));
  p.write({ 'inner/x.yaml': 'a: 7\n', 'outer/note.txt': '' });
  for (const name of ['inner', 'outer']) p.git('init', '-q', p.path(name));
  commitIn('inner');
  add('outer', 'inner', 'x');
  commitIn('outer');
  add('app', 'outer', 'model/e');
  p.git('-C', p.path('app'), '-c', 'protocol.file.allow=always', 'submodule', '-q', 'update', '--init', '--recursive');
  commitIn('app');
  p.write({ 'app/model/e/x/x.yaml': 'a: 8\n' });
  commitIn('app/model/e/x', 'app/model/e', 'app');
  expect(exits(0, p.run('impact', '--since', 'HEAD~1'))).toContain('7 -> 8');
});

test('a template that git ignores is a notice when its target is written, and to validate', () => {
  const p = repository({ '.gitignore': 'a.conf\n' });
  expect([json(p, 'apply'), json(p, 'apply'), json(p, 'validate')].map(codes)).toEqual([
    ['ignored-template'],
    [],
    ['ignored-template'],
  ]);
});

test('an earlier output that was put back is replaced after a backup', () => {
  const p = repository();
  p.settle();
  const first = p.read('app/a.conf');
  p.settle({ 'model/a.yaml': 'a: 2' });
  p.write({ 'app/a.conf': first });
  const report = json(p, 'apply', '--strict');
  expect([codes(report), p.read(`app/${report.targets[0].backup}`)]).toEqual([['reverted-edit'], first]);
});

test("taking another config dir's target warns while that dir still makes it", () => {
  const p = repository({ 'other/files/a.conf': '{{a}}{{b}}{{c}}' });
  p.settle();
  for (const command of ['diff', 'validate'])
    expect(codes(json(p, command, '--config-dir', 'other'))).toEqual(['taken-target']);
  p.remove(TEMPLATE);
  exits(0, p.run('apply', '--config-dir', 'other', '--strict'));
});

posixTest('--prune removes a link, and lets a file become a folder', () => {
  const p = repository({ '_overmodel/files/site': 'x', 'store/a.conf': '' });
  symlinkSync('store/a.conf', p.path('app/a.conf'));
  p.settle();
  for (const name of [TEMPLATE, 'app/_overmodel/files/site']) p.remove(name);
  p.write({ 'app/_overmodel/files/site/a/b': '{{b}}' });
  exits(254, p.run('apply'));
  exits(0, p.run('apply', '--prune'));
  expect([p.read('app/site/a/b'), lstatSync(p.path('app/a.conf'), { throwIfNoEntry: false })]).toEqual([
    '1',
    undefined,
  ]);
  exits(0, p.run('check'));
});

test.each([
  ['1', 0],
  ['yes', 0],
  ['maybe', 253],
  ['', 253],
])('--dry-run=%s writes nothing', (value, status) => {
  const p = repository();
  exits(status, p.run('apply', `--dry-run=${value}`));
  expect(p.exists('app/a.conf')).toBe(false);
});

test("after run's program, only our own flags are ours", () => {
  const p = repository({ 'show.js': 'console.log(process.env.A, ...process.argv.slice(2))' });
  const run = p.run('run', process.execPath, 'show.js', '-v', '--set', 'a=5', '--help', '--port', '1', '--', '--set');
  expect([run.status, run.stdout]).toEqual([0, '5 -v --help --port 1 --set\n']);
  expect(run.stderr).toContain('--set stands after');
});

test('get runs no command for a --set', () => {
  const command = [process.execPath, '-e', 'fs.writeFileSync("ran", "")'];
  const p = repository({ 'model/r.json': JSON.stringify({ r: { _metadata: { required: true, command } } }) });
  expect(exits(0, p.run('get', 'a', '--set', 'z=1', '--allow-commands'))).toContain('--set z');
  expect(p.exists('app/model/ran')).toBe(false);
});

test('completion leaves paths to the shell', () => {
  const p = project();
  const offered = (...words) => p.run('--get-yargs-completions', 'overmodel', ...words).stdout;
  expect([offered('apply', '--model-dir', ''), offered('adopt', 'et')]).toEqual(['', '']);
  expect(offered('adopt', '--')).toContain('--skip-values');
  expect(p.run('completion', 'zsh').stdout).toContain('|| _files');
});
