// Owned keys inside the items of a list, and in XML.
const { owning } = require('../support/owning');
const { exits } = require('../support/project');

const byKeys = (mergeBy, ...rest) => owning({ own: 'keys', mergeBy }, ...rest);

const YAML = 'images:\n  - name: web\n    tag: {{v}}\n';
const JSON_ITEM = '{"images": [{"name": "web", "tag": {{v}}}]}';
const TOML = '[[images]]\nname = "web"\ntag = {{v}}\n';
const XML = '<c><s><add name="web" tag="{{v}}"/></s></c>';

// Each row has the user's file, that file after an apply, and after a prune if that differs from the first.
test.each([
  [
    'a.yaml',
    YAML,
    'images:\n- name: api\n  tag: 1 # mine\nz: 1\n',
    'images:\n- name: api\n  tag: 1 # mine\n- name: web\n  tag: 9\nz: 1\n',
  ],
  ['a.yaml', YAML, 'images:\n- name: web\n  from: x\n', 'images:\n- name: web\n  from: x\n  tag: 9\n'],
  [
    'a.yaml',
    YAML,
    'images:\n- tag: 1\n  name: web\n  from: x\n',
    'images:\n- tag: 9\n  name: web\n  from: x\n',
    'images:\n- name: web\n  from: x\n',
  ],
  ['a.yaml', YAML, 'images: [{name: api}]\r\n', 'images: [{name: api}, {name: web, tag: 9}]\r\n'],
  ['a.yaml', YAML, 'z: 1\n', 'z: 1\nimages:\n  - name: web\n    tag: 9\n'],
  [
    'a.json',
    JSON_ITEM,
    '{\n\t"images": [\n\t\t{\n\t\t\t"name": "api"\n\t\t}\n\t]\n}',
    '{\n\t"images": [\n\t\t{\n\t\t\t"name": "api"\n\t\t},\n\t\t{\n\t\t\t"name": "web",\n\t\t\t"tag": 9\n\t\t}\n\t]\n}',
  ],
  ['a.json', JSON_ITEM, '{"images": []}', '{"images": [{"name": "web", "tag": 9}]}'],
  [
    'a.toml',
    TOML,
    '[[images]]\nname = "api"\n\n[z]\n',
    '[[images]]\nname = "api"\n\n[[images]]\nname = "web"\ntag = 9\n\n[z]\n',
    '[[images]]\nname = "api"\n\n\n[z]\n',
  ],
  ['a.toml', TOML, 'images = [{ name = "api" }]\n', 'images = [{ name = "api" }, { name = "web", tag = 9 }]\n'],
  [
    'a.xml',
    XML,
    "<c>\r\n\t<s>\r\n\t\t<add name='api' /> <!-- mine -->\r\n\t</s>\r\n</c>",
    '<c>\r\n\t<s>\r\n\t\t<add name=\'api\' /> <!-- mine -->\r\n\t\t<add name="web" tag="9" />\r\n\t</s>\r\n</c>',
  ],
  [
    'a.xml',
    XML,
    '<?xml version="1.0"?>\n<c>\n  <z/>\n</c>\n',
    '<?xml version="1.0"?>\n<c>\n  <z/>\n  <s>\n    <add name="web" tag="9"/>\n  </s>\n</c>\n',
  ],
  [
    'a.xml',
    XML,
    "<c><s><add tag='1' name='web' x='y'/></s></c>",
    "<c><s><add tag='9' name='web' x='y'/></s></c>",
    "<c><s><add name='web' x='y'/></s></c>",
  ],
  [
    'pom.xml',
    '<p><d><name>web</name><tag>{{v}}</tag></d></p>',
    '<p>\n  <d>\n    <name>api</name>\n  </d>\n</p>\n',
    '<p>\n  <d>\n    <name>api</name>\n  </d>\n  <d>\n    <name>web</name>\n    <tag>9</tag>\n  </d>\n</p>\n',
  ],
  ['a.xml', XML, '<c><s><add name="web"/></s></c>', '<c><s><add name="web" tag="9"/></s></c>'],
  ['a.yaml', YAML, 'images:\n- name: web\n', 'images:\n- name: web\n  tag: 9\n'],
  [
    'a.xml',
    '<c><port>{{v}}</port><clear/></c>',
    '<c>\n  <port a="b"/>\n</c>\n',
    '<c>\n  <port a="b">9</port>\n  <clear/>\n</c>\n',
    '<c>\n  <port a="b"></port>\n</c>\n',
  ],
])(
  '%s, row %#: the item gets its value, and a prune takes only that',
  (name, fragment, before, after, pruned = before) => {
    const p = byKeys('name', name, fragment, before);
    exits(0, p.apply());
    expect(p.read(`app/${name}`)).toBe(after);
    exits(0, p.with('diff', '--exit-code', '--strict'));
    exits(0, p.run('check'));
    p.remove(`config/files/${name}`);
    exits(0, p.apply('--prune'));
    expect(p.read(`app/${name}`)).toBe(pruned);
  },
);

test('an item may move, and only its owned value drifts', () => {
  const p = byKeys('name', 'a.yaml', YAML, 'images:\n- name: api\n  tag: 1\n');
  exits(0, p.apply());
  p.write({ 'app/a.yaml': 'images:\n- {tag: 9, name: web, mine: 1}\n- name: api\n  tag: 2\n' });
  exits(0, p.with('check'));
  p.edit('app/a.yaml', '9', '8');
  expect(exits(254, p.apply())).toContain('at images[name=web].tag');
});

test('several keys name an item together, and each element by those that it has', () => {
  const before = 'ports:\n- {port: 53, protocol: TCP, to: 1}\n';
  const p = byKeys(['port', 'protocol', 'key'], 'a.yaml', 'ports:\n- {port: 53, protocol: UDP, to: {{v}} }\n', before);
  p.write({
    'config/files/w.xml': '<c><add key="a" v="{{v}}"/><add port="1" v="2"/></c>',
    'app/w.xml': '<c><add port="1" v="0"/></c>',
  });
  exits(0, p.apply());
  expect(p.read('app/a.yaml')).toBe(`${before}- port: 53\n  protocol: UDP\n  to: 9\n`);
  expect(p.read('app/w.xml')).toBe('<c><add port="1" v="2"/><add key="a" v="9"/></c>');
});

test.each([
  ['a.yaml', `${YAML}  - name: web\n    x: 1\n`, 'z: 1\n', '../config/files/a.yaml', 4],
  ['a.yaml', `${YAML}  - tag: 1\n`, 'z: 1\n', '../config/files/a.yaml', 4],
  ['a.yaml', YAML, 'images:\n- name: web\n- name: web\n', 'a.yaml', 3],
  ['a.yaml', YAML, 'z: 1\nimages: none\n', 'a.yaml', 2],
  ['a.xml', '<c><add v="1"/></c>', '<c>\n<add v="1"/>\n<add v="2"/>\n</c>', 'a.xml', 3],
  ['a.xml', XML, '<other/>', 'a.xml', 1],
])(
  '%s, row %#: an item that cannot be told from the others is an error at its line',
  (name, fragment, before, file, line) => {
    const p = byKeys('name', name, fragment, before);
    expect(p.json('apply', '--accept-all').problems).toMatchObject([{ code: 'bad-part', file, line }]);
    expect(p.read(`app/${name}`)).toBe(before);
  },
);

test("a loop over nothing leaves the user's items", () => {
  const before = 'images:\n- name: api\n';
  const p = byKeys('name', 'a.yaml', 'images:\n{{#each v}}\n- name: {{this}}\n{{/each}}\n', before, 'v: []');
  exits(0, p.apply('--strict'));
  expect(p.read('app/a.yaml')).toBe(before);
});

test('a list that was owned whole is not pruned when its items are owned', () => {
  const p = owning('keys', 'a.yaml', YAML, 'z: 1\n');
  exits(0, p.apply());
  const written = p.read('app/a.yaml');
  for (const settings of ['{own: keys, mergeBy: name}', '{own: keys}']) {
    p.write({ 'config/files.yaml': `a.yaml: ${settings}` });
    exits(0, p.apply('--prune', '--strict'));
    expect(p.read('app/a.yaml')).toBe(written);
  }
});

test('a value reaches XML whole, a secret is not shown, and adopt takes a fixed value back', () => {
  const fragment = '<c><add name="a" v="{{password}}"/><add name="b" v="1"/></c>';
  const p = byKeys('name', 'a.xml', fragment, "<c><add name='a' v=''/></c>", `password: "Kiwi'<&\\"77"`);
  expect(exits(0, p.with('diff'))).not.toContain('Kiwi');
  exits(0, p.apply());
  expect(p.read('app/a.xml')).toContain("v='Kiwi&apos;&lt;&amp;&quot;77'");
  p.edit('app/a.xml', 'v="1"', 'v="2"');
  exits(0, p.with('adopt', 'a.xml'));
  expect(p.read('config/files/a.xml')).toBe(fragment.replace('"1"', '"2"'));
});

test('a secret cannot name an item', () => {
  const p = byKeys('name', 'a.yaml', 'l:\n- name: {{password}}\n  a: 1\n', 'z: 1\n', 'password: Kiwi-Mango-77');
  const output = exits(254, p.apply());
  expect(output).toContain('one of its keys is a secret');
  expect(output).not.toContain('Kiwi');
});
