const { parseAllDocuments } = require('yaml');
const { COMMAND, DIRS, exits, inFolder, posixTest, project, rules } = require('../support/project');

const MODEL = { 'model/a.yaml': 'v: "a: b"\npassword: Plum7-otter\nsalt: Kx81mQp2Zr7Lw4Vb\nblank:' };
const withTemplates = (files) => project({ ...MODEL, ...inFolder('config/files', files) });
const feed = (t, input, ...args) => t.exec(COMMAND, ['render', '-', ...DIRS, ...args], { input });

test('several YAML targets are one stream with a document for each, and nothing is written', () => {
  const t = withTemplates({
    'a.yaml': 'a: {{v}}',
    'b.yml': '# about b\r\n---\r\nb: 1\r\n---\r\nc: 1\r\n',
    'c.yaml': '\ufeffd: |\n  text\n',
    'd.yaml': '%YAML 1.2\n---\ne: 1\n',
    'e.json': '{"f": "{{v}}"}',
  });
  Object.assign(t.env, {
    XDG_CACHE_HOME: t.path('cache'),
    NODE_OPTIONS: '--max-old-space-size=999',
    GITHUB_ACTIONS: 'true',
  });
  const before = t.tree('.');
  const run = t.with('render');
  exits(0, run);
  const documents = parseAllDocuments(run.stdout).map((document) => document.toJS());
  expect(documents).toEqual([{ a: 'a: b' }, { b: 1 }, { c: 1 }, { d: 'text\n' }, { e: 1 }, { f: 'a: b' }]);
  expect(t.tree('.')).toEqual(before);
});

test('one target is just the bytes that apply writes, whatever is wrong with the others', () => {
  const bytes = Buffer.from([0, 255, 1, 13, 10]);
  const t = withTemplates({ 'a.bin': bytes, 'b.txt': '{{blank}}', 'c.txt': '{{password}}' });
  const run = t.exec(COMMAND, ['render', 'a.bin', ...DIRS], { encoding: 'buffer' });
  expect([run.status, run.stdout]).toEqual([0, bytes]);
  expect(t.json('render', 'a.bin').targets).toEqual([
    { path: 'a.bin', template: '../config/files/a.bin', base64: 'AP8BDQo=' },
  ]);
  expect(t.with('render', '*.bin', 'b.txt')).toMatchObject({ status: 254, stdout: '' });
});

test('targets are named as apply shows them, or by a glob, and come in that order', () => {
  const t = project({
    ...MODEL,
    'overmodel.yaml':
      "modelDirs: [model]\napps: {web: {configDir: config, targetDir: 'out/{{@rules.e}}', matrix: {e: [dev, live]}}}",
    'config/files/a.txt': '{{@rules.e}}',
  });
  t.cwd = '.';
  expect(exits(0, t.run('render', 'out/live/a.txt', 'out/*/a.txt'))).toBe('live\ndev\n');
  expect(exits(0, t.run('render', ...rules('e=live')))).toBe('live');
  expect(exits(254, t.run('render', 'out/lvie/a.txt'))).toContain('Did you mean out/live/a.txt?');
});

test('secrets are treated as get treats them', () => {
  const t = withTemplates({ 'a.txt': '{{base64 password}}', 'b.txt': '{{salt}}' });
  expect(exits(254, t.with('render', '--json'))).toMatch(/a.txt holds a secret[^]*--show-secrets[^]*"targets": \[\]/);
  expect(exits(254, feed(t, '{{password}}'))).not.toContain('Plum7');
  expect(exits(0, feed(t, '{{password}}', '--show-secrets'))).toBe('Plum7-otter');
  expect(t.with('render', 'b.txt')).toMatchObject({
    status: 0,
    stdout: 'Kx81mQp2Zr7Lw4Vb',
    stderr: expect.stringContaining('looks like a secret'),
  });
});

test('a template from standard input has the format of the flag, and the partials of the app', () => {
  const t = withTemplates({});
  t.write({ 'config/partials/row.txt': 'k: {{v}}' });
  expect(exits(0, feed(t, '{{> row}}\n', '--format', 'yaml'))).toBe('k: "a: b"');
  expect(exits(254, feed(t, '\n{{w}}'))).toContain('(standard input):2:1: w is not defined');
});

posixTest('a reader that goes away is no error', () => {
  const t = withTemplates({ 'a.txt': '{{v}}\n'.repeat(100_000) });
  const run = t.exec('sh', ['-c', '{ "$0" "$@"; echo $? >&2; } | head -c 1', ...COMMAND, 'render', ...DIRS]);
  expect([run.stdout, run.stderr]).toEqual(['a', '0\n']);
});
