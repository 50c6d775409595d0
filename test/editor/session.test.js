const { spawn } = require('node:child_process');
const { join } = require('node:path');
const { TEMPLATE, editing, shop } = require('../support/editing');
const { programCalled } = require('../support/programs');
const { COMMAND, ROOT, exits } = require('../support/project');

test('bad requests do not end the server, and its stdout is only the protocol', async () => {
  const editor = await editing();
  const textDocument = { uri: editor.uriOf(TEMPLATE) };
  await expect(editor.request('textDocument/hover', {})).rejects.toThrow();
  await expect(editor.request('textDocument/unheardOf', {})).rejects.toThrow();
  expect(await editor.request('textDocument/hover', { textDocument, position: { line: 99, character: 9 } })).toBe(null);
  for (const uri of ['untitled:1', 'file:///a%00b', 'file://server/share/a', 'file:///c%3A/a.conf', 'no uri'])
    editor.notify('textDocument/didOpen', { textDocument: { uri, version: 1, languageId: '', text: '{{' } });
  editor.notify('textDocument/didChange', { textDocument });
  expect(await editor.hover(TEMPLATE, 'db.h|ost')).toContain('local.test');
  await editor.request('shutdown');
  editor.notify('exit');
  expect(await editor.ended).toBe(0);
  for (const body of editor.heard.split(/Content-Length: \d+\r\n\r\n/).slice(1))
    expect(JSON.parse(body).jsonrpc).toBe('2.0');
});

test('a file is answered under the URI that the client spells', async () => {
  const editor = await editing();
  editor.close(TEMPLATE);
  // VS Code also writes a drive as c%3A.
  const uri = editor
    .uriOf(TEMPLATE)
    .replace('a.conf', '%61.conf')
    .replace(/^file:\/\/\/([A-Z]):/, (_all, drive) => `file:///${drive.toLowerCase()}%3A`);
  editor.notify('textDocument/didOpen', { textDocument: { uri, version: 1, languageId: '', text: '{{db.host}}' } });
  const cursor = { textDocument: { uri }, position: { line: 0, character: 4 } };
  expect(await editor.request('textDocument/references', cursor)).toMatchObject([{ uri }]);
});

test('it ends when its client has gone', async () => {
  const closing = await editing();
  closing.child.stdin.end();
  expect(await closing.ended).toBe(1);
  const client = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
  const orphaned = await editing({}, { processId: client.pid });
  client.stdin.end();
  expect(await orphaned.ended).toBe(1);
});

const nvim = programCalled('nvim');

(nvim ? test : test.skip)('Neovim gets a mark, values, a definition and a rename (needs nvim)', () => {
  const p = shop({ [TEMPLATE]: 'é😀 {{db.host}} {{db.password}}\n' });
  const env = { ...p.env, HOME: p.root, SERVER: JSON.stringify([...COMMAND, 'lsp']) };
  const script = join(ROOT, 'test/editor/neovim.lua');
  exits(0, p.exec(nvim, ['--clean', '--headless', '-n', TEMPLATE, '-S', script], { env }));
  expect(JSON.parse(p.read('app/seen.json'))).toEqual({
    marked: 'db.hots',
    hover: expect.stringMatching(/local\.test[^]*live\.test/),
    definitions: 2,
  });
  expect(p.read(`app/${TEMPLATE}`)).toBe('é😀 {{db.server}} {{db.password}}\n');
  expect(p.read('app/model/environment/live.properties')).toBe('db.server=live.test\n');
});
