const dotenv = require('dotenv');
const YAML = require('yaml');
const { readProperties } = require('../support/java-properties');
const { DIRS, exits, posixTest, project, realSystemTest, rules, until } = require('../support/project');
const { site } = require('../support/site');

const ODD = 'a "b" #c: é\\d\n{{e}}';
const MODEL = {
  'model/a.json': JSON.stringify({
    db: { port: 1, odd: { value: ODD, _metadata: { literal: true } }, hosts: ['a', '2'], unset: null },
  }),
};

test('get prints one value and nothing else', () => {
  const p = project(MODEL);
  expect(['db.odd', 'db.hosts', 'db.hosts[1]'].map((name) => exits(0, p.with('get', name)))).toEqual([
    `${ODD}\n`,
    '["a","2"]\n',
    '2\n',
  ]);
  expect(exits(254, p.with('get', 'db.prot'))).toContain('Did you mean db.port');
});

test('every export format is read back by a parser of its own', () => {
  const exported = (format) => exits(0, project(MODEL).with('export', '--format', format));
  const whole = { db: { port: 1, odd: ODD, hosts: ['a', '2'] } };
  expect([JSON.parse(exported('json')), YAML.parse(exported('yaml'))]).toEqual([whole, whole]);
  expect(readProperties(exported('properties'))).toEqual({
    'db.port': '1',
    'db.odd': ODD,
    'db.hosts[0]': 'a',
    'db.hosts[1]': '2',
  });
  expect(dotenv.parse(exported('env'))).toEqual({ DB_PORT: '1', DB_ODD: ODD, DB_HOSTS: '["a","2"]' });
});

test('get and export refuse a secret unless told what to do with it', () => {
  const p = project({ 'model/a.yaml': 'host: h\ndb: {password: kiwi}' });
  expect(exits(254, p.with('get', 'db'))).toContain('--show-secrets');
  expect(exits(254, p.with('export'))).toContain('db.password');
  expect(JSON.parse(exits(0, p.with('export', '--omit-secrets')))).toEqual({ host: 'h' });
  expect(exits(0, p.with('get', 'db.password', '--show-secrets'))).toBe('kiwi\n');
});

test('run passes the variables in and the exit code out', () => {
  const run = project(MODEL).with(
    'run',
    '--',
    process.execPath,
    '-e',
    'console.log(process.env.DB_ODD, process.argv[1]); process.exit(7)',
    '--',
    '--json',
  );
  expect(exits(7, run)).toBe(`${ODD} --json\n`);
});

realSystemTest('run says that a program is missing', () => {
  expect(exits(254, project(MODEL).with('run', '--', 'no-such-program'))).toContain('cannot be started');
});

posixTest('run passes a signal on, and dies as its program did', async () => {
  const running = project(MODEL).start([
    'run',
    ...DIRS,
    '--',
    process.execPath,
    '-e',
    'console.log("up"); setTimeout(() => {}, 60000)',
  ]);
  await until(() => running.output.includes('up'));
  running.child.kill('SIGTERM');
  expect(await running.ended).toMatchObject({ signal: 'SIGTERM' });
});

test('two variables with one environment name are an error', () => {
  const p = project({ 'model/a.properties': 'a.b=1\na_b=2' });
  for (const args of [
    ['run', '--', 'true'],
    ['export', '--format', 'env'],
    ['docs', '--format', 'env'],
  ])
    expect(exits(254, p.with(...args))).toMatch(/a\.b and a_b.*A_B/);
});

test('explain gives the layers, references, templates and other values', () => {
  const p = site({ 'model/url.yaml': 'url: "{{host}}:{{port}}"', 'config/files/u.txt': '\n{{url}}' });
  expect(p.json('explain', 'port', ...rules('environment=staging'))).toMatchObject({
    value: '81',
    layers: [
      { file: '../model/base.yaml', line: 2, value: '80', won: false },
      { file: '../model/environment/staging.yaml', line: 1, won: true },
    ],
    templates: [
      { file: '../config/files/etc/a.conf', line: 5 },
      { file: '../config/files/u.txt', line: 2, through: 'url' },
    ],
    otherValues: [
      { rules: [], value: '80' },
      { rules: ['environment=production'], value: '80' },
    ],
  });
  expect(p.json('explain', 'url').references).toMatchObject([
    { name: 'host', value: 'base', line: 1 },
    { name: 'port' },
  ]);
});

test('docs is a table that no value can break', () => {
  const p = site({ 'model/more.yaml': 'odd: {value: "a|b\\n<i>", _metadata: {description: "x | *y*", type: string}}' });
  const lines = exits(0, p.with('docs')).trimEnd().split('\n');
  expect(lines[0]).toBe('| variable | description | type | default | environment=production | environment=staging |');
  expect(lines).toContain('| `port` |  |  | `80` | `80` | `81` |');
  expect(lines.map((line) => line.split('|').length)).toEqual([8, 8, 8, 8, 8]);
  expect(lines.join()).not.toContain('<i>');
});

test('get does not run the command of another, required variable', () => {
  const command = JSON.stringify([process.execPath, '-e', 'fs.writeFileSync("ran", ""); console.log(2)']);
  const p = project({ 'model/a.yaml': `a: 1\nb: {_metadata: {required: true, command: ${command}}}` });
  expect(exits(0, p.with('get', 'a', '--allow-commands'))).toBe('1\n');
  expect(p.exists('model/ran')).toBe(false);
  expect(exits(0, p.with('get', 'b', '--allow-commands'))).toBe('2\n');
  expect(p.exists('model/ran')).toBe(true);
});
