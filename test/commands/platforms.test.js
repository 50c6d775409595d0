// What Windows and macOS do to a project's files, as far as any system can show it.
const fs = require('node:fs');
const { delimiter } = require('node:path');
const { BIN, DIRS, exits, posixTest, project, rules, until } = require('../support/project');

const MODEL = ['--model-dir', '../model'];
const codesOf = (report) => [...report.problems, ...report.notices].map(({ code }) => code);

describe('line ends', () => {
  /** A clone with core.autocrlf, of a project that was applied and committed with LF. */
  function clone(attributes) {
    const p = project({
      'origin/.gitattributes': attributes,
      'origin/overmodel.yaml': 'modelDirs: [model]\n',
      'origin/model/a.yaml': 'v: |\n  one\n  two\n',
      'origin/_overmodel/files/a.conf': 'start\n{{v}}end\n',
    });
    p.cwd = 'origin';
    p.git('init', '-q');
    exits(0, p.run('apply'));
    p.commit();
    p.git('clone', '-q', '-c', 'core.autocrlf=true', '.', '../clone');
    p.cwd = 'clone';
    return p;
  }

  test.each([
    ['', '\r\n'],
    ['* text eol=lf', '\n'],
    ['/a.conf eol=lf', '\n'],
    ['_overmodel/** eol=lf', '\r\n'],
  ])('check, diff and apply agree in a clone with core.autocrlf and the attributes %j', (attributes, end) => {
    const p = clone(attributes);
    for (const args of [['check'], ['check', '--staged'], ['diff', '--exit-code'], ['apply'], ['diff', '--exit-code']])
      expect(exits(0, p.run(...args, '--strict'))).not.toMatch(/updated|notice/);
    expect([p.read('clone/a.conf'), p.git('status', '--short')]).toEqual([
      ['start', 'one', 'two', 'end', ''].join(end),
      '',
    ]);
  });

  test('line ends that git did not choose are mended', () => {
    const p = clone('* text eol=lf');
    p.edit('clone/a.conf', /\n/g, '\r\n');
    expect(exits(0, p.run('apply'))).toContain('updated  a.conf');
    expect(p.read('clone/a.conf')).toBe('start\none\ntwo\nend\n');
  });
});

describe('a symlink that git has checked out as text', () => {
  /** `links` are the paths that they lead to, by their own. */
  function withTextLinks(links) {
    const p = project({
      'model/env/live.yaml': 'v: 2\n',
      'model/a.yaml': 'v: 1\n',
      'shared/x.yaml': 'v: 3\n',
      'config/files/a.conf': '{{v}}\n',
      ...links,
    });
    p.cwd = '.';
    p.git('init', '-q');
    p.git('config', 'core.symlinks', 'false');
    for (const path of Object.keys(links))
      p.git('update-index', '--add', '--cacheinfo', `120000,${p.git('hash-object', '-w', path).trim()},${path}`);
    p.cwd = 'app';
    return p;
  }

  test('is followed to a template or a layer, also by an edit', () => {
    const p = withTextLinks({ 'config/files/b.conf': 'a.conf', 'model/env/staging.yaml': 'live.yaml' });
    expect(exits(0, p.apply('--strict', ...rules('env=staging')))).not.toContain('notice');
    expect(p.read('app/b.conf')).toBe('2\n');
    exits(0, p.run('set', 'v=5', ...MODEL, ...rules('env=staging')));
    p.write({ 'app/b.conf': '2\nmore\n' });
    exits(0, p.run('set', 'v=2', ...MODEL, ...rules('env=live')));
    exits(0, p.with('adopt', 'b.conf', ...rules('env=staging')));
    expect([p.read('model/env/staging.yaml'), p.read('config/files/b.conf')]).toEqual(['live.yaml', 'a.conf']);
    expect(p.read('config/files/a.conf')).toBe('{{v}}\nmore\n');
  });

  test('is not written over as a target', () => {
    const p = withTextLinks({ 'app/a.conf': 'real.conf' });
    expect(exits(254, p.apply('--accept-all'))).toContain('core.symlinks');
    expect(p.read('app/a.conf')).toBe('real.conf');
  });

  test('is an error where it stands for a folder', () => {
    const p = withTextLinks({ 'model/env/staging': '../../shared' });
    expect(exits(254, p.apply(...rules('env=staging')))).toMatch(/model\/env\/staging: .*core\.symlinks/);
  });
});

test('a UTF-16 template keeps its encoding, and a PowerShell script without a byte-order mark is told about', () => {
  const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const p = project({
    'model/a.yaml': 'v: café 😀\nplain: cafe\n',
    'config/files/little.ps1': wide('$a = "{{v}}"\r\n'),
    'config/files/big.xml': wide('<a>{{v}}</a>\r\n').swap16(),
    'config/files/marked.ps1': '\ufeff$a = "{{v}}"\r\n',
    'config/files/seven.ps1': '#Requires -Version 7\n$a = "{{v}}"\n',
    'config/files/ascii.ps1': '$a = "{{plain}}" # é\r\n',
    'config/files/bare.ps1': '$a = "{{v}}"\r\n',
  });
  expect(p.json('apply').notices).toMatchObject([{ code: 'missing-bom', file: '../config/files/bare.ps1' }]);
  expect(p.read('app/little.ps1', null)).toEqual(wide('$a = "café 😀"\r\n'));
  expect(p.read('app/big.xml', null)).toEqual(wide('<a>café 😀</a>\r\n').swap16());
});

test('what a file manager leaves behind is no layer and no template', () => {
  const names = [
    'desktop.ini',
    'Desktop.ini',
    'Thumbs.db',
    '._a.yaml',
    '__MACOSX/a.yaml',
    'a.yaml\uf03aZone.Identifier',
  ];
  if (process.platform !== 'win32') names.push('Icon\r', 'a.yaml:Zone.Identifier');
  const litter = names.flatMap((name) =>
    ['model', 'model/env', 'config/files'].map((dir) => [`${dir}/${name}`, '[a]\nb={{c}}\n']),
  );
  const p = project({ 'model/a.yaml': 'v: 1\n', 'config/files/a.conf': '{{v}}', ...Object.fromEntries(litter) });
  expect(p.json('apply', '--strict')).toMatchObject({ ok: true, notices: [], targets: [{ path: 'a.conf' }] });
  expect(JSON.parse(p.run('export', '--format', 'json', ...MODEL).stdout)).toEqual({ v: 1 });
  expect(p.json('validate', '--model-dir', '../model/env/{x}.ini').combinations).toBe(1);
});

test('a name that starts with a dot is a name', () => {
  const p = project({
    'model/a.properties': '.level=INFO\n.cache.size=2\n',
    'model/b.yaml': '.defaults: {retry: 2}\n',
  });
  expect(JSON.parse(exits(0, p.run('export', '--format', 'json', ...MODEL)))).toEqual({
    '.level': 'INFO',
    '.cache': { size: 2 },
    '.defaults': { retry: 2 },
  });
  exits(0, p.run('set', '.level=FINE', '.defaults.retry=3', ...MODEL));
  expect([p.read('model/a.properties'), p.read('model/b.yaml')]).toEqual([
    '.level=FINE\n.cache.size=2\n',
    '.defaults: {retry: 3}\n',
  ]);
});

test('a name that is stored decomposed is the composed one', () => {
  const [composed, decomposed] = ['caf\u00e9', 'cafe\u0301'];
  const p = project({
    [`model/site/${decomposed}.yaml`]: 'v: 1\n',
    [`config/files/${composed}.conf`]: `{{> ${composed}}}\n`,
    [`config/partials/${decomposed}.txt`]: '{{v}}',
    'config/files.yaml': `${composed}.*: {format: text}\n`,
  });
  const flags = ['--strict', ...rules(`site=${composed}`)];
  exits(0, p.apply(...flags));
  for (const dir of ['app', 'config/files'])
    fs.renameSync(p.path(`${dir}/${composed}.conf`), p.path(`${dir}/${decomposed}.conf`));
  p.write({ [`app/${decomposed}.conf`]: 'mine\n' });
  expect(codesOf(p.json('apply', ...flags))).toEqual(['drift']);
  expect(p.json('apply', ...flags, '--prune', '--accept', `${composed}.conf`).targets).toMatchObject([
    { action: 'update' },
  ]);
  expect(p.read(`app/${decomposed}.conf`)).toBe('1');
  exits(0, p.run('check'));
});

posixTest('a path through a symlink, as /tmp is on macOS, names the same file', () => {
  const p = project({ 'model/a.yaml': 'v: 1\n', 'config/files/a.conf': '{{v}}\n' });
  fs.symlinkSync('.', p.path('link'));
  exits(0, p.apply());
  p.write({ 'app/a.conf': '1\nmine\n' });
  exits(0, p.apply('--accept', p.path('link/app/a.conf')));
  p.write({ 'app/a.conf': '1\nours\n' });
  exits(0, p.with('adopt', p.path('link/app/a.conf')));
  exits(0, p.run('set', 'v=2', ...MODEL, '--file', p.path('link/model/a.yaml')));
  expect(exits(0, p.with('render', p.path('link/app/a.conf')))).toBe('2\nours\n');
});

test.each(['db:5432', 'aux', 'a*b'])('set and import make a layer for host=%s that Windows can hold', (host) => {
  const p = project({
    'model/a.yaml': 'v: 1\n',
    'model/host/web.yaml': 'v: 0\n',
    'one.json': '{"port": 1}\n',
    'two.json': '{"port": 2}\n',
  });
  const get = (name, value) => p.run('get', name, ...MODEL, ...rules(`host=${value}`)).stdout;
  for (const value of [2, 3]) exits(0, p.run('set', `v=${value}`, ...MODEL, ...rules(`host=${host}`)));
  expect([get('v', host), get('v', 'web'), p.run('get', 'v', ...MODEL).stdout]).toEqual(['3\n', '0\n', '1\n']);
  exits(0, p.with('import', 'a.json', '--copy', 'host=web:../one.json', '--copy', 'host=nul:../two.json'));
  expect(get('port', 'nul')).toBe('2\n');
  expect(Object.keys(p.tree('model')).filter((path) => !/^(a|host\/web|host-[\w%]+)\.yaml$/.test(path))).toEqual([]);
});

posixTest('a repository cannot supply git through a relative folder of the PATH', () => {
  const p = project({ 'config/files/a.txt': 'a', 'app/git': '#!/bin/sh\n: > supplied\n' });
  fs.chmodSync(p.path('app/git'), 0o755);
  p.git('init', '-q');
  p.env.PATH = `.${delimiter}${p.env.PATH}`;
  expect(p.json('apply')).toMatchObject({ applied: true, notices: [] });
  expect(p.exists('app/supplied')).toBe(false);
});

test("a living holder's lock is not taken over, however old it is and with no /proc; a dead one's is", async () => {
  const wait = "fs.writeFileSync('running', ''); setInterval(() => fs.existsSync('go') && process.exit(), 20)";
  const p = project({
    'config/files/a.txt': 'a',
    'config/files.yaml': JSON.stringify({ 'a.txt': { after: [process.execPath, '-e', wait] } }),
  });
  const start = (...flags) =>
    p.start(['apply', ...DIRS, '--allow-commands'], ['-r', require.resolve('../support/no-proc'), ...flags]);
  const holder = start();
  await until(() => p.exists('app/running'));
  const rival = start('-r', require.resolve('../support/an-hour-later'));
  try {
    await until(() => rival.output.includes('Waiting') || rival.child.exitCode !== null);
    expect(rival.output).toContain('Waiting');
    holder.child.kill('SIGKILL');
  } finally {
    p.write({ 'app/go': '' });
  }
  exits(0, await rival.ended);
});

posixTest("without /proc, a claim is taken over if a younger process has its owner's id", () => {
  const p = project({ 'config/files/a.txt': 'a' });
  const machine = require('node:crypto').hash('sha256', require('node:os').hostname()).slice(0, 12);
  const claim = `app/.overmodel/lock.${machine}.${process.pid}.0.x`;
  p.write({ [claim]: '' });
  fs.utimesSync(p.path(claim), 1, 1);
  const run = p.exec(process.execPath, ['-r', require.resolve('../support/no-proc'), BIN, 'apply', ...DIRS]);
  expect(exits(0, run)).not.toContain('Waiting');
  expect(p.exists(claim)).toBe(false);
});
