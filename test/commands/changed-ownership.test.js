// A template comes to own its file in another way, and what goes with a part that is replaced or pruned.
const { owning } = require('../support/owning');
const { exits } = require('../support/project');

const own = (p, settings) => p.write({ 'config/files.yaml': `'**': ${JSON.stringify(settings)}` });
const [KEYS, BLOCK] = [{ own: 'keys' }, { own: 'block' }];
const byKey = (mergeBy) => ({ own: 'keys', mergeBy });
const inBlock = (lines) => `# BEGIN overmodel config\n${lines}# END overmodel config\n`;
const ITEM = 'l:\n  - id: 1\n    name: a\n    v: 9\n';

describe.each([
  ['at once', false],
  ['after an apply', true],
])('a prune %s keeps what the template still makes', (_when, appliesFirst) => {
  test.each([
    ['a.env', BLOCK, KEYS, 'A={{v}}\n', 'MINE=1\n', 'MINE=1\nA=9\n'],
    ['a.env', KEYS, BLOCK, 'A={{v}}\n', 'MINE=1\n', `MINE=1\n${inBlock('A=9\n')}`],
    ['a.yaml', BLOCK, KEYS, 'a: {{v}}\n', 'mine: 1\n', 'mine: 1\na: 9\n'],
    ['a.yaml', byKey('name'), byKey('id'), ITEM, ITEM, ITEM],
    ['a.xml', KEYS, byKey('k'), '<c><a k="x" v="{{v}}"/></c>', '<c><a k="x" v="9"/></c>', '<c><a k="x" v="9"/></c>'],
  ])('%s, from %j to %j', (name, before, after, template, existing, expected) => {
    const p = owning(before, name, template, existing);
    exits(0, p.apply());
    own(p, after);
    if (appliesFirst) exits(0, p.apply());
    exits(0, p.apply('--prune'));
    expect(p.read(`app/${name}`)).toBe(expected);
    exits(0, p.with('check', '--strict'));
  });
});

test.each([
  ['a.py', '#!/usr/bin/env python3\n', 'print({{v}})\n', inBlock('print(9)\n')],
  [
    'a.xml',
    '<?xml version="1.0"?>\n',
    '<a>{{v}}</a>\n',
    '<!-- BEGIN overmodel config -->\n<a>9</a>\n<!-- END overmodel config -->\n',
  ],
])('%s keeps its first line above its new block', (name, first, rest, block) => {
  const p = owning('file', name, first + rest);
  exits(0, p.apply());
  own(p, BLOCK);
  expect(exits(254, p.apply())).toContain('Take that line out of the template');
  p.write({ [`config/files/${name}`]: rest });
  exits(0, p.apply('--strict'));
  expect(p.read(`app/${name}`)).toBe(first + block);
});

test.each([
  ['a.yaml', 'l: [{{v}}, b]', 'l:\n  # why\n  - 9\n  - b\n', true],
  ['a.yaml', 't: |\n  x{{v}}\n', 't: | # why\n  x9\n', true],
  ['a.toml', 'l = [{{v}}]', 'l = [\n  9, # why\n]\n', true],
  ['a.json', '{"l": [{{v}}]}', '{"l": [/* why */ 9]}', true],
  ['a.xml', '<r><v>{{v}}</v></r>', '<r><v><!-- why -->9</v></r>', true],
  ['a.yaml', 't: "x #{{v}}"', '# above\nt: "x #9" # beside\n', false],
  ['a.properties', 't=x // {{v}}', '# above\nt=x // 9\n', false],
])('%s is backed up just if a comment goes with a value: %j', (name, template, existing, isBackedUp) => {
  const p = owning('keys', name, template, existing);
  exits(0, p.apply('--strict'));
  const [{ action, backup }] = p.json('apply', '--strict', '--set', 'v=8').targets;
  expect([action, backup && p.read(`app/${backup}`)]).toEqual(['update', isBackedUp ? existing : undefined]);
});

test.each([
  ['a.xml', '<p><k>1</k><v>9</v></p>', '<p><k>1</k></p>', '<p><k>1</k><v>9</v></p>', '<p><k>1</k></p>'],
  [
    'a.xml',
    '<p><k>1</k><v>9</v></p>',
    '<p><k>1</k></p>',
    '<p><k>1</k><v a="b">9</v></p>',
    '<p><k>1</k><v a="b"></v></p>',
  ],
  ['a.yaml', 'k: 1\nb: {v: 9}', 'k: 1', 'k: 1\na: &a\n  v: 1\nb:\n  <<: *a\n', 'k: 1\na: &a\n  v: 1\nb:\n  <<: *a\n'],
])('a key of %s is pruned whole, and nothing else: %j', (name, template, smaller, existing, expected) => {
  const p = owning('keys', name, template, existing);
  exits(0, p.apply());
  p.write({ [`config/files/${name}`]: smaller });
  exits(0, p.apply('--prune'));
  expect(p.read(`app/${name}`)).toBe(expected);
});

test.each([
  [KEYS, { own: 'file' }],
  [BLOCK, { own: 'file' }],
  [BLOCK, KEYS],
  [{ own: 'file' }, KEYS],
  [{ own: 'file' }, BLOCK],
])('a diff masks an old secret after a change from %j to %j', (before, after) => {
  const p = owning(before, 'a.env', 'X={{password}}\n', undefined, 'password: Kiwi-77-old');
  exits(0, p.apply());
  own(p, after);
  p.write({ 'model/a.yaml': 'v: new', 'config/files/a.env': 'X={{v}}\n' });
  const { stdout, stderr } = p.with('diff', '--prune');
  expect(stdout).toMatch(/^\+X.*new/m);
  expect(stdout + stderr).not.toContain('Kiwi');
});

test.each([
  [{ own: 'file' }, KEYS],
  [KEYS, byKey('name')],
])('what was written as %j is not taken for an edit as %j', (before, after) => {
  const p = owning(before, 'a.yaml', 'l:\n  - name: a\n    v: {{v}}\n');
  exits(0, p.apply());
  own(p, after);
  p.write({ 'app/a.yaml': 'l:\n  - name: a\n    v: 7\n' });
  expect(exits(254, p.apply('--strict', '--set', 'v=8'))).toContain('no record of writing it');
  p.write({ 'app/a.yaml': 'l:\n  - name: a\n    v: 9\n' });
  const [{ action, backup }] = p.json('apply', '--strict', '--set', 'v=8').targets;
  expect([action, backup, p.read('app/a.yaml')]).toEqual(['update', undefined, 'l:\n  - name: a\n    v: 8\n']);
});

describe('a block in a file with keys', () => {
  const START = { own: 'block', place: 'start' };

  test.each([
    ['a.toml', START, '[db]\nport = {{v}}\n', 'title = "x"\n', 'title'],
    ['a.ini', START, '[db]\nport = {{v}}\n', 'title = x\n', 'title'],
    ['a.yaml', BLOCK, 'db:\n  port: {{v}}\n', 'db:\n  host: mine\n', 'db.host'],
  ])('may not hide a key of %s', (name, settings, template, existing, key) => {
    const p = owning(settings, name, template, existing);
    expect(exits(254, p.apply())).toContain(`the block would hide ${key};`);
    expect(p.read(`app/${name}`)).toBe(existing);
  });

  test.each([
    ['a.ini', BLOCK, '[db]\nport = {{v}}\n', '[db]\nhost = mine\n'],
    ['a.ini', START, '[db]\nport = {{v}}\n', '[db]\nhost = mine\n'],
    ['a.yaml', BLOCK, '  port: {{v}}\n', 'db:\n  host: mine\n'],
    ['a.env', START, 'A={{v}}\n', 'A=1\n'],
  ])('may add to one of %s', (name, settings, template, existing) => {
    const p = owning(settings, name, template, existing);
    exits(0, p.apply('--strict'));
    expect(p.read(`app/${name}`).replace(/^. BEGIN[^]*9\n. END.*\n/m, '')).toBe(existing);
  });
});
