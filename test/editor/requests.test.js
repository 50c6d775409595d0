const { SHOP, TEMPLATE, editing, editorOn } = require('../support/editing');
const { exits, inFolder, project } = require('../support/project');

const BASE = 'model/base.yaml';
const LIVE = 'model/environment/live.properties';

const EVERYWHERE = {
  'overmodel.yaml': `${SHOP['overmodel.yaml']}  region: {values: [eu, us]}\n`,
  'model/region/us.json': '{\n  "db": { "host": "us.test" }\n}\n',
  'model/urls.yaml': "url: 'pg://{{db.host}}'\n_metadata:\n  checks:\n    - db.host != ''\n",
  '_overmodel/partials/p.conf': '{{db.host}}\n',
  '_overmodel/files/b.conf': '{{> p}}{{#with db}}{{host}}{{/with}} <<db.host>> {{url}}\n',
  '_overmodel/files.yaml': 'b.conf:\n  when: db.host\n',
};

test('hover gives the description, and each value with its rules and its origin', async () => {
  const editor = await editing(EVERYWHERE);
  const shown = await editor.hover(TEMPLATE, 'db.h|ost');
  expect(shown).toMatch(/db\.host\nWhere the orders are\n/);
  expect(shown).toMatch(/environment=dev.* local\.test +model\/base\.yaml:4/);
  expect(shown).toMatch(/environment=live.* live\.test +model\/environment\/live\.properties:1/);
  expect(shown).toMatch(/region=us.* us\.test +model\/region\/us\.json:2/);
  for (const [name, place] of [
    [BASE, 'h|ost:'],
    [LIVE, 'db.ho|st'],
    ['model/region/us.json', '"ho|st"'],
    ['model/urls.yaml', '{{db.h|ost'],
    ['model/urls.yaml', '- db.h|ost'],
    ['_overmodel/partials/p.conf', 'db.h|ost'],
    ['_overmodel/files/b.conf', '{{h|ost'],
    ['_overmodel/files/b.conf', '<<db.h|ost'],
    ['_overmodel/files.yaml', 'db.h|ost'],
  ]) {
    editor.write(name);
    expect({ name, shown: await editor.hover(name, place) }).toEqual({ name, shown });
  }
  expect(await editor.hover('_overmodel/files/b.conf', 'u|rl')).toContain('pg://live.test');
  expect(await editor.hover('_overmodel/files.yaml', 'wh|en')).toContain('when: ');
  expect(await editor.hover(TEMPLATE, 'h|ost {{')).toBeUndefined();
});

test('completion works in half-typed text of every kind of file', async () => {
  const editor = await editing(EVERYWHERE);
  for (const [name, text, ...expected] of [
    [TEMPLATE, 'x {{|', 'db', 'db.host', 'upper'],
    [TEMPLATE, 'x <<db.|\n{{db.host}}', 'db.host', 'db.password'],
    [TEMPLATE, '{{upper db.h|}}', 'db.host'],
    [TEMPLATE, '{{#with db}}\n{{|\n{{/with}}', 'host'],
    [TEMPLATE, '{{#if db.|\n', 'db.host'],
    [TEMPLATE, '{{#|', 'each', 'if'],
    [TEMPLATE, '{{> |', 'p'],
    [TEMPLATE, '{{@rules.|', '@rules.environment', '@rules.region'],
    ['_overmodel/partials/p.conf', '{{db.|', 'db.host'],
    ['model/environment/dev.yaml', 'db:\n  h|\n', 'host'],
    ['model/environment/dev.json', '{"db": {"h|"}}', 'host'],
    [LIVE, 'db.|', 'host', 'password'],
    ['model/urls.yaml', "url: 'pg://{{db.|", 'db.host'],
    ['model/urls.yaml', 'url:\n  _metadata:\n    |\n', 'type', 'secret', 'checks'],
    ['model/urls.yaml', 'url:\n  _metadata:\n    type: |\n', 'integer'],
    ['model/urls.yaml', 'db:\n  _metadata:\n    checks:\n      - self.|\n', 'self.host'],
    ['_overmodel/files.yaml', 'b.conf:\n  m|\n', 'mode'],
    ['_overmodel/files.yaml', 'b.conf:\n  when: db.|\n', 'db.host'],
    ['overmodel.yaml', 'modelDirs: [model]\n|\n', 'apps', 'rules'],
    ['overmodel.yaml', 'modelDirs: [model]\nrules:\n  environment:\n    |\n', 'values', 'default'],
  ]) {
    expect({ text, choices: await editor.choices(name, text) }).toEqual({
      text,
      choices: expect.arrayContaining(expected),
    });
    editor.close(name);
  }
  expect(await editor.choices(TEMPLATE, '{{db.host}} plain te|xt')).toEqual([]);
});

test('a choice takes the place of what is typed', async () => {
  const editor = await editing();
  editor.write(TEMPLATE, '😀 {{db.pa}}');
  const { items } = await editor.ask('completion', TEMPLATE, 'db.pa|');
  expect(items.map(({ textEdit }) => editor.edited(TEMPLATE, [textEdit]))).toEqual(['😀 {{db.password}}']);
});

test('definitions are in every layer, and references in every kind of file', async () => {
  const editor = await editing(EVERYWHERE);
  expect(await editor.definitions(TEMPLATE, 'db.h|ost')).toEqual([
    `${BASE}:2 host`,
    `${LIVE}:1 db.host`,
    'model/region/us.json:2 "host"',
  ]);
  editor.write('_overmodel/files/b.conf');
  expect(await editor.definitions('_overmodel/files/b.conf', '> |p')).toEqual(['_overmodel/partials/p.conf:1 ']);
  editor.write(BASE);
  expect((await editor.references(BASE, 'h|ost:')).sort()).toEqual([
    '_overmodel/files.yaml:2 db.host',
    `${TEMPLATE}:1 db.host`,
    '_overmodel/files/b.conf:1 db.host',
    '_overmodel/files/b.conf:1 host',
    '_overmodel/partials/p.conf:1 db.host',
    'model/urls.yaml:1 db.host',
    'model/urls.yaml:4 db.host',
  ]);
});

test('rename gives the edits of the command, also for unsaved text, and writes nothing', async () => {
  const editor = await editing(EVERYWHERE);
  const { p } = editor;
  const before = p.tree();
  editor.write(TEMPLATE, '{{db.host}} and {{db.host}}\n');
  const texts = await editor.rename(TEMPLATE, 'db.h|ost', 'db.server');
  expect(p.tree()).toEqual(before);
  p.write({ [`app/${TEMPLATE}`]: editor.textOf(TEMPLATE) });
  exits(0, p.run('rename', 'db.host', 'db.server'));
  expect({ ...before, ...texts }).toEqual(p.tree());
});

test('a plain word renames the word at the cursor', async () => {
  const editor = await editing();
  expect((await editor.rename(TEMPLATE, 'db.h|ost', 'server'))[TEMPLATE]).toMatch(/db\.server[^]*db\.password/);
  expect((await editor.rename(TEMPLATE, 'd|b.host', 'store'))[TEMPLATE]).toMatch(/store\.host[^]*store\.password/);
  editor.write(BASE);
  expect((await editor.rename(BASE, '|host:', 'server'))[LIVE]).toBe('db.server=live.test\n');
});

test('an item of a list is the same by its name, in a loop and in its layer', async () => {
  const [list, dev] = ['model/images.yaml', 'model/environment/dev.yaml'];
  const editor = await editing({
    [list]: 'images:\n  _metadata: {mergeBy: name}\n  value:\n    - {name: api, tag: a1}\n    - {name: web, tag: v1}\n',
    [dev]: 'images: [{name: web, tag: v2}]\n',
    [LIVE]: 'images[name\\=web].tag=v3\n',
    [TEMPLATE]: '{{images[name=web].tag}}\n{{#each images as |one|}}{{one.tag}}{{/each}}\n',
  });
  editor.write(dev);
  for (const at of [
    [TEMPLATE, 'web].t|ag'],
    [dev, 't|ag'],
  ]) {
    expect(await editor.hover(...at)).toMatch(/images\[name=web\]\.tag\n[^]*dev +v2[^]*live +v3/);
    expect(await editor.definitions(...at)).toEqual([`${dev}:1 tag`, expect.stringContaining(LIVE), `${list}:5 tag`]);
    expect(await editor.references(...at)).toContain(`${TEMPLATE}:1 images[name=web].tag`);
  }
  expect(await editor.hover(TEMPLATE, 'one.t|ag')).toMatch(/images\.1\.tag\n[^]*dev +v2[^]*live +v3/);
  editor.type(TEMPLATE, 'one.tag', 'one.tga');
  expect(await editor.marks(TEMPLATE)).toHaveLength(1);
});

test('rename refuses a name that is taken, and moves a template only for a client that can', async () => {
  const files = { '_overmodel/files/{{db.host}}.txt': 'a\n' };
  const editor = await editing(files);
  await expect(editor.rename(TEMPLATE, 'db.h|ost', 'db.password')).rejects.toThrow('db.password');
  await expect(editor.rename(TEMPLATE, 'db.h|ost', 'db.server')).rejects.toThrow('cannot rename files');
  const workspace = { workspaceEdit: { documentChanges: true, resourceOperations: ['rename'] } };
  const able = await editing(files, { capabilities: { workspace } });
  const { documentChanges } = await able.ask('rename', TEMPLATE, 'db.h|ost', { newName: 'db.server' });
  expect(able.nameOf(documentChanges.at(-1).newUri)).toBe('_overmodel/files/{{db.server}}.txt');
});

test('a shared model knows its users in every project of the workspace', async () => {
  const service = { 'overmodel.yaml': 'extends: ../central/overmodel.yaml\n', [TEMPLATE]: '{{db.host}}\n' };
  const editor = await editorOn(
    project({
      ...inFolder('app/central', { 'overmodel.yaml': SHOP['overmodel.yaml'], [BASE]: 'db: {host: a}\n' }),
      ...inFolder('app/one', service),
      ...inFolder('app/two', service),
    }),
  );
  const users = [`one/${TEMPLATE}`, `two/${TEMPLATE}`];
  editor.write(users[0]);
  expect(await editor.rename(users[0], 'db.h|ost', 'db.server')).toEqual({
    [`central/${BASE}`]: 'db: {server: a}\n',
    ...Object.fromEntries(users.map((name) => [name, '{{db.server}}\n'])),
  });
  editor.write(`central/${BASE}`);
  expect(await editor.references(`central/${BASE}`, 'h|ost')).toEqual(users.map((name) => `${name}:1 db.host`));
});
