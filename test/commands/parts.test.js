const { cpSync } = require('node:fs');
const { join } = require('node:path');
const { owning } = require('../support/owning');
const { exits, project, ROOT } = require('../support/project');

test.each([
  [
    'a.json',
    '{"a": {"b": {{v}}, "l": [\n  1\n]}}',
    '{\n\t"z": 1.10 // mine\n}',
    '{\n\t"z": 1.10, // mine\n\t"a": {\n\t\t"b": 9,\n\t\t"l": [\n\t\t\t1\n\t\t]\n\t}\n}',
  ],
  [
    'a.yaml',
    'a:\n  b: {{v}}\n',
    'd: &d\n    b: 1\na:\n    <<: *d\nr: !Ref x\n',
    'd: &d\n    b: 1\na:\n    <<: *d\n    b: 9\nr: !Ref x\n',
  ],
  ['c.yaml', 'a:\n  q: {{v}}\n', 'a:\r\n  z: |+\r\n    t\r\n\r\nb: 1', 'a:\r\n  q: 9\r\n  z: |+\r\n    t\r\n\r\nb: 1'],
  ['b.yaml', 'a: {{v}}\n', 'd: &d 1\na: *d # mine\n', 'd: &d 1\na: 9 # mine\n'],
  ['a.toml', '[a]\nb = {{v}}\n[n]\nc = 1\n', 'a.x = 1\n[z]\n', 'a.x = 1\na.b = 9\n[z]\n\n[n]\nc = 1\n'],
  ['.env', 'export A={{v}}\nB=x\n', 'B= # mine\r\nC=1\r\n', 'B=x # mine\r\nC=1\r\nexport A=9\r\n'],
  [
    'my.ini',
    '[d]\nport={{v}}\nfast\n',
    '[d]\nport = 1 ; mine\n\n[c]\n!include x\n',
    '[d]\nport = 9 ; mine\nfast\n\n[c]\n!include x\n',
  ],
])('%s gets its keys, and keeps the rest', (name, fragment, before, after) => {
  const p = owning('keys', name, fragment, before);
  exits(0, p.apply());
  expect(p.read(`app/${name}`)).toBe(after);
  exits(0, p.with('diff', '--exit-code', '--strict'));
  exits(0, p.run('check'));
});

test.each([
  ['keys', 'a.yaml', 'a: {{v}}\n', 'x: 1\na: &a 1\nb: *a\n', 2],
  ['keys', 'a.json', '{"a": {"b": {{v}}}}', '{\n"a": 5}', 2],
  ['keys', 'a.json', '{"a": {{v}}}', '{\n"a": {"mine": 1}}', 2],
  ['keys', 'a.toml', 'a = {{v}}', 'a = 1\n\n= 2', 3],
  ['block', 'hosts', '{{v}}', 'x\n# BEGIN overmodel config\ny\n', 2],
])('%s in %s is refused, with the line, where it cannot be done exactly', (own, name, fragment, before, line) => {
  const p = owning(own, name, fragment, before);
  expect(p.json('apply', '--accept-all').problems).toContainEqual(
    expect.objectContaining({ code: 'bad-part', file: name, line }),
  );
  expect(p.tree()).toEqual({ [name]: before });
});

test('drift is judged on the owned values, names the key, and shows nothing else', () => {
  const p = owning(
    'keys',
    'a.json',
    '{"n": {{v}}, "pw": "{{password}}", "gone": 1.50}',
    '{"mine": "Fig9"}',
    'v: 1\npassword: Kiwi-1x',
  );
  p.git('init', '-q');
  exits(0, p.apply('--strict'));
  p.write({ 'app/a.json': JSON.stringify({ more: 1, ...JSON.parse(p.read('app/a.json')) }, null, 4) });
  p.commit();
  for (const flags of [[], ['--staged']]) exits(0, p.with('check', ...flags));
  p.write({ 'app/a.json': '{"mine": "Fig9", "n": 2, "pw": "Mango-2x"}' });
  for (const run of [p.apply(), p.run('check'), p.with('diff')]) {
    expect(exits(254, run)).toMatch(/applied, at .*gone/);
    expect(run.output).not.toMatch(/Fig9|Kiwi|Mango/);
  }
  expect(p.with('diff').stdout).toContain('-n: 2\n+n: 1\n-pw: ********\n+pw: ********\n+gone: 1.50\n');
  const [{ backup }] = p.json('apply', '--accept', 'a.json').targets;
  expect(p.read(`app/${backup}`)).toContain('Mango-2x');
  expect(p.read('app/a.json')).toBe('{"mine": "Fig9", "n": 1, "pw": "Kiwi-1x", "gone": 1.50}');
});

test('a key or a block that leaves its template stays until --prune, and the record is format 1 again', () => {
  const p = owning('keys', 'a.yaml', 'a:\n  b: {{v}}\nc: 1\n', 'mine: 1\n');
  p.write({
    'config/files.yaml': 'a.yaml: {own: keys}\nb.xml: {own: block}',
    'config/files/b.xml': '<a/><a>{{v}}</a>',
  });
  p.write({ 'app/b.xml': '<r>\n<!-- BEGIN overmodel config -->\n<!-- END overmodel config -->\n</r>\n' });
  exits(0, p.apply());
  expect(p.read('app/b.xml')).toContain('-->\n<a/><a>9</a>\n<!--');
  p.write({ 'config/files/a.yaml': 'c: 1\n', 'config/files.yaml': 'a.yaml: {own: keys}' });
  p.remove('config/files/b.xml');
  expect(exits(0, p.apply())).toMatch(/kept +a\.b in a\.yaml[^]*kept +the block config in b\.xml/);
  exits(0, p.apply('--prune'));
  expect([p.read('app/a.yaml'), p.read('app/b.xml')]).toEqual(['mine: 1\nc: 1\n', '<r>\n</r>\n']);
  p.remove('config/files.yaml');
  exits(0, p.apply('--prune'));
  expect(p.read('app/.overmodel/record.jsonl') + p.read('app/.overmodel/local.json')).not.toContain('"version":2');
});

test('a file that was owned whole is not pruned when only its keys are', () => {
  const p = owning('file', 'a.json', '{"a": {{v}}, "b": 1}');
  exits(0, p.apply());
  p.write({ 'config/files.yaml': 'a.json: {own: keys}', 'config/files/a.json': '{"a": {{v}}}' });
  exits(0, p.apply('--prune', '--strict'));
  expect(p.read('app/a.json')).toBe('{"a": 9, "b": 1}');
});

test.each([
  ['keys', 'a.properties'],
  ['block', 'hosts'],
])('two config dirs own different %s of one file, apart or as apps', (own, name) => {
  const p = owning(own, name, 'one={{v}}\n');
  p.write({ 'other/files.yaml': p.read('config/files.yaml'), [`other/files/${name}`]: 'two={{v}}\n' });
  for (const dir of ['config', 'other', 'config'])
    exits(0, p.run('apply', '--model-dir', '../model', '--config-dir', `../${dir}`, '--strict', '--prune'));
  p.write({
    'app/overmodel.yaml': 'modelDirs: [../model]\napps: {a: {configDir: ../config}, b: {configDir: ../other}}',
  });
  exits(0, p.run('apply', '--set', 'v=3', '--strict'));
  expect(p.read(`app/${name}`).match(/^\w+=.*/gm)).toEqual(['one=3', 'two=3']);
  exits(1, p.run('check'));
  exits(0, p.run('validate', '--strict'));
});

test('verify sees the whole file, and adopt takes a fixed value and reports a variable', () => {
  const verify = [process.execPath, '-e', 'process.exit(require(process.argv[1]).mine)', '{file}'];
  const p = owning({ own: 'keys', verify }, 'a.json', '{"a": {{v}}, "b": 1}', '{"mine": 1}');
  exits(254, p.apply('--allow-commands'));
  p.write({ 'app/a.json': '{"mine": 0}' });
  exits(0, p.apply('--allow-commands'));
  p.write({ 'app/a.json': '{"mine": 0, "b": 2,\n"a": 9}' });
  exits(0, p.with('adopt', 'a.json'));
  expect(p.read('config/files/a.json')).toBe('{"a": {{v}}, "b": 2}');
  exits(0, p.run('check'));
  p.edit('app/a.json', '9', '7');
  expect(exits(254, p.with('adopt', 'a.json'))).toContain('The value of v was edited to 7');
});

test('a record of format 2 opens', () => {
  const p = project();
  cpSync(join(ROOT, 'test/fixtures/record-v2'), p.root, { recursive: true });
  expect(p.json('check').targets.map(({ path, state }) => `${state} ${path}`)).toEqual([
    'clean hosts',
    'clean package.json',
    'clean whole.txt',
  ]);
  p.remove('app/.overmodel/local.json');
  p.edit('app/package.json', '8080', '1');
  expect(exits(254, p.run('check'))).toContain('config.port');
});

test.each([
  ['target', '[s]\nEnv=A={{v}}\n', '[s]\nEnv=B=1\nEnv=C=2\n'],
  ['fragment', '[s]\nEnv=A={{v}}\nEnv=B=1\n', '[s]\nx=1\n'],
])('an INI key that the %s repeats is refused, since its lines may add up', (_where, fragment, before) => {
  const p = owning('keys', 'a.ini', fragment, before);
  expect(exits(254, p.with('apply', '--accept', 'a.ini'))).toContain('repeats s.Env');
  expect(p.read('app/a.ini')).toBe(before);
});
