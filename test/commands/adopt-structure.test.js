const { exits, project, rules } = require('../support/project');

function adopted(model, name, text, ...args) {
  const p = project({ ...model, [`app/${name}`]: text });
  const report = p.json('adopt', name, ...args);
  return { ...report, text: report.ok ? p.read(`config/files/${name}`) : undefined };
}

const base = (text) => ({ 'model/base.yaml': text });
const KEY = '-----BEGIN KEY-----\nMIIBOgIBAAJBAKj34\n-----END KEY-----';

test.each([
  [
    'a user and a password that are one word',
    'db: {user: postgres, password: postgres}',
    'a.yml',
    'db:\n  user: postgres\n  password: postgres\nimage: postgres\n',
    'db:\n  user: {{db.user}}\n  password: {{db.password}}\nimage: postgres\n',
  ],
  [
    'equal values, by their key paths',
    'a: {port: 80}\nb: {port: 80}',
    'a.json',
    '{"b": {"port": 80}, "a": {"port": 80}, "n": 80}',
    '{"b": {"port": {{b.port}}}, "a": {"port": {{a.port}}}, "n": 80}',
  ],
  [
    'a key in a block scalar',
    `private_key: ${JSON.stringify(`${KEY}\n`)}`,
    'a.yaml',
    `key: |\n${KEY.replace(/^/gm, '  ')}\nz: 1\n`,
    'key: |\n  {{private_key}}\nz: 1\n',
  ],
  [
    'no comment',
    'host: alpha',
    'a.conf',
    '# was "alpha"\nhost alpha; # or "alpha"\n',
    '# was "alpha"\nhost {{host}}; # or "alpha"\n',
  ],
  [
    'no declaration',
    'v: "1.0"',
    'a.xml',
    '<?xml version="1.0"?>\n<!-- "1.0" --><a v="1.0"/>',
    '<?xml version="1.0"?>\n<!-- "1.0" --><a v="{{v}}"/>',
  ],
])('adopt tags %s', (_what, model, name, text, template) => {
  expect(adopted(base(model), name, text)).toMatchObject({ problems: [], text: template });
});

test('adopt tags what differs between rules inside a URL, and lists what it left', () => {
  const model = { ...base('name: shop'), 'model/e/qa.yaml': 'host: pg.qa.example\nport: 5433' };
  expect(adopted(model, 'a.yml', 'url: pg://pg.qa.example:5433/shop\n', ...rules('e=qa'))).toMatchObject({
    text: 'url: pg://{{host}}:{{port}}/shop\n',
    tagged: [
      { name: 'host', lines: [1] },
      { name: 'port', lines: [1] },
    ],
    untagged: [{ name: 'name', lines: [1] }],
  });
});

test.each(['password: Plum7', 'url: smtp://me:Plum7@h', 'pin = Plum7'])(
  'adopt does not write %s while a secret cannot be read',
  (line) => {
    const report = adopted(base('pin: {_metadata: {secret: true, env: NOT_SET}}'), 'a.conf', `a: 1\n${line}\n`);
    expect(report).toMatchObject({ text: undefined, problems: [{ code: 'secret', line: 2 }] });
    expect(JSON.stringify(report)).not.toContain('Plum7');
  },
);

function edited(template, edit) {
  const p = project({ ...base('v: alpha'), 'config/files/a.conf': template });
  exits(0, p.apply());
  p.write({ 'app/a.conf': edit(p.read('app/a.conf')) });
  return { report: p.json('adopt', 'a.conf', '--strict'), text: p.read('config/files/a.conf') };
}

test.each([
  ['indented anew', 'a:\n  - "{{v}}"\n  {{v}}\n', (text) => text.replace(/^ +/gm, '\t')],
  ['spaced out', 'a={{v}}\nb={{v}}\n', (text) => text.replaceAll('=', ' = ').replaceAll('\n', ' \n')],
  [
    'long and indented',
    Array.from({ length: 5000 }, (_, n) => `k${n} {{v}};\n`).join(''),
    (text) => text.replace(/^k/gm, '  k'),
  ],
  [
    'long, with every key changed',
    Array.from({ length: 4000 }, (_, n) => `k${n} {{v}};\n`).join(''),
    (text) => text.replace(/^k/gm, 'x'),
  ],
])('a file that is %s keeps its tags', (_how, template, edit) => {
  expect(edited(template, edit)).toMatchObject({ report: { ok: true, notices: [] }, text: edit(template) });
});

test('a space inside quotes is an edit of the value, and a deleted tag is told of', () => {
  expect(edited('a "{{v}}"\n', (text) => text.replace('"a', '" a')).report.problems).toMatchObject([
    { code: 'edited-value' },
  ]);
  expect(edited('a\nb {{v}}\n', () => 'a\n').report).toMatchObject({
    ok: true,
    notices: [{ code: 'deleted-tag', variable: 'v' }],
  });
});

test('a tag stays with its key when its old value turns up under another', () => {
  expect(edited('a:\n  k: {{v}}\n', () => 'a:\n  k: new\nz:\n  k: alpha\n').report.problems).toMatchObject([
    { code: 'edited-value', line: 2 },
  ]);
});

test.each([
  ['indenting anew', (text) => text.replace(/^ {4}/gm, '  ')],
  ['a new key', (text) => text.replace('z', 'new:\n    b: 2\nz')],
])('%s does not move a YAML branch of other rules', (_how, edit) => {
  const p = project({
    ...base('off: false'),
    'config/files/a.yaml': 'x:\n    a: 1\n{{#if off}}\n    tls: true\n{{/if}}\nz: 1\n',
  });
  exits(0, p.apply());
  p.write({ 'app/a.yaml': edit(p.read('app/a.yaml')) });
  expect(exits(254, p.with('adopt', 'a.yaml'))).toContain('a.yaml:3');
});

test('a secret is found in any percent-encoding, and one that the model lacks is told of', () => {
  expect(adopted(base('password: Kiwi@24!'), 'a.env', 'U=pg://a:Kiwi%4024%21@h\n').problems).toMatchObject([
    { code: 'secret' },
  ]);
  expect(adopted(base('a: 1'), 'a.env', 'PW=new-hunter2\n').notices).toMatchObject([{ code: 'likely-secret' }]);
});

describe('a list that was only re-spaced', () => {
  function edited(name, template, from, to, settings = {}) {
    const p = project({ 'model/a.yaml': 'hosts: [a, b c]\n', [`config/files/${name}`]: template, ...settings });
    exits(0, p.apply());
    const written = p.read(`app/${name}`);
    p.edit(`app/${name}`, from, to);
    expect(p.read(`app/${name}`)).not.toBe(written);
    return { p, written };
  }

  test.each([
    ['a.json', '{\n  "hosts": {{hosts}},\n  "n": 1\n}\n', ',"b', ', "b'],
    ['a.json', '{\n  "hosts": {{json hosts}},\n  "n": 1\n}\n', '["a","b c"]', '[\n    "a",\n    "b c"\n  ]'],
    ['a.yaml', 'hosts: {{hosts}}\nn: 1\n', /\[(.*)\]/, '[ $1, ]'],
    ['a.conf', 'hosts {{join hosts ","}};\nn 1;\n', ',', ', '],
  ])('is no edited value, in %s with %j', (name, template, from, to) => {
    const { p, written } = edited(name, template, from, to);
    p.edit(`app/${name}`, '1', '2');
    expect(exits(0, p.with('adopt', name, '--strict'))).toContain('Only the spacing of hosts was changed');
    exits(0, p.apply('--strict'));
    expect(p.read(`app/${name}`)).toBe(written.replace('1', '2'));
  });

  test('is none in a block either', () => {
    const { p, written } = edited('a.yaml', 'hosts: {{hosts}}\n', '[', '[ ', {
      'config/files.yaml': 'a.yaml: {own: block}\n',
    });
    exits(0, p.with('adopt', 'a.yaml'));
    exits(0, p.apply('--strict'));
    expect(p.read('app/a.yaml')).toBe(written);
  });

  test.each([
    ['b c', 'b  c'],
    ['"]', '", "d"]'],
  ])('is one where %j became %j', (from, to) => {
    const { p } = edited('a.json', '{"hosts": {{hosts}}}\n', from, to);
    expect(exits(254, p.with('adopt', 'a.json'))).toContain('The value of hosts was edited');
  });
});
