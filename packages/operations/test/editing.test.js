const fc = require('fast-check');
const { awkwardText } = require('../../../test/support/awkward');
const { apply, importFile, plan, rename, resolveModelSync, set, unset } = require('../../../test/support/library');
const { exits, inFolder, project } = require('../../../test/support/project');

function folder(files) {
  const p = project(files);
  p.options = { cwd: p.path('app'), modelDirs: ['../model'], configDir: '../config', env: {} };
  p.model = (rules) => resolveModelSync({ ...p.options, rules });
  return p;
}

const runs = (count) => ({ numRuns: Number(process.env.RUNS ?? count) });

const LAYERS = {
  'a.yaml': ['# top\r\ndb:\r\n    host: ', 'old', ' # mine\r\n    port: 0644\r\n'],
  'a.json': ['{\n\t"db": {"host": ', '"old"', ', "port": "0644"}\n}'],
  'a.toml': ['# top\n[db]\nhost   = ', "'old'", ' # mine\nport = "0644"\n'],
  'a.properties': ['! top\ndb.host : ', 'old', '\ndb.port=0644\n'],
  'a.env': ['# top\nexport db.host=', 'old', '\ndb.port=0644\n'],
  'a.ini': ['; top\n[db]\nhost = ', 'old', '\nport = 0644\n'],
};

test.each(Object.entries(LAYERS))(
  'after set in %s, get gives the value, and no other byte has changed',
  async (name, [head, old, tail]) => {
    const p = folder({});
    let written = 0;
    const property = fc.asyncProperty(awkwardText, async (text) => {
      p.write({ [`model/${name}`]: head + old + tail });
      const report = await set({ 'db.host': text }, p.options);
      const after = p.read(`model/${name}`);
      if (!report.ok) return expect([/env|ini/.test(name), after]).toEqual([true, head + old + tail]);
      written++;
      expect([p.model().render('{{db.host}}'), p.model().get('db.port')]).toEqual([text, '0644']);
      expect([after.slice(0, head.length), after.slice(-tail.length)]).toEqual([head, tail]);
      expect((await set({ 'db.more.x': text }, { ...p.options, new: true })).problems).toEqual([]);
      expect(p.model().render('{{db.more.x}}')).toBe(text);
      expect((await unset(['db.more.x'], p.options)).problems).toEqual([]);
      expect(Object.keys(p.model().toObject().db).filter((key) => key !== 'more')).toEqual(['host', 'port']);
    });
    await fc.assert(property, runs(40));
    expect(written).toBeGreaterThan(10);
  },
);

test.each([
  ['beside metadata', 'p: {value: 1, _metadata: {type: port}}\n', { p: 2 }, 'p: {value: 2, _metadata: {type: port}}\n'],
  ['under metadata alone', 'p:\n  _metadata: {type: port}\n', { p: 2 }, 'p:\n  _metadata: {type: port}\n  value: 2\n'],
  ['in a list', 'l:\n  - a: 1\n  - b\n', { 'l.0.a': 2, 'l.1': 'c d' }, 'l:\n  - a: 2\n  - c d\n'],
  ['a whole list', 'l: [a] # mine\n', { l: 'b,2' }, 'l: ["b", 2] # mine\n'],
  [
    'in the document of its rules',
    'a: 1\n---\n_metadata: {rules: {e: x}}\na: 2\n',
    { a: 3 },
    'a: 3\n---\n_metadata: {rules: {e: x}}\na: 2\n',
  ],
])('set changes a value %s', async (_where, before, values, after) => {
  const p = folder({ 'model/a.yaml': before });
  expect((await set(values, p.options)).problems).toEqual([]);
  expect(p.read('model/a.yaml')).toBe(after);
});

test.each([
  ['an unknown name', (options) => set({ prot: 1 }, options), 'undefined-variable'],
  ['a wrong type, beside a right value', (options) => set({ c: 1, port: 'x' }, options), 'wrong-value'],
  [
    'a new member of a group that an alias shares',
    (options) => set({ 'a.y': 2 }, { ...options, new: true }),
    'not-editable',
  ],
  ['a group', (options) => set({ g: 2 }, options), 'not-editable'],
  ['a secret without recipients', (options) => set({ c: 'x' }, { ...options, secret: true }), 'no-recipients'],
  [
    'a rule that leaves the model dir',
    (options) => set({ c: 2 }, { ...options, rules: ['e=../../x'] }),
    'not-editable',
  ],
  ['a name that the layer lacks', (options) => unset(['c'], { ...options, rules: ['e=x'] }), 'undefined-variable'],
  ['a rename onto a name', (options) => rename('c', 'port', options), 'not-editable'],
  ['a rename that changes an output', (options) => rename('g.x', 'g.y', options), 'not-editable'],
  ['a rename that reveals a secret', (options) => rename('password', 'word', options), 'not-editable'],
])('%s changes nothing', async (_what, edit, code) => {
  const p = folder({
    'model/a.yaml': 'a: &a {x: 1}\nb: *a\nc: 0\ng: {x: 1}\nport: 1\npassword: abc\n',
    'model/schema.yaml': 'port: {_metadata: {type: port}}',
    'config/files/a': '{{json g}}',
  });
  const before = p.tree('.');
  expect(await edit(p.options)).toMatchObject({ applied: false, problems: [{ code }] });
  expect(p.tree('.')).toEqual(before);
});

test('set says when a stronger layer hides the value, and masks its diff', async () => {
  const p = folder({ 'model/a.yaml': 'token: Kiwi1\nn: 1\n', 'model/b.yaml': 'n: 2' });
  const report = await set({ n: 3 }, { ...p.options, file: '../model/a.yaml', dryRun: true });
  expect(report).toMatchObject({ applied: false, notices: [{ code: 'hidden-value' }] });
  expect(report.files[0].diff).toContain(' token: ********\n-n: 1\n+n: 3\n');
  expect(p.model().get('n')).toBe(2);
});

const RENAMED = {
  ...inFolder('model', {
    'a.yaml':
      'db:\n  host: h # main\n  pool:\n    size: 2\nurl: "x://{{db.host}}/<<db.pool.size>>"\nsize: 9\non: true\nitems: [{size: 1}]\n',
    'e/one.properties': 'db.host=p\ndb.pool.size=3\n',
    'e/two.json': '{"db": {"pool": {"size": 4}}, "on": false}',
    'e/three.toml': '[db]\nhost = "t"\n',
    'e/four.ini': '[db]\nhost = i\n',
  }),
  ...inFolder('config', {
    'files.yaml': "'{{db.host}}.txt': {when: 'on'}",
    'partials/p': '{{upper db.host}}',
    'files/{{db.host}}.txt': '{{url}} {{#if on}}{{size}}{{/if}} db.host',
    'files/b.txt':
      '{{#with db}}{{host}} {{pool.size}}{{/with}} {{#each items}}{{size}} {{@root.size}}{{/each}} {{> p}} {{default db.pool.size "size"}}',
  }),
};

test('after a rename, every output is the same', async () => {
  const outputs = (p) =>
    Promise.all(
      ['one', 'two', 'three', 'four', 'none'].map(async (e) =>
        (await plan({ ...p.options, rules: { e } })).targets.map(({ diff }) => diff),
      ),
    );
  const expected = await outputs(folder(RENAMED));
  const names = fc.tuple(
    fc.constantFrom('db', 'db.host', 'db.pool', 'db.pool.size', 'url', 'size', 'on', 'items'),
    fc.constantFrom('x', 'new.deep.x', 'same'),
  );
  const property = fc.asyncProperty(names, async ([from, given]) => {
    const to = given === 'same' ? `${from}2` : given;
    const p = folder(RENAMED);
    expect((await rename(from, to, p.options)).problems).toEqual([]);
    expect(await outputs(p)).toEqual(expected);
    expect([p.model().has(from), p.model().has(to), p.read('model/a.yaml').includes('# main')]).toEqual([
      false,
      true,
      true,
    ]);
  });
  await fc.assert(property, runs(40));
});

const WRITERS = {
  'a.json': (data) => `${JSON.stringify({ top: data }, null, 2)}\n`,
  'a.yaml': (data) =>
    `# {{ theirs }}\ntop:\n${Object.entries(data)
      .map(([k, v]) => `  ${k}: ${/^\w+$/.test(v) ? v : JSON.stringify(v)}\n`)
      .join('')}`,
  'a.properties': (data) =>
    Object.entries(data)
      .map(([k, v]) => `top.${k}=${v}`)
      .join('\r\n'),
  'a.conf': (data) =>
    `top {\n${Object.entries(data)
      .map(([k, v]) => `  ${k} ${v};\n`)
      .join('')}}\n`,
};
const RULE_SETS = [['e=dev'], ['e=live', 'r=eu'], ['e=live', 'r=us'], ['e=dev', 'who=ana']];
const copy = fc.dictionary(
  fc.constantFrom('a', 'b', 'password', 'value'),
  fc.constantFrom(1, true, '007', 'no', 'x.example.com', 'é "q" #1', '1.10'),
  { minKeys: 1 },
);

test.each(Object.entries(WRITERS))('after an import of %s, every copy comes back', async (name, write) => {
  const property = fc.asyncProperty(fc.array(copy, { minLength: 2, maxLength: 4 }), async (all) => {
    const p = folder(Object.fromEntries(all.map((data, index) => [`app/${index}-${name}`, write(data)])));
    const copies = all.map((_, index) => ({ rules: RULE_SETS[index], file: `${index}-${name}` }));
    expect((await importFile(name, copies, p.options)).problems).toEqual([]);
    for (const [index, { rules }] of copies.entries()) {
      expect((await apply({ ...p.options, rules })).ok).toBe(true);
      expect(p.read(`app/${name}`)).toBe(write(all[index]));
    }
  });
  await fc.assert(property, runs(25));
});

test('a second import shares the variables of the first, and a weaker layer holds what its copies share', async () => {
  const p = folder({});
  async function take(name, textFor) {
    const copies = [
      ['dev', 'eu'],
      ['live', 'eu'],
      ['live', 'us'],
      ['test', 'eu'],
    ].map(([e, r]) => {
      p.write({ [`app/${e}${r}${name}`]: textFor(e) });
      return { rules: { e, r }, file: `${e}${r}${name}` };
    });
    expect((await importFile(name, copies, p.options)).problems).toEqual([]);
    return p.read(`config/files/${name}`);
  }
  expect(await take('a.yaml', (e) => `db:\n  host: ${e}.example\n  password: Kiwi77x\n`)).toBe(
    'db:\n  host: {{db.host}}\n  password: {{db.password}}\n',
  );
  expect(await take('b.env', (e) => `PGHOST=${e}.example\n`)).toBe('PGHOST={{db.host}}\n');
  expect(Object.keys(p.tree('model'))).toEqual(['e/dev/r/eu.yaml', 'e/live.yaml', 'e/test/r/eu.yaml', 'secrets.yaml']);
});

test.each([
  ['a.yaml', 'list: [1]\n'],
  ['a.json', '{"list": [1]}'],
])('a list that is set in %s keeps its records, its digits and its texts', async (name, text) => {
  const p = folder({ [`model/${name}`]: text });
  const list = '[{"id":"b, {{c}}"},[3,4],null,1.10,12345678901234567890,"7"]';
  expect((await set({ list }, p.options)).problems).toEqual([]);
  expect(p.read(`model/${name}`)).toContain('[3, 4], null, 1.10, 12345678901234567890, "7"]');
  expect(p.model().render('{{list.0.id}}')).toBe('b, {{c}}');
});

test.each([
  ['web.config', '<a>\n  <add key="SmtpPassword" value="Kiwi2aaa" />\n</a>\n', 'SmtpPassword'],
  ['beans.xml', '<a>\n  <property value="Kiwi2aaa"\n    name="password"/>\n</a>\n', 'property.password'],
  ['compose.yaml', 'command: ["redis-server", "--requirepass", "Kiwi2aaa"]\n', 'command.requirepass'],
  ['Dockerfile', 'FROM node\nENV DB_PASSWORD Kiwi2aaa\n', 'DB_PASSWORD'],
  ['nginx.conf', 'fastcgi_param DB_PASSWORD "Kiwi2aaa";\n', 'DB_PASSWORD'],
])('an import of %s keeps a secret that its line names out of the template', (name, text, variable) => {
  const p = project({ 'app/copy': text });
  const output = exits(0, p.run('import', name, '--copy', 'e=dev:copy'));
  expect(p.read(`app/_overmodel/files/${name}`)).toContain(`{{${variable}}}`);
  expect(output).toContain(`{{${variable}}}`);
  expect(output).not.toContain('Kiwi2aaa');
});

test('a secret in a comment is masked in the diff of an edit, and an import points at it', () => {
  const p = project({ 'app/copy': 'a: 1\n# password: Kiwi2aaa\n' });
  const output = exits(0, p.run('import', 'a.yaml', '--copy', 'e=dev:copy'));
  expect(output).toContain('copy:2');
  expect(output).toContain('# password: ********');
});

test('unset says when a template is left without a value, and not when a weaker layer has one', async () => {
  const p = folder({ 'model/a.yaml': 'a: 1\nb: "{{a}}"\n', 'model/e/x.yaml': 'a: 2\n', 'config/files/t': '\n{{b}}' });
  expect(await unset(['a'], { ...p.options, rules: { e: 'x' } })).toMatchObject({ applied: true, notices: [] });
  expect(await unset(['a'], p.options)).toMatchObject({ applied: true, notices: [{ code: 'still-used', line: 2 }] });
});

test.each([
  [
    'a.yaml',
    'db.host',
    'net.host',
    '# All values\ndb:\n  text: |\n    # no comment\n  # Where it runs,\n  # if anywhere\n  host: x\nnet:\n  ttl: 1\n',
    '# All values\ndb:\n  text: |\n    # no comment\nnet:\n  ttl: 1\n  # Where it runs,\n  # if anywhere\n  host: x\n',
  ],
  [
    'a.yaml',
    'db',
    'net.db',
    'net:\r\n  ttl: 1\r\n# The store\r\ndb:\r\n  # Its name\r\n  host: x\r\nlast: 1\r\n',
    'net:\r\n  ttl: 1\r\n  # The store\r\n  db:\r\n    # Its name\r\n    host: x\r\nlast: 1\r\n',
  ],
  [
    'a.json',
    'db.host',
    'net.host',
    '{\n  "db": {\n    // Where\n    "host": "x",\n    "n": 1\n  },\n  "net": {\n    "ttl": 1\n  }\n}\n',
    '{\n  "db": {\n    "n": 1\n  },\n  "net": {\n    "ttl": 1,\n    // Where\n    "host": "x"\n  }\n}\n',
  ],
])('in %s, a rename of %s to %s takes the comments above it along', async (file, from, to, before, after) => {
  const p = folder({ [`model/${file}`]: before });
  expect((await rename(from, to, p.options)).problems).toEqual([]);
  expect(p.read(`model/${file}`)).toBe(after);
});
