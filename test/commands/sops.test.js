const yaml = require('js-yaml');
const { exits, project } = require('../support/project');
const { keyPair, sopsWriter } = require('../support/sops');

const DATA = {
  db: { login: 'Plum7,"otter"\n', port: 5432, ratio: 0.5, on: true, pin: '007', none: '', hosts: ['h1', 'h2'] },
  note_unencrypted: [true, 1.5, 'x'],
};
const sops = sopsWriter();

function withFile(name, text) {
  const p = project({ [`model/${name}`]: text, 'config/files/a.txt': '{{db.login}}' });
  p.env.SOPS_AGE_KEY = sops.identity;
  return p;
}

const exported = (p) => JSON.parse(exits(0, p.run('export', '--model-dir', '../model', '--show-secrets')));

test.each([
  ['a.json', () => JSON.stringify(sops.tree(DATA)), DATA],
  ['a.yaml', () => yaml.dump(sops.tree(DATA)).replaceAll('\n', '\r\n'), DATA],
  ['only.yaml', () => yaml.dump(sops.tree(DATA, true)), DATA],
  [
    'a.env',
    () => `#${sops.seal('note', ':', 'comment')}\n${sops.env({ A: 'x #y\nz', B: '"q r"', C_unencrypted: "'c'" })}`,
    { A: 'x', B: 'q r', C_unencrypted: 'c' },
  ],
  ['a.ini', () => sops.ini({ DEFAULT: { top: 'a' }, 'a b': { k: 'v;w' } }), { top: 'a', 'a b': { k: 'v;w' } }],
])('%s is a layer', (name, text, values) => {
  expect(exported(withFile(name, text()))).toEqual(values);
});

test('a comment in a list is no item, and a stronger layer can append to one', () => {
  const tree = sops.tree(DATA);
  tree.db.hosts.unshift(sops.seal('note', 'db:hosts:', 'comment'));
  const p = withFile('a.yaml', yaml.dump(tree));
  p.write({ 'model/b.yaml': 'db.hosts: {value: [h3], _metadata: {merge: append}}' });
  expect(exported(p).db.hosts).toEqual(['h1', 'h2', 'h3']);
});

test.each([
  ['a changed plain value', (tree) => (tree.note_unencrypted[2] = 'y'), 'MAC does not match'],
  ['a removed value', (tree) => delete tree.db.port, 'MAC does not match'],
  ['swapped items', (tree) => tree.db.hosts.reverse(), 'MAC does not match'],
  ['a moved value', (tree) => (tree.db.login = tree.db.pin), 'fails its MAC'],
  ['only KMS keys', (tree) => (tree.sops = { ...tree.sops, age: [], kms: [{ enc: 'x' }] }), 'only AWS KMS'],
  ['no sops section', (tree) => delete tree.sops, 'not the `sops` section'],
  ['encrypted metadata', (tree) => (tree.db._metadata = { type: tree.db.pin }), 'Metadata cannot be read'],
])('%s stops an apply', (_what, change, message) => {
  const tree = sops.tree(DATA);
  change(tree);
  const p = withFile('a.json', JSON.stringify(tree));
  expect(exits(254, p.apply())).toContain(message);
  expect(p.tree()).toEqual({});
});

test('the key may lie in a file, and a wrong or missing one is named', () => {
  const p = withFile('a.json', JSON.stringify(sops.tree(DATA)));
  p.write({ key: sops.identity });
  p.env.SOPS_AGE_KEY = keyPair().identity;
  expect(p.json('apply').problems).toMatchObject([{ code: 'wrong-key' }]);
  delete p.env.SOPS_AGE_KEY;
  expect(p.json('apply').problems).toMatchObject([{ code: 'no-key' }]);
  for (const name of ['SOPS_AGE_KEY_FILE', 'OVERMODEL_AGE_KEY_FILE']) {
    p.env = { PATH: p.env.PATH, [name]: p.path('key') };
    exits(0, p.apply());
  }
  expect(p.read('app/a.txt')).toBe(DATA.db.login);
});

test('validate and impact need no key', () => {
  const tree = sops.tree(DATA);
  const p = withFile('a.json', JSON.stringify(tree));
  delete p.env.SOPS_AGE_KEY;
  p.git('init', '-q', '..');
  p.commit();
  tree.db.login = sops.seal('other', 'db:login:');
  p.write({ 'model/a.json': JSON.stringify(tree) });
  exits(0, p.with('validate', '--fake-secrets'));
  expect(p.json('impact', '--since', 'HEAD').effects[0].variables).toEqual([
    { name: 'db.login', from: '********', to: '********' },
  ]);
});
