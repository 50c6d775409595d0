const { exits, project } = require('../support/project');

const MODEL =
  'host: base\nport: 80\ntwin: 80\nodd: "a: b"\ntls: yes\nhosts: [a, b]\npassword: old-kiwi\npem: "one\\ntwo"\n';

function edited(name, template, from, to) {
  const p = project({ 'model/a.yaml': MODEL, [`config/files/${name}`]: template });
  exits(0, p.apply());
  p.edit(`app/${name}`, from, to);
  return p;
}

test.each([
  [
    'a new line',
    'a.conf',
    'host {{host}}\nport {{port}}\n',
    '\nport',
    '\ngzip on\nport',
    'host {{host}}\ngzip on\nport {{port}}\n',
  ],
  ['a deleted line', 'a.conf', 'host {{host}}\nport {{port}}\n', 'host base\n', '', 'port {{port}}\n'],
  ['a renamed key', 'a.conf', 'host {{host}}\n', 'host', 'server', 'server {{host}}\n'],
  ['another argument', 'a.conf', 'listen {{port}};\n', '80', '80 ssl', 'listen {{port}} ssl;\n'],
  ['a moved line', 'a.conf', 'host <<host>>\na\nb\nc\n', /(host base\n)([^]*)/, '$2$1', 'a\nb\nc\nhost <<host>>\n'],
  [
    'a key after the last',
    'a.json',
    '{\n  "p": {{port}}\n}\n',
    '80',
    '80,\n  "q": 1',
    '{\n  "p": {{port}},\n  "q": 1\n}\n',
  ],
  ['a comment after a quoted value', 'a.yaml', 'k: {{odd}}\n', '\n', ' # note\n', 'k: "{{odd}}" # note\n'],
  [
    'an edit inside a condition',
    'a.conf',
    'a\n{{#if tls}}\nssl on\n{{/if}}\nb\n',
    'ssl on',
    'ssl yes',
    'a\n{{#if tls}}\nssl yes\n{{/if}}\nb\n',
  ],
  ['an edit beside inline logic', 'a.conf', 'x{{#if tls}} ssl{{/if}} y\n', ' y', ' z', 'x{{#if tls}} ssl{{/if}} z\n'],
  [
    'a line after a loop',
    'a.conf',
    '{{#each hosts}}\nh {{this}}\n{{/each}}\nend\n',
    'end',
    'more\nend',
    '{{#each hosts}}\nh {{this}}\n{{/each}}\nmore\nend\n',
  ],
  ['text that looks like a tag', 'a.conf', 'h {{host}}\n', /$/, 'x {{y}}\n', 'h {{host}}\nx {{"{{"}}y}}\n'],
  ['other line ends', 'a.conf', 'h {{host}}\nx\n', /\n(x)\n/, '\r\ny\r\n', 'h {{host}}\r\ny\r\n'],
  [
    'swapped sections',
    'a.yaml',
    'a:\n  p: {{port}}\nb:\n  p: {{twin}}\n',
    /(a:\n.*\n)([^]*)/,
    '$2$1',
    'b:\n  p: {{twin}}\na:\n  p: {{port}}\n',
  ],
  [
    'joined lines',
    'a.json',
    '{\n "h": "{{host}}",\n "p": {{port}}\n}\n',
    /\s(?!$)/g,
    '',
    '{"h":"{{host}}","p":{{port}}}\n',
  ],
  [
    'a split line',
    'a.json',
    '{"h":"{{host}}","p":{{port}}}\n',
    /[{,]/g,
    '$&\n  ',
    '{\n  "h":"{{host}}",\n  "p":{{port}}}\n',
  ],
  ['a line beside a secret', 'a.conf', 'p {{password}}\n', /$/, 'x\n', 'p {{password}}\nx\n'],
])('%s goes into the template, which then renders the file', (_what, name, template, from, to, expected) => {
  const p = edited(name, template, from, to);
  const wanted = p.read(`app/${name}`);
  exits(0, p.with('adopt', name));
  exits(0, p.run('check'));
  exits(0, p.apply('--strict'));
  expect([p.read(`config/files/${name}`), p.read(`app/${name}`)]).toEqual([expected, wanted]);
});

test.each([
  [
    'a value',
    'a.conf',
    'x\nport {{port}}\n',
    '80',
    '8080',
    /a.conf:2: The value of port was edited to 8080\n.*a.yaml:2/,
  ],
  ['a value that is made longer', 'a.yaml', 'h: {{host}}\n', 'base', 'base two', /host was edited to base two/],
  ['a value and its line', 'a.conf', 'port {{port}};\n', '80;', '99; # changed', /port was edited to 99/],
  [
    'a value on a moved line',
    'a.conf',
    'port {{port}}\na\nb\nc\n',
    /port 80\n([^]*)/,
    '$1port 99\n',
    /port was edited to 99/,
  ],
  ['a value of several lines', 'a.yaml', 'k: |\n  {{pem}}\n', 'two', 'three', /pem was edited/],
  ['a secret', 'a.conf', 'p {{password}}\n', 'old-kiwi', 'new-mango', /password was edited to \*{8}/],
  [
    'a line in a loop',
    'a.conf',
    'x\n{{#each hosts}}\nh {{this}}\n{{/each}}\n',
    'h b',
    'host b',
    /a.conf:3: This edit lies in a loop[^]*files\/a.conf:3/,
  ],
  [
    'a secret and its key',
    'a.conf',
    'p={{password}}\nx\n',
    'p=old-kiwi',
    'q: new-mango',
    /stands in the place of the secret password/,
  ],
  [
    'two lines, making them one',
    'a.conf',
    'h {{host}}\np {{port}}\n',
    /.*\n.*/,
    'at base:80',
    /port has moved to where its tag cannot follow/,
  ],
  [
    'a line that repeats a secret',
    'a.conf',
    'p {{password}}\n',
    /$/,
    'again old-kiwi\n',
    /a.conf:2: This line holds a secret/,
  ],
])('an edit to %s changes nothing, and says where', (_what, name, template, from, to, message) => {
  const p = edited(name, template, from, to);
  const before = p.tree('.');
  const output = exits(254, p.with('adopt', name));
  expect(output).toMatch(message);
  expect(output).not.toMatch(/kiwi|mango/);
  expect(p.tree('.')).toEqual(before);
});

test('--skip-values takes the other edits, and changing the model then settles the rest', () => {
  const p = edited('a.conf', 'port {{port}}\n', '80\n', '99\ngzip on\n');
  exits(254, p.with('adopt', 'a.conf', '--skip-values'));
  expect(p.read('config/files/a.conf')).toBe('port {{port}}\ngzip on\n');
  exits(254, p.run('check'));
  p.edit('model/a.yaml', '80', '99');
  exits(0, p.apply('--strict'));
});

test('adopt refuses when the model has moved on', () => {
  const p = edited('a.conf', 'port {{port}}\n', /$/, 'x\n');
  p.edit('model/a.yaml', '80', '81');
  expect(p.json('adopt', 'a.conf').problems).toMatchObject([{ code: 'no-base' }]);
});

test('a file with no template gets one, with tags for whole values that are one variable, and for secrets', () => {
  const file =
    '{\n  "host": "base",\n  "base": "database",\n  "port": 80,\n  "twice": "same",\n  "dsn": "u:old-kiwi@h",\n  "t": "{{x}}"\n}\n';
  const p = project({
    'model/a.yaml': `${MODEL.replace('twin: 80', 'twin: 81')}one: same\ntwo: same`,
    'app/etc/a.json': file,
  });
  p.remove('config');
  exits(0, p.with('adopt', 'etc/a.json'));
  expect(p.read('config/files/etc/a.json')).toBe(
    '{\n  "host": "{{host}}",\n  "base": "database",\n  "port": {{port}},\n  "twice": "same",\n  "dsn": "u:{{password}}@h",\n  "t": "{{"{{"}}x}}"\n}\n',
  );
  exits(0, p.apply('--strict'));
  expect(p.read('app/etc/a.json')).toBe(file);
});

test('replacing a tagged line with another warns that the tag is gone', () => {
  const p = edited('a.conf', 'host {{host}}\n', 'host base', 'socket /run/a');
  expect(p.json('adopt', 'a.conf')).toMatchObject({ ok: true, problems: [{ code: 'dropped-tag', variable: 'host' }] });
});

test('a secret of other rules, and a file that overmodel reads, are not adopted', () => {
  const p = project({ 'model/e/live.yaml': 'password: old-kiwi', 'app/a': 'p old-kiwi', 'app/overmodel.yaml': '' });
  expect(['a', 'overmodel.yaml'].map((name) => p.json('adopt', name).problems[0].code)).toEqual([
    'secret',
    'not-adoptable',
  ]);
});

test('a new template follows the settings that it will have', () => {
  const p = project({
    'model/a.yaml': 'port: 80\non: no',
    'config/files.yml': '"*": {syntax: angle}\nb: {when: on}',
    'app/a': 'port 80\n',
    'app/b': '',
    'app/c~': '',
  });
  expect(['a', 'b', 'c~'].map((name) => p.json('adopt', name).ok)).toEqual([true, false, false]);
  expect(p.read('config/files/a')).toBe('port <<port>>\n');
});
