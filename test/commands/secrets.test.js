const { COMMAND, DIRS, exits, project, rules, until } = require('../support/project');
const { keyPair } = require('../support/sops');

/** Whether a secret's telling part is in the text, as it is or encoded. */
function shows(text, word) {
  const decoded = (text.match(/[A-Za-z\d+/]{12,}/g) ?? []).map((run) => Buffer.from(run, 'base64').toString());
  return [text, ...decoded].some((one) => one.toLowerCase().includes(word));
}

test('no command shows a secret, planted, rotated, edited or in a broken file', async () => {
  const secrets = (word) => ({
    'model/secrets.yaml': `word: '${word}"a'\npem: "-----\\n${word}1\\n${word}2\\n-----"\ncount: {value: 1, _metadata: {type: integer}}\n`,
    'model/environment/live.properties': `db.password=${word}&é live\nname=live\napi.token=${word}name\n`,
  });
  const p = project({
    ...secrets('kiwi'),
    'model/base.yaml':
      'name: base\ndb: {password: kiwi-base, url: "pg://u:{{urlencode db.password}}@h"}\napi.token: kiwi-name',
    'model/environment/test.yaml': 'name: test',
    'config/files/a.json': '{\n  "word": "{{word}}",\n  "url": "{{db.url}}",\n  "size": 1\n}\n',
    'config/files/a.yaml': 'size: 1\npem: |\n  {{pem}}\nall: {{db}}\nb: {{base64 word}}\n',
    'config/files/a.properties': 'size=1\npassword={{db.password}}\nloud={{upper word}}\n',
    'config/files/bare.txt': 'size 1\n{{word}}\n',
    'config/files/{{api.token}}.txt': 'size 1\n',
  });
  const live = rules('environment=live');
  const commands = [
    ['check', '--record-only'],
    ['check'],
    ['check', '--staged'],
    ['diff', ...live, '--prune'],
    ['apply', ...live],
    ['apply', '--dry-run', '--accept-all'],
    ['adopt', 'a.json'],
    ['get', 'db'],
    ['explain', 'db.url', ...live],
    ['explain', 'pem'],
    ['export'],
    ['export', '--omit-secrets', '--format', 'env'],
    ['types'],
    ['docs'],
    ['docs', '--format', 'env'],
    ['validate'],
    ['compare', '--from', 'live', '--to', 'test'],
    ['impact', '--since', 'HEAD', '--format', 'markdown'],
  ];
  async function expectNoSecret() {
    const lines = commands.flatMap(([name, ...args]) => [
      [name, ...DIRS, ...args],
      [name, ...DIRS, ...args, '--json'],
    ]);
    const watching = p.start(['watch', ...DIRS]);
    await until(() => watching.output.includes('Watching'));
    watching.child.kill();
    const runs = [
      watching,
      ...[...lines, ['run', ...DIRS, '--', process.execPath, '-e', '']].map((args) => p.start(args)),
    ];
    const ended = await Promise.all(runs.map((run) => run.ended));
    for (const { output, status } of ended) {
      const all = output + p.read('app/.overmodel/record.jsonl');
      if (shows(all, 'kiwi') || shows(all, 'mango')) throw new Error(`A secret shows in:\n${all}`);
      // A command that was refused as it was typed, or that crashed, has shown nothing and proved nothing.
      expect({ output, ran: [0, 1, 254].includes(status) && !output.includes('could not go on') }).toEqual({
        output,
        ran: true,
      });
    }
    return ended.filter(({ output }) => output.includes('********')).length;
  }

  p.git('init', '-q', '..');
  exits(0, p.apply(...live));
  expect(shows(p.read('app/a.yaml'), 'kiwi')).toBe(true);
  p.commit();
  p.write(secrets('mango'));
  for (const name of ['a.json', 'a.yaml', 'a.properties', 'bare.txt', 'kiwiname.txt'])
    p.edit(`app/${name}`, /(size"?[:= ]+)1/, '$122');
  p.git('add', '-u', '.');
  expect(exits(254, p.apply(...live)).match(/^ {2}-.*size.*22/gm)).toHaveLength(4);
  expect(await expectNoSecret()).toBeGreaterThan(20);

  p.remove('app/.overmodel/local.json');
  p.edit('config/files/a.properties', 'password=', 'renamed.');
  p.write({
    'model/environment/test.yaml': 'count: mango\nword: "mango\nx: [',
    'model/environment/live/more.json': '{"count": "mango", "db.password": "<<mango.x>>"}',
  });
  expect(await expectNoSecret()).toBeGreaterThan(3);
});

describe('an old secret on disk', () => {
  function diffAfter(template, edit, change = {}) {
    const p = project({ 'model/a.yaml': 'password: old-kiwi\ntls: yes', 'config/files/a.conf': template });
    exits(0, p.apply());
    p.write({ 'model/a.yaml': 'password: new-mango\ntls: yes', 'app/a.conf': edit(p.read('app/a.conf')), ...change });
    const output = exits(254, p.apply());
    expect(output).not.toMatch(/kiwi|mango/);
    return output;
  }
  const TEMPLATE = 'a 1\npass {{password}};\nb 2\nc 3\nd 4\n';

  test('is masked, and the lines beside it are shown', () => {
    expect(diffAfter(TEMPLATE, (text) => text.replace('b 2', 'gzip on\nb 22'))).toContain(
      '-pass ********;\n  -gzip on\n  -b 22\n  +pass ********;',
    );
  });

  test.each([
    ['its line is renamed', (text) => text.replace('pass ', 'key = ')],
    ['its line is commented out', (text) => text.replace('pass', '# pass')],
    ['its line is moved and renamed', (text) => `${text.replace(/pass.*\n/, '')}key old-kiwi\n`],
    ['it is copied', (text) => `${text}copy old-kiwi\n`],
    ['it is wrapped', (text) => text.replace('pass ', 'pass\n    ')],
  ])('is masked when %s', (_how, edit) => {
    expect(diffAfter(TEMPLATE, edit)).toContain('********');
  });

  test('is masked when other values on its line changed too', () => {
    const template = 'sql -h {{tls}} ping\nsql -h {{tls}} -p{{password}} app\n';
    expect(diffAfter(template, (text) => `${text}x\n`, { 'model/a.yaml': 'password: new-mango\ntls: no' })).toContain(
      '-sql -h yes ping\n  -********\n  -x',
    );
  });

  test('is masked when the template, or the branch taken, no longer holds it', () => {
    diffAfter(TEMPLATE, (text) => `${text}e 5\n`, { 'config/files/a.conf': 'a 1\n' });
    diffAfter(`{{#if tls}}${TEMPLATE}{{/if}}`, (text) => `${text}e 5\n`, {
      'model/a.yaml': 'password: new-mango\ntls: no',
    });
  });
});

test('the output of verify and of a failed command is masked', () => {
  const node = (script, ...args) => JSON.stringify([process.execPath, '-e', script, ...args]);
  const p = project({
    'model/a.yaml': 'password: "old kiwi"',
    'config/files/a.json': '["{{password}}"]',
    'config/files.yaml': `a.json: {verify: ${node('console.log("bad word", fs.readFileSync(process.argv[1], "utf8").split(" ")[1]); process.exit(1)', '{file}')}}`,
  });
  expect(exits(254, p.apply('--allow-commands'))).toContain('bad word ********');
  p.write({
    'model/a.yaml': `password: {_metadata: {command: ${node('console.error("ki" + "wi"); process.exit(1)')}}}`,
  });
  expect(exits(254, p.apply('--allow-commands'))).not.toContain('kiwi');
});

test('an encrypted value needs its key only when it is used', () => {
  const [{ identity, recipient }, { identity: stranger }] = [keyPair(), keyPair()];
  const p = project({ 'key.txt': `# created today\n${identity}\n`, 'config/files/a': '{{plain}}' });
  const armored = exits(
    0,
    p.exec(COMMAND, ['encrypt', '--recipient', recipient], {
      input: '{{kiwi}}\n',
    }),
  );
  p.write({
    'model/a.yaml': `plain: 1\nv: |\n${armored.replace(/^/gm, '  ')}`,
    'model/b.properties': `w=${armored.replaceAll('\n', '')}`,
  });
  exits(0, p.apply());
  p.write({ 'config/files/a': '{{v}} {{w}}' });
  expect(p.json('apply').problems).toMatchObject([{ code: 'no-key', variable: 'v', line: 2 }, { variable: 'w' }]);
  exits(0, p.with('validate', '--fake-secrets'));
  p.env.OVERMODEL_AGE_KEY = stranger;
  expect(p.json('apply').problems[0]).toMatchObject({ code: 'wrong-key', variable: 'v' });
  exits(0, p.apply('--identity', '../key.txt'));
  expect(p.read('app/a')).toBe('{{kiwi}} {{kiwi}}');
  expect(exits(253, p.run('encrypt', '--recipient', identity))).not.toContain(identity);
});

test('a secret that only other rules write is masked in a checkout that did not write it', () => {
  const p = project({
    'model/a.yaml': 'dsn: none',
    'model/e/live.yaml': 'dsn: "u:{{password}}"\npassword: old-kiwi',
    'config/files/a': 'dsn={{dsn}}\n',
  });
  exits(0, p.apply(...rules('e=live')));
  p.remove('app/.overmodel');
  p.edit('model/e/live.yaml', 'old-kiwi', 'new-mango');
  expect(exits(0, p.with('diff'))).toContain('-dsn=********\n+dsn=********');
});

test('the switches and ordinary words of a secrets file mask nothing else', () => {
  const p = project({
    'model/secrets.yaml': 'ssl: true\npassword: postgres',
    'model/a.yaml': 'image: postgres',
    'config/files/a': 'p {{password}}\ni {{image}}\n',
  });
  exits(0, p.apply());
  p.edit('app/a', /$/, 'cache true\n');
  expect(exits(254, p.apply())).toContain('   p ********\n   i postgres\n  -cache true');
});

test('export prints no stand-in, and no override of a secret list', () => {
  const p = project({
    'model/secrets.yaml': 'keys: [a]',
    'model/z.yaml': 'keys: [kiwi]\ntoken: {_metadata: {file: gone}}',
  });
  expect(JSON.parse(exits(0, p.with('export', '--omit-secrets')))).toEqual({});
  p.write({ 'model/id.yaml': 'id: {value: "id-{{token}}", _metadata: {secret: false}}' });
  expect(exits(254, p.with('export', '--omit-secrets'))).not.toContain('fake');
});

test('a password that was commented out by hand is masked in the diff', () => {
  const p = project({ 'model/a.yaml': 'n: 1', 'config/files/a.conf': 'n={{n}}\n' });
  exits(0, p.apply());
  p.write({ 'app/a.conf': 'n=1\n# password=Quince-41x\n' });
  const output = exits(254, p.apply());
  expect(output).toContain('# password=********');
  expect(output).not.toContain('Quince');
});

test('an edited line with several secrets is masked whole, and does not seem to have lost any', () => {
  const p = project({
    'model/a.yaml': 'password: Quince-41x\ntoken: Medlar-52y',
    'config/files/a.json': '{"p": "{{password}}", "t": "{{token}}"}\n',
  });
  exits(0, p.apply());
  p.edit('app/a.json', 'Quince', 'Damson');
  const output = exits(254, p.apply());
  expect(output).toMatch(/^ +-\*{8}$/m);
  expect(output).not.toMatch(/Quince|Medlar|Damson/);
});

test('explain says when a path is what makes a value secret', () => {
  const p = project({ 'model/secret-santa.yaml': 'who: Ida' });
  expect(exits(0, p.with('explain', 'who'))).toContain('All of ../model/secret-santa.yaml is secret');
});
