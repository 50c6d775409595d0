// Two apps own a block each in one file. The second one's settings count as much as the first one's.
const { chmodSync } = require('node:fs');
const { exits, posixTest, project } = require('../support/project');

const SECRET = 'Kiwi77plum-Tart';

function sharing({ first = {}, second = {}, settings = '', files } = {}) {
  const filesYaml = (own) => JSON.stringify({ 'f.conf': { own: 'block', ...own } });
  return project({
    'app/overmodel.yaml': `modelDirs: [model]\napps: {a: {configDir: a}, b: {configDir: b}}\n${settings}`,
    'app/model/base.yaml': `port: 1\npassword: ${SECRET}\n`,
    'app/a/files/f.conf': 'port={{port}}\n',
    'app/a/files.yaml': filesYaml(first),
    'app/b/files/f.conf': 'password={{password}}\n',
    'app/b/files.yaml': filesYaml(second),
    ...files,
  });
}

const failing = [
  process.execPath,
  '-e',
  'console.log(fs.readFileSync(process.argv[1], "utf8")); process.exit(1)',
  '{file}',
];

test('the verify of the second app judges the whole file', () => {
  const p = sharing({ second: { verify: failing } });
  expect(exits(254, p.run('apply', '--allow-commands'))).toMatch(/b\/files\/f.conf: .*refused[^]*port=1/);
  expect(p.exists('app/f.conf')).toBe(false);
});

test("what the first app's verify prints hides a secret that only the second one's rules have", () => {
  const p = sharing({
    first: { verify: failing },
    files: {
      'app/overmodel.yaml': 'modelDirs: [model]\napps: {a: {configDir: a}, b: {configDir: b, matrix: {zone: [x]}}}',
      'app/model/zone/x.yaml': 'password: {_metadata: {env: OF_X}}',
    },
  });
  p.env.OF_X = 'Ab3';
  expect(exits(254, p.run('apply', '--allow-commands'))).toContain('password=********');
});

posixTest('the mode of the second app is set, and set again', () => {
  const p = sharing({ second: { mode: '0640' } });
  exits(0, p.run('apply'));
  expect(p.mode('app/f.conf')).toBe(0o640);
  exits(0, p.run('check'));
  chmodSync(p.path('app/f.conf'), 0o644);
  exits(0, p.run('apply'));
  expect(p.mode('app/f.conf')).toBe(0o640);
});

posixTest('a secret of the second app gives a new file the mode for secrets', () => {
  const p = sharing({ settings: "secrets: {mode: '0600'}" });
  exits(0, p.run('apply'));
  expect(p.mode('app/f.conf')).toBe(0o600);
});

posixTest('two different modes are refused', () => {
  const p = sharing({ first: { mode: '0644' }, second: { mode: '0600' } });
  expect(exits(254, p.run('apply'))).toContain('each ask for another mode of f.conf');
  expect(p.exists('app/f.conf')).toBe(false);
});

test('a secret of the second app that git would take gets a notice', () => {
  const p = sharing();
  p.git('init', '-q');
  expect(exits(0, p.run('apply'))).toContain('f.conf holds a secret, and git does not ignore it');
});

test('no part of an ignored file enters the committed record', () => {
  const p = sharing({ files: { 'app/.gitignore': '/f.conf', 'app/b/files/f.conf': 'other={{port}}\n' } });
  p.git('init', '-q');
  exits(0, p.run('apply'));
  expect(p.read('app/.overmodel/record.jsonl')).not.toContain('f.conf');
});
