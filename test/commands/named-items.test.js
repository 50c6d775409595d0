// List items by name: in layers, in templates and in the commands.
const { COMMAND, exits, inFolder, project, rules } = require('../support/project');
const { keyPair } = require('../support/sops');

const ITEMS = '    - {name: web, tag: a, from: x}\n    - {name: api, tag: b}\n';
const IMAGES = `images:\n  value:\n${ITEMS}  _metadata: {mergeBy: name}\n`;
const [WEB, API] = [
  { name: 'web', tag: 'a', from: 'x' },
  { name: 'api', tag: 'b' },
];
const X = rules('e=x');
const XY = rules('e=x', 'h=y');

function layered(files) {
  const p = project(inFolder('model', { 'a.yaml': IMAGES, ...files }));
  p.ask = (command, ...args) => p.run(command, '--model-dir', '../model', ...args);
  p.get = (...args) => JSON.parse(exits(0, p.ask('get', '--strict', '--show-secrets', ...args)));
  return p;
}

test.each([
  [
    'merge in their first order, and the rest follow',
    { 'e/x.yaml': 'images: [{name: job, tag: c}, {name: web, tag: z}]' },
    [{ ...WEB, tag: 'z' }, API, { name: 'job', tag: 'c' }],
  ],
  ['are taken out by their key', { 'e/x.json': '{"images": {"_metadata": {"remove": ["web"]}}}' }, [API]],
  ['are taken out by their fields', { 'e/x.yaml': 'images: {_metadata: {remove: [{tag: b}]}}' }, [WEB]],
  [
    'may be added again, anew',
    { 'e/x.properties': 'images._metadata.remove[0]=web', 'e/x/h/y.yaml': 'images: [{name: web, tag: n}]' },
    [API, { name: 'web', tag: 'n' }],
  ],
  [
    'start again after a reset, for that layer alone',
    {
      'e/x.yaml': 'images: {value: [{name: job}], _metadata: {merge: reset}}',
      'e/x/h/y.yaml': 'images: [{name: job, tag: c}, {name: db}]',
    },
    [{ name: 'job', tag: 'c' }, { name: 'db' }],
  ],
  ['lose a member to null', { 'e/x.yaml': 'images: [{name: web, from: null}]' }, [{ name: 'web', tag: 'a' }, API]],
  ['are reached by a key of a YAML layer', { 'e/x.yaml': 'images[name=api].tag: q' }, [WEB, { ...API, tag: 'q' }]],
  [
    'are reached by a key of a properties layer',
    { 'e/x.properties': 'images[name\\=api].tag=q' },
    [WEB, { ...API, tag: 'q' }],
  ],
  [
    'may refer to each other',
    { 'e/x.yaml': 'images: [{name: api, tag: "{{images[name=web].tag}}"}]' },
    [WEB, { ...API, tag: 'a' }],
  ],
])('items %s', (_how, files, expected) => {
  expect(layered({ 'e/x/h/y.yaml': '', ...files }).get('images', ...XY)).toEqual(expected);
});

test('several keys name an item together, a list in an item merges too, and plain values are removed by value', () => {
  const p = layered({
    'a.yaml': [
      'ports: {value: [{port: 53, protocol: TCP, to: 1}], _metadata: {mergeBy: [port, protocol]}}',
      'pods: {value: [{name: a, env: {value: [{name: A, value: 1}], _metadata: {mergeBy: name}}}], _metadata: {mergeBy: name}}',
      'hosts: {value: [a, b, c], _metadata: {merge: unique}}',
      'pool: {min: 1, max: 2}',
    ].join('\n'),
    'e/x.yaml': [
      'ports: [{port: 53, protocol: UDP, to: 2}, {port: 53, protocol: TCP, to: 3}]',
      'pods: [{name: a, env: [{name: B, value: 2}, {name: A, value: 3}]}]',
      'hosts: {value: [a], _metadata: {remove: [a, b]}}',
      'pool: {size: 5, _metadata: {merge: reset}}',
    ].join('\n'),
    'e/x/h/y.yaml': 'pool: {more: 1}',
  });
  expect(p.get('ports[port=53,protocol=TCP].to', ...X)).toBe(3);
  expect(exits(254, p.ask('get', 'ports[port=53].to', ...X))).toContain('ports has several items with port=53');
  expect(p.get('pods[name=a].env', ...X)).toEqual([
    { name: 'A', value: 3 },
    { name: 'B', value: 2 },
  ]);
  expect([p.get('hosts', ...X), p.get('pool', ...XY)]).toEqual([['c', 'a'], { size: 5, more: 1 }]);
});

test('a secret stays one when its item moves up', () => {
  const p = layered({
    'a.yaml': 'l:\n  - {name: a, word: open}\n  - {name: b, word: {value: Kiwi-77, _metadata: {secret: true}}}\n',
    'e/x.yaml': 'l: {_metadata: {remove: [{name: a}]}}',
  });
  for (const name of ['l', 'l.0.word', 'l[name=b].word']) {
    const output = exits(0, p.ask('explain', name, ...X));
    expect(output).toContain('********');
    expect(output).not.toContain('Kiwi');
  }
});

test.each([
  ['two items with one key', 'images:\n  - {name: web}\n  - {name: web}\n', 3],
  ['an item without its key', 'images:\n  - {tag: z}\n', 2],
])('%s in a layer is an error at its line', (_what, layer, line) => {
  const { problems } = JSON.parse(layered({ 'e/x.yaml': layer }).ask('get', 'images', '--json', ...X).stdout);
  expect(problems).toMatchObject([{ code: 'bad-metadata', file: '../model/e/x.yaml', line }]);
});

test.each([
  ['images: {_metadata: {remove: [wbe]}}', 'notice: Entry 1 of `remove` names no item'],
  ['images[name=wbe].tag: z', 'warning: images has no item with name=wbe'],
])('%s changes nothing, and says so', (layer, message) => {
  const p = layered({ 'e/x.yaml': layer });
  const run = p.ask('get', 'images', ...X);
  expect([JSON.parse(run.stdout), run.stderr]).toEqual([[WEB, API], expect.stringContaining(message)]);
});

test('a note of your own under one of these keys is a notice, and an error under requires', () => {
  const p = layered({
    'a.yaml': 'l: {value: [a], _metadata: {mergeBy: the ops team, remove: soon}}',
    'e/x.yaml': 'l: [b]',
  });
  const run = p.ask('get', 'l', '--strict', ...X);
  expect(exits(0, run)).toMatch(/remove of l has to be[^]*1 more like it/);
  expect(JSON.parse(run.stdout)).toEqual(['b']);
  p.write({ 'app/overmodel.yaml': "requires: '2.2'\n" });
  exits(254, p.ask('get', 'l', ...X));
  p.write({ 'app/overmodel.yaml': "requires: '2.10'\n" });
  expect(exits(254, p.ask('get', 'l'))).toContain(
    `needs overmodel 2.10, and this is ${require('../../package.json').version}`,
  );
});

test('a name in brackets stands in tags, helpers, blocks, file names and --set', () => {
  const p = layered({ 'b.yaml': 'sites: [{host: a.example.com, port: 1}]\nsame: "{{images}}"\nlabels: {"a=b": 1}' });
  p.write({
    'config/files/{{images[name=api].tag}}.txt': [
      '<<images[name=web].tag>> {{upper images[name=web].from}} {{sites[host=a.example.com].port}}',
      '{{#with images[name=api]}}{{tag}}{{/with}} {{#if images[name=job]}}job{{/if}}{{same[name=web].from}} {{labels[a=b]}}',
    ].join('\n'),
  });
  expect(exits(0, p.apply('--strict', '--set', 'images[name=web].tag=s=t'))).not.toContain('notice');
  expect(p.read('app/b.txt')).toBe('s=t X 1\nb x 1');
  exits(0, p.with('validate', '--strict'));
  p.write({ 'config/files/typo': '{{images[name=wbe].tag}}' });
  expect(exits(254, p.apply())).toContain('images has no item with name=wbe');
});

test('explain follows an item by its name, wherever it stands under other rules', () => {
  const p = layered({ 'e/x.yaml': 'images: {value: [{name: api, tag: q}], _metadata: {remove: [web]}}' });
  p.write({ 'config/files/a': '{{images[name=api].tag}}', 'config/files/b': '{{images[name=web].tag}}' });
  expect(p.json('explain', 'images[name=api].tag')).toMatchObject({
    value: 'b',
    layers: [{ line: 4, won: true }],
    templates: [{ file: '../config/files/a' }],
    otherValues: [{ rules: ['e=x'], value: 'q' }],
  });
});

test.each([
  ['where it stands', IMAGES, [], 'a.yaml', IMAGES.replace('tag: b', 'tag: q')],
  ['as an item, if the list merges by name', IMAGES, X, 'e/x.yaml', 'images:\n  - name: api\n    tag: q\n'],
  ['by a key, if it does not', `images:\n${ITEMS}`, X, 'e/x.yaml', '"images[name=api].tag": q\n'],
])('set reaches an item %s, and unset undoes it', (_how, base, flags, file, text) => {
  const p = layered({ 'a.yaml': base });
  expect(p.ask('set', 'images[name=api].tag=q', ...flags).stderr).toBe('');
  expect(p.read(`model/${file}`)).toBe(text);
  expect(p.get('images', ...flags)).toEqual([WEB, { ...API, tag: 'q' }]);
  exits(0, p.ask('unset', 'images[name=api].tag', ...flags));
  expect(p.get('images', ...flags)).toEqual([WEB, flags.length ? API : { name: 'api' }]);
});

test('set adds an item with --new, unset takes one out, and rename follows the list', () => {
  const p = layered({ 'e/x.yaml': 'images[name=web].tag: z\n' });
  p.write({ 'config/files/a': '{{images[name=web].tag}}' });
  expect(exits(254, p.ask('set', 'images[name=job].tag=c'))).toContain('--new');
  exits(0, p.ask('set', 'images[name=job].tag=c', '--new'));
  exits(0, p.ask('unset', 'images[name=api]'));
  for (const [from, to] of [
    ['images', 'pictures'],
    ['pictures', 'all.pictures'],
  ]) {
    exits(0, p.with('rename', from, to));
    expect(p.get(to, ...X)).toEqual([
      { ...WEB, tag: 'z' },
      { name: 'job', tag: 'c' },
    ]);
    expect(p.read('config/files/a')).toBe(`{{${to}[name=web].tag}}`);
  }
});

test('a sensitive layer makes only what it gives an item secret', () => {
  const p = layered({ 'secrets.yaml': 'images: [{name: api, word: Kiwi-77}]' });
  const output = exits(0, p.ask('explain', 'images'));
  expect(output).toContain('{"name":"api","tag":"b","word":"********"}');
  expect(output).not.toContain('Kiwi');
});

test.each([
  ['merges by name', '  _metadata: {mergeBy: name}\n'],
  ['does not', ''],
])('set masks the secret of an item in a list that %s', (_how, metadata) => {
  const p = layered({
    'a.yaml': `l:\n${metadata}  value:\n    - name: a\n    - {name: b, word: {value: old, _metadata: {secret: true}}}\n`,
  });
  const output = exits(0, p.ask('set', 'l[name=b].word=kiwi', ...X));
  expect(output).toContain('********');
  expect(output).not.toContain('kiwi');
});

test.each([[[]], [X]])('set reaches the value of a name and value pair, under the flags %j', (flags) => {
  const p = layered({
    'a.yaml': 'env: {value: [{name: A, value: a}, {name: B, value: b}], _metadata: {mergeBy: name}}',
  });
  exits(0, p.ask('set', 'env[name=A].value=x', 'env[name=B]=y', ...flags));
  exits(0, p.ask('set', 'env[name=C].value=z', '--new', ...flags));
  expect(p.get('env', ...flags)).toEqual(
    Object.entries({ A: 'x', B: 'y', C: 'z' }).map(([name, value]) => ({ name, value })),
  );
});

test('set --secret takes the name of an item', () => {
  const { identity, recipient } = keyPair();
  const p = layered({});
  p.write({ 'app/overmodel.yaml': `secrets: {recipients: [{keys: [${recipient}]}]}`, 'app/key': identity });
  const args = ['set', 'images[name=api].tag', '--secret', '--model-dir', '../model', ...X];
  exits(0, p.exec(COMMAND, args, { input: 'Kiwi-77\n' }));
  expect(p.read('model/e/x.yaml')).not.toContain('Kiwi');
  expect(p.get('images', '--identity', 'key', ...X)).toEqual([WEB, { ...API, tag: 'Kiwi-77' }]);
});

test('unset passes over a layer that has the item but not the field, and points at remove', () => {
  const p = layered({ 'e/x.yaml': 'images: [{name: web, pull: never}]' });
  expect(exits(254, p.ask('unset', 'images[name=api]', ...X))).toContain('`remove`');
  exits(0, p.ask('unset', 'images[name=web].tag', '--everywhere'));
  expect(p.get('images', ...X)).toEqual([{ name: 'web', from: 'x', pull: 'never' }, API]);
});

test('set of a whole list says that weaker items stay', () => {
  expect(layered({}).ask('set', 'images=[]', ...X).stderr).toContain('`merge: reset`');
});

test('an item that these rules lack may be named in silence, and explain shows who removed it', () => {
  const removal = 'images: {_metadata: {remove: [web]}}\n';
  const p = layered({ 'e/x.yaml': removal, 'e/x/h/y.yaml': `${removal}images[name=web].tag: z\n` });
  expect(p.get('images', ...XY)).toEqual([API]);
  expect(exits(0, p.ask('explain', 'images', ...X))).toMatch(/e\/x\.yaml:1 +\(removes items\)/);
  expect(exits(254, p.ask('set', 'images[name=web].tag=q', ...X))).toContain('does not exist under e=x');
});

test('what is secret under other rules follows its item, and not its index', () => {
  const p = layered({
    'a.yaml':
      'l: {value: [{name: a, url: one}, {name: b, url: two}, {name: c, url: three}], _metadata: {mergeBy: name}}',
    'e/x.yaml': 'l: {_metadata: {remove: [a]}}',
    'e/z.yaml': 'l: [{name: b, url: {_metadata: {secret: true}}}]',
  });
  const urls = (...flags) =>
    JSON.parse(p.ask('explain', 'l', '--json', ...flags).stdout).value.match(/(?<="url":")[^"]*/g);
  expect([urls(), urls(...X)]).toEqual([
    ['one', '********', 'three'],
    ['********', 'three'],
  ]);
});

test('set brings no item back where another layer takes it out', () => {
  const p = layered({ 'e/x.yaml': 'images: {_metadata: {remove: [web]}}', 'h/y.yaml': 'other: 1' });
  exits(0, p.ask('set', 'images[name=web].tag=z', ...rules('h=y')));
  expect(p.get('images', ...rules('h=y'))).toEqual([{ ...WEB, tag: 'z' }, API]);
  expect(p.get('images', ...XY)).toEqual([API]);
});

test.each([
  ['images', 'images[name=job]', 'images:\n  _metadata: {merge: reset}\n  value:\n    - {name: job}\n', []],
  ['caps', 'caps.a', 'caps:\n  _metadata: {merge: reset}\n  a: 5\n', {}],
])('a reset of %s still holds when its last member is unset', (name, member, layer, empty) => {
  const p = layered({ 'b.yaml': 'caps: {a: 1, b: 2}', 'e/x.yaml': layer });
  exits(0, p.ask('unset', member, ...X));
  expect(p.get(name, ...X)).toEqual(empty);
});

test('unset takes back an override that stands beside an alias', () => {
  const text = 'one: &one\n  port: 1\ntwo:\n  <<: *one\n';
  const p = layered({ 'b.yaml': text });
  exits(0, p.ask('set', 'two.port=2'));
  expect(p.get('two')).toEqual({ port: 2 });
  exits(0, p.ask('unset', 'two.port'));
  expect(p.read('model/b.yaml')).toBe(text);
  expect(exits(254, p.ask('unset', 'two.port'))).toContain('an alias shares it');
});

test('set asks for more fields where several items match', () => {
  const p = layered({ 'b.yaml': 'ports: [{port: 53, kind: tcp, on: 1}, {port: 53, kind: udp, on: 1}]' });
  expect(exits(254, p.ask('set', 'ports[port=53].on=2'))).toMatch(/several items with port=53\s+Give more fields/);
  exits(0, p.ask('set', 'ports[port=53,kind=udp].on=2'));
  expect(p.get('ports').map(({ on }) => on)).toEqual([1, 2]);
});

test.each([
  ['resets the list', 'l: {_metadata: {mergeBy: name}, value: [{name: a, v: 1}]}', '  _metadata: {merge: reset}\n'],
  ['replaces the list', 'l: [{name: a, v: 1}]', ''],
])('unset of a field keeps its item where the layer %s', (_what, base, metadata) => {
  const p = layered({ 'b.yaml': base, 'e/x.yaml': `l:\n${metadata}  value:\n    - {name: a, v: 2}\n` });
  exits(0, p.ask('unset', 'l[name=a].v', ...X));
  expect(p.get('l', ...X)).toEqual([{ name: 'a' }]);
});

test('unset --everywhere refuses a name that an alias would still give', () => {
  const p = layered({ 'b.yaml': 'one: &one\n  port: 1\ntwo:\n  <<: *one\n  port: 2\n' });
  expect(exits(254, p.ask('unset', 'two.port', '--everywhere'))).toContain('would still get a value from an alias');
  expect(p.get('two.port')).toBe(2);
});

test.each([
  ['[a]', '[]'],
  ['{a: 1}', '{}'],
])('explain names the reset that empties %s', (base, empty) => {
  const p = layered({ 'b.yaml': `l: ${base}`, 'e/x.yaml': 'l:\n  _metadata: {merge: reset}\n' });
  const { value, layers } = JSON.parse(p.ask('explain', 'l', '--json', ...X).stdout);
  expect([value, layers.filter(({ won }) => won)]).toEqual([
    empty,
    [expect.objectContaining({ file: expect.stringMatching(/e\/x.yaml$/), value: '(resets it)' })],
  ]);
});

test('explain knows that an item by its index is the one that another layer names', () => {
  const p = project({ 'model/a.yaml': IMAGES, 'model/e/x.yaml': 'images[name=web].tag: c\n' });
  const { value, otherValues } = p.json('explain', 'images.0.tag', ...X);
  expect([value, ...otherValues.map((other) => other.value)]).toEqual(['c', 'a']);
});

test.each([
  ['writes the list', ''],
  ['moves the item', 'users: [{name: ana, pin: 1}]\n'],
])('a mark of secrecy follows its item where a stronger layer %s', (_what, list) => {
  const p = project({
    'model/a.yaml': `${list}users[name=ana].pin: {_metadata: {secret: true}}\n`,
    'model/e/live.yaml': 'users: [{name: ben, pin: open}, {name: ana, pin: Fig9heron}]\n',
  });
  const run = (...args) => p.run(...args, '--model-dir', '../model', '--rule', 'e=live');
  expect(exits(254, run('get', 'users[name=ana].pin'))).toContain('is a secret');
  const explained = exits(0, run('explain', 'users'));
  expect(explained).toContain('ben');
  expect(explained).not.toContain('Fig9heron');
});
