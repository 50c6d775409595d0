const { chmodSync } = require('node:fs');
const fc = require('fast-check');
const { exits, inFolder, posixTest, project, rules } = require('../support/project');

const SHAPES = {
  marked: (s) => ({ value: s, _metadata: { secret: true } }),
  db_password: (s) => s,
  DB_PASS: (s) => s,
  url: (s) => `postgres://app:${s}@db/shop`,
  connection: (s) => `Server=h;Password=${s};`,
  pem: (s) => `-----BEGIN PRIVATE KEY-----\n${s}\n-----END PRIVATE KEY-----\n`,
  env: (s) => [{ name: 'API_TOKEN', value: s }],
  args: (s) => [`--password=${s}`],
  hook: (s) => `xoxb-${s}`,
  inside: (s) => ({ pw: s, line: `run -p ${s}` }),
  built: (s) => ({ psk: s, login: 'me/{{base64 built.psk}}' }),
};
const NAMES = Object.keys(SHAPES);
const codes = ({ problems, notices }) => [...problems, ...notices].map(({ code }) => code);

const plantings = fc.sample(
  fc.tuple(
    fc.subarray(NAMES, { minLength: 3 }),
    fc.subarray(NAMES, { minLength: 3 }),
    fc.constantFrom('json', 'yaml', 'txt'),
  ),
  Number(process.env.RUNS ?? 2),
);

test.each(plantings)(
  'no command shows a secret, with %j overridden and %j changed, in %s',
  (overridden, changed, extension) => {
    let count = 0;
    const planted = (names) => Object.fromEntries(names.map((name) => [name, SHAPES[name](`Planted${++count}Value`)]));
    const base = { ...planted(NAMES), late: 'Planted0Late', open: 'seen' };
    const tags = [...NAMES, 'late', 'open'].map((name) => `"${name}": {{json ${name}}}`);
    const p = project(
      inFolder('app', {
        'overmodel.yaml': 'modelDirs: [model]\nrules: {e: {default: dev}}',
        'model/base.json': JSON.stringify(base),
        'model/e/live.json': JSON.stringify({ ...planted(overridden), late: { _metadata: { secret: true } } }),
        [`_overmodel/files/a.${extension}`]: `{\n${tags.join(',\n')}\n}\n`,
      }),
    );
    p.git('init', '-q');
    exits(0, p.run('apply'));
    p.commit();
    p.write({
      'app/model/base.json': JSON.stringify({ ...base, ...planted(changed), late: 'Planted0Later', open: 'shown' }),
    });
    p.edit(`app/a.${extension}`, /$/, '# mine\n');
    const live = rules('e=live');
    const commands = [
      [254, 'apply'],
      [254, 'check'],
      [0, 'check', '--staged'],
      [0, 'diff', '--accept-all'],
      [0, 'diff', '--accept-all', ...live],
      [0, 'validate'],
      [0, 'compare', '--from', 'e=dev', '--to', 'e=live'],
      [254, 'adopt', `a.${extension}`],
      [254, 'export'],
      [0, 'types'],
      ...['text', 'markdown'].map((format) => [0, 'impact', '--since', 'HEAD', '--format', format]),
      ...['markdown', 'env', 'html'].map((format) => [0, 'docs', '--format', format]),
      ...['json', 'yaml', 'properties', 'env'].map((format) => [0, 'export', '--omit-secrets', '--format', format]),
      ...[...changed.slice(0, 3), 'late'].map((name) => [0, 'explain', name, ...live]),
    ];
    const outputs = commands.flatMap(([status, ...args]) =>
      [[], ['--json']].map((json) => `${args.join(' ')}\n${exits(status, p.run(...args, ...json))}`),
    );
    expect(outputs.filter((output) => /Planted|UGxhbnRl/.test(output))).toEqual([]);
    expect(outputs.filter((output) => output.includes('shown')).length).toBeGreaterThan(12);
  },
);

test('get and export print a likely secret with a notice, and it stays out of the committed record', () => {
  const p = project({ 'model/a.yaml': 'db: {pass: kiwi}', 'config/files/a.txt': '{{db.pass}}' });
  for (const args of [['get', 'db.pass'], ['export']]) {
    const { stdout, stderr, status } = p.run(...args, '--model-dir', '../model', '--strict');
    expect([status, stdout, stderr]).toEqual([
      0,
      expect.stringContaining('kiwi'),
      expect.stringContaining('looks like a secret'),
    ]);
  }
  exits(0, p.apply());
  expect(p.read('app/.overmodel/record.jsonl')).not.toContain('a.txt');
});

test('a secret that git would commit is a notice, in a target or in any staged file', () => {
  const p = project(
    inFolder('app', {
      'overmodel.yaml': "modelDirs: [model]\nsecrets: {mode: '0600'}",
      'model/a.yaml': 'token: {_metadata: {file: ../../token.txt}}',
      '_overmodel/files/a.txt': '{{token}}',
      '../token.txt': 'Plum7-otter\n',
    }),
  );
  p.git('init', '-q');
  expect(codes(JSON.parse(p.run('apply', '--json').stdout))).toEqual(['secret-in-git']);
  p.write({ 'app/.gitignore': '/a.txt', 'app/notes.md': 'Log in\nwith Plum7-otter' });
  p.git('add', '-A');
  const { notices } = JSON.parse(p.run('check', '--staged', '--json').stdout);
  expect(notices).toMatchObject([{ code: 'secret-in-git', file: 'notes.md', line: 2 }]);
  p.edit('app/overmodel.yaml', /$/, '\nnotices: {secret-in-git: error}');
  p.git('add', '-A');
  expect(exits(254, p.run('check', '--staged'))).not.toContain('Plum7');
});

posixTest('a new target with a secret is private by setting or by its template, or gets a notice', () => {
  const p = project({
    'model/a.yaml': 'token: abc',
    'config/files/a.txt': '{{token}}',
    'config/files/b.txt': '{{token}}',
  });
  chmodSync(p.path('config/files/b.txt'), 0o600);
  expect(p.json('apply').notices).toMatchObject([{ code: 'open-secret', file: 'a.txt' }]);
  p.write({
    'app/overmodel.yaml': 'secrets: {mode: "0640"}',
    'config/files/c.txt': '{{token}}',
    'config/files/d.txt': '',
  });
  expect(p.json('apply').notices).toEqual([]);
  expect(['a', 'b', 'c', 'd'].map((name) => p.mode(`app/${name}.txt`))).toEqual([0o644, 0o600, 0o640, 0o644]);
});

test('a password in an SQL statement is masked', () => {
  const statements = ["CREATE USER a IDENTIFIED BY 'Kiwi-rye'", "ALTER ROLE a WITH PASSWORD 'Kiwi-oat'"];
  const p = project({
    'model/a.json': JSON.stringify({ statements }),
    'config/files/a.sql': '{{join statements ";"}}',
  });
  const output = exits(0, p.with('diff'));
  expect(output).toContain('********');
  expect(output).not.toContain('Kiwi');
});
