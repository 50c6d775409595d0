// An encrypted file gives the same model as what `sops -d` prints for it, read as a plain layer.
const { exits, project, rules } = require('../support/project');
const { describeWith } = require('../support/readers');
const { CASES, readFixture, throughSops } = require('../support/sops-cases');

const { testKey, files } = readFixture();

function exported({ name, isValue, rules: given = [] }, text) {
  const p = project({ [name]: text, 'value.yaml': `v: {_metadata: {file: ${name}}}` });
  p.env.SOPS_AGE_KEY = testKey.identity;
  const layer = isValue ? 'value.yaml' : name;
  const run = p.run('export', '--model-dir', `../${layer}`, '--show-secrets', ...rules(...given));
  exits(0, run);
  return run.stdout;
}

function expectSameModel(file) {
  const plain = file.gives ? `${JSON.stringify(file.gives, undefined, 2)}\n` : exported(file, file.decrypted);
  expect(Object.keys(JSON.parse(plain))).not.toEqual([]);
  expect({ name: file.name, model: exported(file, file.encrypted) }).toEqual({ name: file.name, model: plain });
}

test.each(files)('$name gives what sops prints for it', expectSameModel);

test('the fixture has every case', () => {
  expect(files.map(({ name }) => name)).toEqual(CASES.map(({ name }) => name));
});

describeWith('sops', '--help')('with the sops of this machine', () => {
  test('every case gives what it prints', () => throughSops(testKey).forEach(expectSameModel));
});

describe('without the key', () => {
  const locked = (name) => project({ [`model/${name}`]: files.find((file) => file.name === name).encrypted });

  test.each(['profiles.yaml', 'whole.properties'])('%s stops a run, since its names or rules are hidden', (name) => {
    const p = locked(name);
    p.write({ 'model/a.yaml': 'login: weaker', 'config/files/a': '{{login}}' });
    expect(p.json('apply')).toMatchObject({ applied: false, problems: [{ code: 'no-key', file: `../model/${name}` }] });
    expect(p.json('validate', '--fake-secrets')).toMatchObject({ ok: true, notices: [{ code: 'locked-layer' }] });
    expect(exits(254, p.with('rename', 'login', 'user'))).toContain(name);
  });

  test('secrets lists each file with its recipient', () => {
    const p = locked('whole.toml');
    p.write({ 'model/some.yaml': files.find(({ name }) => name === 'some.yaml').encrypted });
    const { secrets } = JSON.parse(
      p.run('secrets', '--model-dir', '../model', '--key', testKey.recipient, '--json').stdout,
    );
    expect(secrets.map(({ variable, file, storage }) => [variable, file, storage])).toEqual([
      ['password', '../model/some.yaml', 'sops'],
      [undefined, '../model/whole.toml', 'sops'],
    ]);
  });
});

test('a plain file that only mentions the form of a ciphertext is an ordinary layer', () => {
  const p = project({ 'model/a.yaml': 'note: "Values look like ENC[AES256_GCM,…"' });
  expect(exits(0, p.run('get', 'note', '--model-dir', '../model'))).toContain('Values look like');
});
