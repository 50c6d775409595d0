// `secrets`, and the notices of how secrets are stored. None of them needs a key.
const { execFileSync } = require('node:child_process');
const { exits, ROOT, rules } = require('../support/project');
const { sopsWriter } = require('../support/sops');
const { codesIn, PAIRS, team, USUAL } = require('../support/team');

const SECRET = 'Fig9-heron';

/** As `age` and 2.1.0 make it, without the names of its readers. */
function bareMessage(holder) {
  const script = `import * as age from 'age-encryption'; const e = new age.Encrypter(); e.addRecipient(process.argv[1]);
    console.log(age.armor.encode(await e.encrypt('${SECRET}')));`;
  return execFileSync(process.execPath, ['--input-type=module', '-e', script, PAIRS[holder].recipient], { cwd: ROOT });
}

function filled() {
  const p = team({
    'model/environment/stage.yaml': `api: {token: ${SECRET}, ttl: 5}\nurl: 'pg://u:{{db.password}}@h'\n`,
    'model/tls.yaml': "tls: {_metadata: {file: '../tls/{{@rules.environment}}.age'}}\n",
  });
  exits(0, p.setSecret(SECRET));
  exits(0, p.setSecret(SECRET, 'environment=live'));
  p.write({ 'app/tls/live.age': p.encrypted(SECRET, 'ops'), 'app/tls/dev.age': bareMessage('ana') });
  return p;
}

const listed = (p, ...args) =>
  p.report('secrets', ...args).secrets.map(({ variable, rules: own, valueFile }) => valueFile ?? `${variable} ${own}`);

test('secrets lists each by layer, and shows none', () => {
  const p = filled();
  p.remove('app/model/tls.yaml');
  expect(exits(0, p.run('secrets'))).toBe(`model/base.yaml (no rules)
  db.password  age for ana, ben
model/environment/live.yaml (environment=live)
  db.password  age for ops
model/environment/stage.yaml (environment=stage)
  api.token  plain text
`);
  expect(listed(p, ...rules('environment=dr'))).toEqual(['db.password ', 'db.password environment=live']);
});

test('--key lists what one key opens, and what does not say', () => {
  const p = filled();
  const unknown = ['tls/dev.age'];
  expect(listed(p, '--key', 'ben').sort()).toEqual(['db.password ', ...unknown].sort());
  const ofOps = ['db.password environment=live', 'tls/live.age', ...unknown];
  expect(listed(p, '--key', PAIRS.ops.recipient).sort()).toEqual(ofOps.sort());
  expect(exits(0, p.run('secrets', '--key', 'ben'))).toContain('also has 1 secret in plain text');
  expect(exits(253, p.run('secrets', '--key', 'bem'))).toContain('Did you mean ben?');
});

test('a leaver whose name is gone from the project file is still found', () => {
  const p = team();
  exits(0, p.setSecret(SECRET));
  p.settle(['{keys: [ana]}']);
  p.edit('app/overmodel.yaml', /^ +ben: .*\n/m, '');
  expect(listed(p, '--key', 'ben')).toEqual(['db.password ']);
});

test('a forgotten rekey is seen by validate, secrets and the hook, until it is run', () => {
  const p = team({ '_overmodel/files/a': 'a', 'model/old.yaml': 'old: {_metadata: {file: ../old.age}}\n' });
  exits(0, p.setSecret(SECRET, 'environment=live'));
  p.write({ 'app/old.age': bareMessage('ana') });
  p.settle([USUAL[0], '{rules: {environment: live}, keys: [ops, ana]}']);
  exits(0, p.run('apply'));
  p.git('init', '-q');
  p.git('add', '-A');
  const stale = (...command) => p.report(...command).notices.filter(({ code }) => code === 'stale-recipients');
  for (const command of [['validate', '--fake-secrets'], ['secrets'], ['check', '--staged']])
    expect(
      stale(...command)
        .map(({ message }) => message)
        .sort(),
    ).toEqual([
      "db.password is encrypted for ops, but this layer's recipients are ops, ana",
      "old is encrypted for 1 key, but this layer's recipients are ana, ben",
    ]);
  exits(0, p.run('rekey', '--identity', '../ops', '--identity', '../ana'));
  expect(stale('secrets')).toEqual([]);
});

test('rekey --stale needs only the keys of what is stale, and a joiner leaves no old keys behind', () => {
  const p = team();
  exits(0, p.setSecret(SECRET));
  exits(0, p.setSecret(SECRET, 'environment=live'));
  p.settle(['{keys: [ana, ben, ops]}', USUAL[1]]);
  expect(p.report('rekey', '--stale', '--identity', '../ana')).toMatchObject({
    notices: [],
    encrypted: [{ file: 'model/base.yaml', recipients: ['ana', 'ben', 'ops'] }],
  });
});

describe('plain-secret', () => {
  const inGit = (files) => {
    const p = team({ '_overmodel/files/a': 'a', ...files });
    exits(0, p.run('apply'));
    p.git('init', '-q');
    p.commit();
    return p;
  };
  const ofSet = (p, ...args) => codesIn(p.report('set', ...args)).filter((code) => code === 'plain-secret');
  const staged = (p) => (p.git('add', '-A'), p.report('check', '--staged').notices);

  test('comes from set, with the command that encrypts', () => {
    const p = inGit();
    const output = exits(0, p.run('set', `db.password=${SECRET}`, ...rules('environment=live')));
    expect(output).toContain('for ops, run: overmodel set db.password --secret --rule environment=live');
    expect(output).not.toContain(SECRET);
    p.edit('app/overmodel.yaml', /^/, 'notices: {plain-secret: error}\n');
    exits(254, p.run('set', 'db.password=Oak2-lark'));
    expect(p.read('app/model/base.yaml')).not.toContain('Oak2');
  });

  test('spares an ignored file, a reference, an open value and a layer without recipients', () => {
    const p = inGit({ '.gitignore': 'model/environment/dev.yaml\n' });
    expect(ofSet(p, `db.password=${SECRET}`, ...rules('environment=dev'))).toEqual([]);
    expect(ofSet(p, 'mail.password={{db.password}}', '--new', '--reference')).toEqual([]);
    expect(ofSet(p, 'port=1', '--new')).toEqual([]);
    p.settle(USUAL.slice(1));
    expect(ofSet(p, `db.password=${SECRET}`)).toEqual([]);
  });

  test('comes from check --staged for a new secret, and not for one that was there or has moved', () => {
    const p = inGit({ 'model/a.yaml': `old: {password: ${SECRET}}\n` });
    p.remove('app/model/a.yaml');
    p.write({ 'app/model/b.yaml': `port: 1\nold: {password: ${SECRET}}\n` });
    expect(staged(p)).toEqual([]);
    p.edit('app/model/b.yaml', /$/, 'api:\n  token: kiwi\n');
    expect(staged(p)).toMatchObject([{ code: 'plain-secret', variable: 'api.token', file: 'model/b.yaml', line: 4 }]);
  });
});

test('rekey --stale takes the heirs of its rules, and leaves what the key does not open to another holder', () => {
  const p = team();
  for (const given of [[], ['environment=live'], ['environment=dr']]) exits(0, p.setSecret(SECRET, ...given));
  p.settle(['{keys: [ana]}', '{rules: {environment: live}, keys: [ops, ben]}']);
  const first = p.report('rekey', '--stale', '--identity', '../ana');
  expect(first.encrypted.map(({ file }) => file)).toEqual(['model/base.yaml']);
  expect(codesIn(first).filter((code) => code === 'stale-recipients')).toHaveLength(2);
  exits(254, p.run('rekey', '--stale', '--identity', '../ana'));
  exits(0, p.run('rekey', '--stale', '--identity', '../ops', ...rules('environment=live')));
  expect(codesIn(p.report('secrets'))).toEqual([]);
});

test('the hook knows a value for a secret that was encrypted in the last commit', () => {
  const p = team({ '_overmodel/files/a': 'a' });
  const indented = p.encrypted(SECRET, 'ana', 'ben').replace(/^/gm, '  ');
  const sealed = JSON.stringify(sopsWriter().tree({ stripe: { live: `${SECRET}2` } }));
  p.write({ 'app/model/a.yaml': `zone: eu\nlicence: |\n${indented}`, 'app/model/b.json': sealed });
  exits(0, p.run('apply'));
  p.git('init', '-q');
  p.commit();
  p.write({
    'app/model/a.yaml': `zone: us\nlicence: ${SECRET}\n`,
    'app/model/b.json': `{"stripe": {"live": "${SECRET}2"}}`,
  });
  p.git('add', '-A');
  const { notices } = p.report('check', '--staged');
  expect(notices.map(({ code, variable }) => `${code} ${variable}`)).toEqual([
    'plain-secret licence',
    'plain-secret stripe.live',
  ]);
});

test('an age file without armor is listed, and is not written as it is in silence', () => {
  const p = team({ '_overmodel/files/a': '{{blob}}', 'model/b.yaml': 'blob: {_metadata: {file: ../blob.age}}\n' });
  p.write({ 'app/blob.age': Buffer.from(p.encrypted(SECRET, 'ana').replace(/-----.*|\s/g, ''), 'base64') });
  expect(codesIn(p.report('apply'))).toContain('binary-age');
  expect(codesIn(p.report('rekey'))).toEqual(['binary-age']);
  expect(listed(p, '--key', 'ben')).toEqual(['blob.age']);
});

test('encrypt remarks on an empty value', () => {
  expect(codesIn(JSON.parse(team().feed('', 'encrypt', '--json').stdout))).toEqual(['empty-secret']);
});
