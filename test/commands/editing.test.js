const { COMMAND, exits, inFolder, project, rules } = require('../support/project');
const { keyPair, sopsWriter } = require('../support/sops');

const [ana, ben] = [keyPair(), keyPair()];

function team(files) {
  const p = project({ ana: ana.identity, ben: ben.identity, ...inFolder('app', files) });
  p.allow = (all, live) =>
    p.write({
      'app/overmodel.yaml': `modelDirs: [model]\nsecrets: {recipients: [{keys: [${all.recipient}]}, {rules: {e: live}, keys: [${live.recipient}]}]}`,
    });
  p.get = (who, ...args) => p.run('get', ...args, '--show-secrets', '--identity', `../${who}`);
  p.allow(ana, ben);
  return p;
}

test.each(['live.yaml', 'live.json', 'live.properties'])(
  "a secret in %s is set for its layer's recipients, never shown, and follows rekey",
  (file) => {
    const p = team({ 'model/a.yaml': '# mine\nlogin:\n', [`model/e/${file}`]: '' });

    const live = rules('e=live');
    const output = exits(0, p.exec(COMMAND, ['set', 'login', '--secret', ...live], { input: 'Plum7 "otter"\n' }));
    expect(output).toContain(`updated  model/e/${file}`);
    expect(output + p.read(`app/model/e/${file}`)).not.toContain('Plum7');
    exits(0, p.run('set', 'login', '--generate'));
    expect(p.get('ana', 'login').stdout).toMatch(/^\w{32}\n$/);
    exits(254, p.get('ana', 'login', ...live));
    exits(254, p.run('set', 'login=plain', ...live));

    p.allow(ben, ana);
    const before = p.tree();
    exits(254, p.run('rekey', '--identity', '../ben'));
    expect(p.tree()).toEqual(before);
    expect(exits(0, p.run('rekey', '--identity', '../ben', ...live))).toContain("git's history");
    expect([p.get('ana', 'login', ...live).stdout, p.read('app/model/a.yaml')]).toEqual([
      'Plum7 "otter"\n',
      before['model/a.yaml'],
    ]);
  },
);

test('set --secret takes text in Windows-1252, and refuses binary data, which encrypt keeps whole', () => {
  const p = team({ 'model/a.yaml': 'login:\nkey: {_metadata: {file: key.age}}\n' });
  const piped = (input, ...args) => p.exec(COMMAND, args, { input });
  exits(0, piped(Buffer.from('Gr\xfc\xdf\xe4\xf6e1\r\n', 'latin1'), 'set', 'login', '--secret'));
  for (const hex of ['6180ff0162', '80fe93a7c0d1', '610080ff62'])
    expect(exits(253, piped(Buffer.from(hex, 'hex'), 'set', 'login', '--secret'))).toContain('login is not text');
  expect(p.get('ana', 'login').stdout).toBe('Grüßäöe1\n');

  const bytes = Buffer.from('6180ff0162', 'hex');
  p.write({ 'app/model/key.age': piped(bytes, 'encrypt').stdout });
  const printed = piped('{{base64 key}}', 'render', '-', '--show-secrets', '--identity', '../ana');
  expect(exits(0, printed)).toBe(bytes.toString('base64'));
});

test('a SOPS file is never written', () => {
  const p = team({ 'model/a.json': JSON.stringify(sopsWriter().tree({ a: 'x' })) });
  const before = p.tree();
  for (const args of [
    ['set', 'a=1'],
    ['unset', 'a'],
    ['rename', 'a', 'b'],
  ])
    expect(exits(254, p.run(...args))).toContain('SOPS');
  expect(p.tree()).toEqual(before);
});

test('import encrypts where there are recipients, and shows no secret', () => {
  const p = team({ 'model/a.yaml': '', 'dev.env': 'DB_PASSWORD=Kiwi1dev\n', 'live.env': 'DB_PASSWORD=Kiwi2live\n' });
  const output = exits(0, p.run('import', '.env', '--copy', 'e=dev:dev.env', '--copy', 'e=live:live.env'));
  expect(output + JSON.stringify(p.tree('app/model'))).not.toContain('Kiwi');
  exits(0, p.run('apply', ...rules('e=live'), '--identity', '../ben'));
  expect(p.read('app/.env')).toBe('DB_PASSWORD=Kiwi2live\n');
});

test('import starts a project, and changes nothing that a template renders', () => {
  const p = project(inFolder('app', { a: 'port 1\n', b: 'port 2\n' }));
  exits(0, p.run('import', 'x.conf', '--copy', 'e=a:a', '--copy', 'e=b:b'));
  exits(0, p.run('validate', '--strict'));
  p.write({ 'app/_overmodel/files/y': '{{#if host}}on{{/if}}', 'app/a': 'host a\n', 'app/b': 'host b\n' });
  expect(exits(254, p.run('import', 'z.conf', '--copy', 'e=a:a', '--copy', 'e=b:b'))).toContain('y would change');
});

test('sets that race all count', async () => {
  const p = team({ 'model/a.yaml': 'a: 0\nb: 0\nc: 0\nd: 0\n' });
  for (const run of await Promise.all([...'abcd'].map((name) => p.start(['set', `${name}=1`]).ended))) exits(0, run);
  expect(p.read('app/model/a.yaml')).toBe('a: 1\nb: 1\nc: 1\nd: 1\n');
});

test('set points out a rule that looks like a misspelling, and not one more of a numbered kind', () => {
  const p = project({ 'model/a.yaml': 'a: 1', 'model/environment/production.yaml': '', 'model/host/web1.yaml': '' });
  const set = (...args) => p.with('set', 'a=2', '--dry-run', '--strict', '--rule', ...args);
  expect(exits(254, set('enviroment=production'))).toContain('Did you mean environment=production?');
  expect(exits(0, set('environment=prodution'))).toContain('Did you mean environment=production?');
  expect(exits(0, set('host=web2'))).not.toContain('Did you mean');
});
