const fs = require('node:fs');
const { exits, posixTest, project, rules } = require('../support/project');
const { CONF, DRIFT, TEMPLATE, conf, site } = require('../support/site');

const backups = (p) => Object.values(p.tree('app/.overmodel/backup'));

test('applying other rules is not drift, and a run that changes nothing touches nothing', () => {
  const p = site();
  expect(exits(0, p.apply(...rules('environment=staging')))).toBe(
    'created  etc/a.conf\nConfiguration successfully applied\n',
  );
  exits(0, p.apply(...rules('environment=production')));
  expect(p.read(CONF)).toBe(conf('live', 80));
  const stamps = () => Object.keys(p.tree()).map((name) => [name, fs.statSync(p.path(`app/${name}`)).mtimeMs]);
  const before = stamps();
  expect(exits(0, p.apply(...rules('environment=production'), '--quiet'))).toBe('');
  expect(stamps()).toEqual(before);
});

test('drift stops everything with a diff; accepting it keeps a backup, and holds only once', () => {
  const p = site();
  exits(0, p.apply());
  const edited = `${conf('base', 80)}gzip on\n`;
  p.write({ [CONF]: edited, 'config/files/b.txt': 'new' });
  expect(exits(254, p.apply())).toMatch(new RegExp(`${DRIFT}[^]*\n  -gzip on\n[^]*--accept etc/a.conf`));
  expect([p.read(CONF), p.exists('app/b.txt')]).toEqual([edited, false]);
  for (const spelling of ['./etc/a.conf', 'etc\\a.conf', '**/*.conf']) {
    exits(254, p.apply());
    exits(0, p.apply('--accept', spelling));
    expect(p.read(CONF)).toBe(conf('base', 80));
    p.write({ [CONF]: edited });
  }
  expect(backups(p)).toEqual([edited, edited, edited]);
  expect(exits(254, p.apply('--accept', 'etc/a.cnof'))).toContain('Did you mean etc/a.conf?');
});

test('a file never recorded is backed up and replaced, unless strict', () => {
  const p = site({ [CONF]: 'mine' });
  exits(254, p.apply('--strict'));
  expect(p.tree()).toEqual({ 'etc/a.conf': 'mine' });
  expect(p.json('apply')).toMatchObject({
    ok: true,
    problems: [{ code: 'unrecorded' }],
    targets: [{ action: 'update', backup: expect.stringContaining('.overmodel/backup/') }],
  });
  expect(backups(p)).toEqual(['mine']);
});

test('CRLF from a checkout, and an earlier output, are not drift', () => {
  const p = site();
  exits(0, p.apply());
  exits(0, p.apply(...rules('environment=staging')));
  p.write({ [CONF]: conf('base', 80).replaceAll('\n', '\r\n') });
  exits(0, p.run('check'));
  exits(0, p.apply(...rules('environment=production'), '--strict'));
});

test('every problem is told in one run, and nothing is written', () => {
  const p = site({
    'model/b.json': '{\n"x" 1}',
    'config/files/y.txt': '\n{{hots}}',
    'config/files/z.json': '{{port}},',
    'config/files/{{nope}}': '',
  });
  const { problems } = p.json('apply');
  expect(problems.map(({ code, file, line }) => [code, file, line])).toEqual([
    ['syntax', '../model/b.json', 2],
    ['undefined-variable', '../config/files/y.txt', 2],
    ['invalid-output', '../config/files/z.json', 1],
    ['undefined-variable', '../config/files/{{nope}}', undefined],
  ]);
  expect(fs.readdirSync(p.path('app'))).toEqual([]);
});

test('a dry run says what would happen and writes nothing', () => {
  const p = site();
  expect(exits(0, p.apply('--dry-run'))).toBe('would create  etc/a.conf\nDry run: nothing was written\n');
  expect(p.tree()).toEqual({});
});

test('prune removes what no template makes, but not an edited file or one of another config dir', () => {
  const p = site({ 'config/files/{{host}}/a.txt': 'a', 'config/files/{{host}}.txt': 'b', 'other/files/o.txt': 'o' });
  exits(0, p.apply());
  exits(0, p.run('apply', '--model-dir', '../model', '--config-dir', '../other'));
  p.write({ 'app/base.txt': 'edited' });
  expect(exits(0, p.apply(...rules('production'), '--strict'))).toContain('kept     base/a.txt');
  p.remove('app/.overmodel/local.json');
  exits(0, p.apply(...rules('production'), '--prune'));
  expect(['base', 'base.txt', 'o.txt', 'live/a.txt'].map((name) => p.exists(`app/${name}`))).toEqual([
    false,
    true,
    true,
    true,
  ]);
  exits(0, p.apply(...rules('production'), '--prune', '--accept', 'base.txt'));
  expect([p.exists('app/base.txt'), backups(p)]).toEqual([false, ['edited']]);
});

test('bytes outside tags are kept, and binary files are copied', () => {
  const files = {
    'bom.txt': ['\ufeffé\r\n{{port}}\n\n', '\ufeffé\r\n80\n\n'].map((text) => Buffer.from(text)),
    'wide.reg': ['\ufeffé={{port}}\r\n', '\ufeffé=80\r\n'].map((text) => Buffer.from(text, 'utf16le').swap16()),
    'narrow.txt': ['\x80{{e}}', '\x80\xe9'].map((text) => Buffer.from(text, 'latin1')),
    'a.png': Array(2).fill(Buffer.from('\x89PNG\0{{port}}\xff', 'latin1')),
  };
  const p = site({
    'model/e.yaml': 'e: é',
    'config/files/.DS_Store': '',
    'config/files/.a.swp': '',
    'config/files/logs/.gitkeep': '',
  });
  for (const [name, [template]] of Object.entries(files)) p.write({ [`config/files/${name}`]: template });
  exits(0, p.apply());
  for (const [name, [, expected]] of Object.entries(files)) expect(p.read(`app/${name}`, null)).toEqual(expected);
  expect(fs.readdirSync(p.path('app')).sort()).toEqual([
    '.overmodel',
    'a.png',
    'bom.txt',
    'etc',
    'logs',
    'narrow.txt',
    'wide.reg',
  ]);
  expect(fs.readdirSync(p.path('app/logs'))).toEqual([]);
  expect(exits(254, p.apply('--set', 'e=日'))).toMatch(/narrow.txt:1:2: e .*Windows-1252/);
});

posixTest('a new target is executable if its template is, and an existing one keeps its mode', () => {
  const p = site();
  fs.chmodSync(p.path(TEMPLATE), 0o755);
  exits(0, p.apply());
  expect(p.mode(CONF) & 0o100).toBe(0o100);
  fs.chmodSync(p.path(CONF), 0o640);
  p.write({ [CONF]: 'edited' });
  const [{ backup }] = p.json('apply', '--accept-all').targets;
  expect([p.mode(CONF), p.mode(`app/${backup}`)]).toEqual([0o640, 0o600]);
});

test.each(['../outside', 'a/../../outside', '..\\outside', '.git/hooks', '.GIT', '.overmodel', '', 'a//b', '/outside'])(
  'a value %j cannot place a target',
  (dir) => {
    const p = project({ 'config/files/{{dir}}/a.txt': 'x' });
    expect(p.json('apply', '--set', `dir=${dir}`).problems).toMatchObject([{ code: 'unsafe-path' }]);
    expect(Object.keys(p.tree('.'))).toEqual(['config/files/{{dir}}/a.txt']);
  },
);

posixTest('a symlink inside the target dir is written through, and one that leaves it is refused', () => {
  const p = site({ 'outside/keep': '' });
  fs.symlinkSync('real', p.path('app/etc'));
  exits(0, p.apply());
  expect([p.read('app/real/a.conf'), fs.lstatSync(p.path('app/etc')).isSymbolicLink()]).toEqual([
    conf('base', 80),
    true,
  ]);
  p.write({ 'config/files/out.txt': 'x' });
  fs.symlinkSync('../outside/new', p.path('app/out.txt'));
  expect(p.json('apply').problems).toMatchObject([{ code: 'unsafe-path' }]);
  expect(p.exists('outside/new')).toBe(false);
});

test('two templates with one target, and a folder in the way, are errors', () => {
  const p = site({ 'config/files/{{host}}': '', 'config/files/base': '', 'app/etc/a.conf/x': '' });
  expect(p.json('apply').problems.map(({ code }) => code)).toEqual(['duplicate-target', 'blocked-path']);
});

test("a copy in 1.0.24's .files stands for the record", () => {
  const p = site({ [CONF]: 'old', 'config/.files/etc/a.conf': 'older' });
  expect(exits(254, p.apply())).toMatch(new RegExp(`${DRIFT}[^]*1\\.0\\.24`));
  p.write({ 'config/.files/etc/a.conf': 'old' });
  exits(0, p.apply('--strict'));
});
