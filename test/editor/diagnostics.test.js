const { SHOP, TEMPLATE, editing, editorOn, none, shop, some } = require('../support/editing');
const { inFolder, project } = require('../support/project');

const BASE = 'model/base.yaml';

async function fixed(editor, name) {
  const [{ range }] = await editor.diagnostics(name, some);
  const textDocument = { uri: editor.uriOf(name) };
  const [action] = await editor.request('textDocument/codeAction', { textDocument, range, context: {} });
  return editor.edited(name, action?.edit.changes[textDocument.uri] ?? []);
}

test('a typo is marked at each place while it is unsaved, and its fix ends it', async () => {
  const editor = await editing();
  expect(await editor.marks(TEMPLATE)).toEqual([]);
  editor.write(TEMPLATE, `${SHOP[TEMPLATE]}{{db.hots}} <<db.hots>>\n`);
  expect(await editor.marks(TEMPLATE)).toEqual(['undefined-variable db.hots', 'undefined-variable db.hots']);
  expect(await fixed(editor, TEMPLATE)).toContain('{{db.host}} <<db.hots>>');
  editor.close(TEMPLATE);
  expect(await editor.marks(TEMPLATE, none)).toEqual([]);
});

test('typos have fixes in every kind of file', async () => {
  const editor = await editing({ '_overmodel/partials/p.conf': '{{db.host}}', [TEMPLATE]: '{{> p}}{{json db}}' });
  for (const [name, right, typo] of [
    ['overmodel.yaml', SHOP['overmodel.yaml'], ['rules', 'rulez']],
    [BASE, SHOP[BASE], ['description', 'descripton']],
    [BASE, `${SHOP[BASE]}  url: '{{db.host}}'\n`, ['db.host', 'db.hots']],
    [BASE, `${SHOP[BASE]}  _metadata: {checks: [self.host != ""]}\n`, ['self.host', 'self.hots']],
    ['_overmodel/files.yaml', "a.conf: {mode: '600'}\n", ['mode', 'mdoe']],
    ['_overmodel/partials/p.conf', '{{db.host}}', ['host', 'hots']],
    [TEMPLATE, '{{default db.host 1}}{{json db}}', ['default', 'defualt']],
    [TEMPLATE, '{{@rules.environment}}{{json db}}', ['environment', 'enviroment']],
    [TEMPLATE, '{{#with db}}{{host}}{{/with}}{{json db}}', ['host', 'hots']],
  ]) {
    editor.write(name, right.replace(...typo));
    expect({ name, text: await fixed(editor, name) }).toEqual({ name, text: right });
    editor.write(name, right);
    await editor.diagnostics(name, none);
  }
});

test('an unsaved layer marks the templates that it breaks, and a new file counts before it is saved', async () => {
  const editor = await editing();
  editor.write(BASE, 'db: {host: a}\n');
  expect(await editor.marks(TEMPLATE, some)).toEqual(['undefined-variable db.password']);
  editor.write('model/more.json', '{"db": {"password": "Fig9-heron"}}');
  expect(await editor.marks(TEMPLATE, none)).toEqual([]);
});

test('a broken file costs only itself', async () => {
  const editor = await editing();
  editor.write(BASE, `${SHOP[BASE]}  port: [\n`);
  editor.type(TEMPLATE, 'db.password', 'db.pasword');
  expect(await editor.marks(TEMPLATE)).toEqual(['undefined-variable db.pasword']);
  expect(await editor.diagnostics(BASE)).toContainEqual(expect.objectContaining({ code: 'syntax' }));
  editor.write('overmodel.yaml', 'modelDirs: [model\n');
  await editor.diagnostics('overmodel.yaml', some);
  expect(await editor.hover(TEMPLATE, 'db.h|ost')).toMatch(/local\.test[^]*live\.test/);
});

test.each(['utf-8', 'utf-16', 'utf-32'])(
  'positions are right in %s, after an emoji and with CRLF',
  async (encoding) => {
    const capabilities = { general: { positionEncodings: [encoding, 'utf-16'] } };
    const editor = await editing(
      { [BASE]: '\ufeff# 😀\r\ndb: {"é😀": 1, host: a}\r\n', [TEMPLATE]: '\ufeff😀\r\né😀😀 {{db.host}}\r\n' },
      { capabilities },
    );
    expect(editor.capabilities.positionEncoding).toBe(encoding);
    expect(await editor.definitions(TEMPLATE, '{{|db.host')).toContain(`${BASE}:2 host`);
    expect((await editor.rename(TEMPLATE, 'db.ho|st', 'db.name'))[BASE]).toBe('# 😀\r\ndb: {"é😀": 1, name: a}\r\n');
    editor.type(TEMPLATE, 'host', 'hots');
    expect(await editor.marks(TEMPLATE)).toEqual(['undefined-variable db.hots']);
  },
);

test('a switch of branch is seen, with no word from the client', async () => {
  const p = shop();
  p.git('init', '-qb', 'main');
  p.commit();
  p.git('switch', '-qc', 'other');
  p.write({ [`app/${BASE}`]: 'db: {host: other.test}\n', 'app/model/environment/dev.yaml': 'a: [\n' });
  p.commit();
  p.git('switch', '-q', 'main');
  const editor = await editorOn(p);
  editor.write(TEMPLATE);
  expect(await editor.marks(TEMPLATE)).toEqual([]);
  p.git('switch', '-q', 'other');
  await editor.diagnostics('model/environment/dev.yaml', some);
  expect(await editor.hover(TEMPLATE, 'db.h|ost')).toContain('other.test');
  p.git('switch', '-q', 'main');
  expect(await editor.marks('model/environment/dev.yaml', none)).toEqual([]);
});

test('a workspace holds several projects, and a file outside them gets silence', async () => {
  const [one, two] = ['a b#é', 'deep/two'];
  const p = project({
    ...inFolder(`app/${one}`, SHOP),
    ...inFolder(`app/${two}`, { ...SHOP, [BASE]: 'db: {host: two.test}\n' }),
    'app/notes.txt': '{{db.hots}}',
    [`app/${one}/README.md`]: '{{db.hots}}',
  });
  const editor = await editorOn(p);
  for (const name of ['notes.txt', `${one}/README.md`, `${one}/${TEMPLATE}`, `${two}/${TEMPLATE}`]) editor.write(name);
  expect(await editor.marks(`${two}/${TEMPLATE}`)).toEqual(['undefined-variable db.password']);
  expect(await editor.hover(`${one}/${TEMPLATE}`, 'db.h|ost')).toContain('local.test');
  expect(await editor.hover(`${two}/${TEMPLATE}`, 'db.h|ost')).toContain('two.test');
  for (const name of ['notes.txt', `${one}/README.md`])
    for (const what of ['hover', 'completion', 'definition', 'prepareRename'])
      expect(await editor.ask(what, name, 'db.|')).toBe(null);
  expect(Object.keys(await editor.allDiagnostics())).toEqual([`${two}/${TEMPLATE}`]);
  expect(editor.logged).toEqual([]);
});

test('a project file that comes or goes is noticed', async () => {
  const p = shop({ [TEMPLATE]: '{{db.hots}}' });
  p.remove('app/overmodel.yaml');
  const editor = await editorOn(p, { folders: [] });
  editor.write(TEMPLATE);
  expect(await editor.hover(TEMPLATE, 'db|.')).toBeUndefined();
  p.write({ 'app/overmodel.yaml': SHOP['overmodel.yaml'] });
  editor.notify('workspace/didChangeWatchedFiles', { changes: [{ uri: editor.uriOf('overmodel.yaml'), type: 1 }] });
  await editor.diagnostics(TEMPLATE, some);
  p.remove('app/overmodel.yaml');
  expect(await editor.marks(TEMPLATE, none)).toEqual([]);
});

test('a large project marks the edited file first, and the others after it', async () => {
  const many = (count, fileOf) => Object.fromEntries(Array.from({ length: count }, (_, at) => fileOf(at)));
  const editor = await editing({
    ...many(30, (at) => [`model/region/r${at}.yaml`, `db.host: r${at}\n`]),
    '_overmodel/files/b.conf': '{{db.password}}',
  });
  await editor.diagnostics(TEMPLATE);
  editor.type(TEMPLATE, 'db.host', 'db.hots');
  expect(await editor.marks(TEMPLATE)).toEqual(['undefined-variable db.hots']);
  editor.write(BASE, "db:\n  host: '{{nowhere}}'\n");
  expect(await editor.marks(BASE)).toContain('undefined-variable nowhere');
  expect(await editor.marks('_overmodel/files/b.conf', some)).toEqual(['undefined-variable db.password']);
});
