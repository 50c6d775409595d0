// An owned value is compared as its reader sees it, and the lines around it are the user's.
const { owning } = require('../support/owning');
const { exits } = require('../support/project');

describe.each([
  ['a.yaml', 'go: {{v}}\n'],
  ['a.json', '{"go": {{v}}}'],
  ['a.toml', 'go = {{v}}\n'],
])('a number in %s', (name, fragment) => {
  const holding = (value) => fragment.replace('{{v}}', value);

  test('is written when its digits or its type change, with no backup', () => {
    const p = owning('keys', name, fragment, undefined, 'v: 1.2');
    exits(0, p.apply());
    for (const value of ['1.20', '1.200', '1.2', '1', '1.0', '1']) {
      p.write({ 'model/a.yaml': `v: ${value}` });
      exits(1, p.with('check'));
      expect(p.with('diff').stdout).toContain(`+go: ${value}\n`);
      exits(0, p.apply('--strict'));
      expect(p.read(`app/${name}`)).toBe(holding(value));
      // As in a fresh clone.
      p.remove('app/.overmodel/local.json');
    }
    expect(p.exists('app/.overmodel/backup')).toBe(false);
  });

  test('may lose a zero to a program, while one that it gains is an edit', () => {
    const p = owning('keys', name, fragment, undefined, 'v: 3.10');
    exits(0, p.apply());
    p.write({ [`app/${name}`]: holding('3.1') });
    exits(0, p.with('diff', '--exit-code'));
    exits(0, p.run('check'));
    p.write({ [`app/${name}`]: holding('3.100') });
    expect(exits(254, p.apply())).toContain('-go: 3.100\n');
  });
});

test('a zero that release 2.1.0 left behind is taken out, after a backup', () => {
  const p = owning('keys', 'a.yaml', 'go: {{v}}\n', undefined, 'v: 1.2');
  exits(0, p.apply());
  p.edit('app/.overmodel/local.json', '"digits":"",', '');
  p.write({ 'app/a.yaml': 'go: 1.20\n' });
  expect(p.json('apply', '--strict').targets).toMatchObject([{ action: 'update', backup: expect.any(String) }]);
  expect(p.read('app/a.yaml')).toBe('go: 1.2\n');
});

test.each([
  ['"{{v}}"', '7d', '7d'],
  ['{{v}}', '4bf92f35', '"4bf92f35"'],
  ['["{{v}}", a]', '1e', '[1e, "a"]'],
])('quotes on %s with %s are neither drift nor written again', (tag, value, requoted) => {
  const p = owning('keys', 'a.yaml', `a: ${tag}\n`, undefined, `v: ${value}`);
  exits(0, p.apply());
  p.write({ 'app/a.yaml': `a: ${requoted}\n` });
  exits(0, p.run('check'));
  exits(0, p.apply('--strict'));
  expect(p.read('app/a.yaml')).toBe(`a: ${requoted}\n`);
  p.write({ 'model/a.yaml': 'v: next' });
  exits(0, p.apply('--strict'));
  expect(p.read('app/a.yaml')).toContain('next');
});

test.each(['8080', 'no', '0x1f', '1e3'])('quotes that keep %s text are part of the value', (value) => {
  const p = owning('keys', 'a.yaml', 'a: "{{v}}"\n', undefined, `v: '${value}'`);
  exits(0, p.apply());
  p.write({ 'app/a.yaml': `a: ${value}\n` });
  exits(254, p.run('check'));
});

test.each([
  ['a.yaml', 'db:\n  url: {{v}}\n', 'db: {user: me}\n', 'db: {user: me, url: "https://example.com/a?b=1"}\n'],
  ['a.yaml', 'db:\n  url: {{v}}\n', 'db: {url: x}\n', 'db: {url: "https://example.com/a?b=1"}\n'],
  [
    'a.yaml',
    'b:\n  x: 2\n',
    'a: &a\n  x: 1\n  y: 1\nb: *a # mine\n',
    'a: &a\n  x: 1\n  y: 1\nb: # mine\n  <<: *a\n  x: 2\n',
  ],
  ['.env', 'A=1\n', 'if true; then\nsource x\nB="a"b\nA=0\nfi\n', 'if true; then\nsource x\nB="a"b\nA=1\nfi\n'],
  ['a.ini', '[s]\na=1\n', '[s]\nfree text here\n[odd=one]\na=5\n', '[s]\na=1\nfree text here\n[odd=one]\na=5\n'],
  ['a.properties', 'a=1\n', 'home=C:\\users\na=0\n', 'home=C:\\users\na=1\n'],
])('%s takes %j into %j', (name, fragment, before, after) => {
  const p = owning('keys', name, fragment, before, 'v: https://example.com/a?b=1');
  exits(0, p.apply());
  expect(p.read(`app/${name}`)).toBe(after);
  exits(0, p.with('diff', '--exit-code', '--strict'));
});

test('a line of the fragment has to be valid', () => {
  const p = owning('keys', '.env', 'A=1\nsource x\n', 'B=1\n');
  expect(p.json('apply').problems).toMatchObject([{ code: 'bad-part', line: 2 }]);
});

test("a pruned key leaves the user's comments on its parents", () => {
  const p = owning(
    'keys',
    'a.yaml',
    'a: 1\nlog:\n  file:\n    x: 1\n    y: 1\n',
    'log: # ask first\n  file: # why\n    x: 1\na: 1\n',
  );
  exits(0, p.apply());
  p.write({ 'config/files/a.yaml': 'a: 1\n' });
  exits(0, p.apply('--prune'));
  expect(p.read('app/a.yaml')).toBe('# ask first\n  # why\na: 1\n');
});

describe('a block', () => {
  const marked = (name, lines) => `# BEGIN overmodel ${name}\n${lines}# END overmodel ${name}\n`;

  test('may have a name, and go first, below a line that has to be the first', () => {
    const p = owning({ own: 'block', block: 'db', place: 'start' }, 'run', 'X={{v}}\n', '#!/bin/sh\nexec app\n');
    exits(0, p.apply());
    expect(p.read('app/run')).toBe(`#!/bin/sh\n${marked('db', 'X=9\n')}exec app\n`);
  });

  test('goes inside the first YAML document', () => {
    const p = owning({ own: 'block', place: 'start' }, 'a.yaml', 'b: 2\n', '# mine\n---\na: 1\n');
    exits(0, p.apply());
    expect(p.read('app/a.yaml')).toBe(`# mine\n---\n${marked('config', 'b: 2\n')}a: 1\n`);
  });

  test('takes the place of what its template wrote as a whole file, unless that was edited', () => {
    for (const edit of ['', 'mine\n']) {
      const p = owning('file', 'hosts', '{{v}} db\n');
      exits(0, p.apply());
      p.write({ 'config/files.yaml': 'hosts: {own: block}', 'model/a.yaml': 'v: 10', 'app/hosts': `9 db\n${edit}` });
      expect(p.with('diff').stdout.includes('-9 db')).toBe(!edit);
      expect(p.json('apply').problems.map(({ code }) => code)).toEqual(edit ? ['old-lines'] : []);
      expect(p.read('app/hosts')).toBe((edit && `9 db\n${edit}`) + marked('config', '10 db\n'));
      exits(0, p.apply('--strict', '--prune'));
    }
  });

  test('is named by diff when only its markers are new', () => {
    const p = owning('file', 'hosts', '{{v}} db\n');
    exits(0, p.apply());
    p.write({ 'config/files.yaml': 'hosts: {own: block}' });
    expect(p.with('diff').stdout).toBe('hosts: its lines become a block\n');
  });

  test('is not taken by a config dir whose folder has the same name, and the advice gives each its own', () => {
    const p = owning('block', 'hosts', 'one\n');
    p.write({ 'other/config/files.yaml': 'hosts: {own: block}', 'other/config/files/hosts': 'two\n' });
    const applyOther = () => p.run('apply', '--model-dir', '../model', '--config-dir', '../other/config');
    exits(0, p.apply());
    expect(exits(254, applyOther())).toContain('`block: NAME`');
    p.write({
      'app/overmodel.yaml': 'modelDirs: [../model]\napps: {a: {configDir: ../config}, b: {configDir: ../other/config}}',
    });
    expect(exits(254, p.run('apply'))).toContain('`block: NAME`');
    p.write({ 'other/config/files.yaml': 'hosts: {own: block, block: other}' });
    exits(0, applyOther());
    expect(p.read('app/hosts')).toBe(marked('config', 'one\n') + marked('other', 'two\n'));
  });
});
