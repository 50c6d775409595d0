const { startEditor } = require('./lsp-client');
const { COMMAND, inFolder, project } = require('./project');

const TEMPLATE = '_overmodel/files/a.conf';
const SHOP = {
  'overmodel.yaml': 'modelDirs: [model]\nrules:\n  environment: {values: [dev, live], default: dev}\n',
  'model/base.yaml':
    'db:\n  host:\n    _metadata: {description: Where the orders are}\n    value: local.test\n  password: Plum7-otter\n',
  'model/environment/live.properties': 'db.host=live.test\n',
  [TEMPLATE]: 'host {{db.host}}\npassword {{db.password}}\n',
};

const running = [];
afterEach(() => Promise.all(running.splice(0).map((editor) => editor.stop())));

/** An editor on the app/ folder of a project. It has short forms of the answers. */
async function editorOn(p, options) {
  const editor = await startEditor(COMMAND, p.path('app'), { env: p.env, ...options });
  running.push(editor);
  const { ask, nameOf, textIn } = editor;
  const spots = (all) =>
    (all ?? []).map(({ uri, range }) => `${nameOf(uri)}:${range.start.line + 1} ${textIn(nameOf(uri), range)}`);
  return Object.assign(editor, {
    p,
    /** Each as its code and the text that it marks. */
    marks: async (name, holds) =>
      (await editor.diagnostics(name, holds)).map(({ code, range }) => `${code} ${textIn(name, range)}`),
    hover: async (name, place) => (await ask('hover', name, place))?.contents.value,
    /** `text` has a | for the cursor, and becomes the file's. */
    async choices(name, text) {
      editor.write(name, text.replace('|', ''));
      return ((await ask('completion', name, text))?.items ?? []).map(({ label }) => label);
    },
    definitions: async (name, place) => spots(await ask('definition', name, place)),
    references: async (name, place) =>
      spots(await ask('references', name, place, { context: { includeDeclaration: false } })),
    /** The new text of each file. */
    async rename(name, place, newName) {
      const { changes } = await ask('rename', name, place, { newName });
      const texts = Object.entries(changes).map(([uri, edits]) => [nameOf(uri), editor.edited(nameOf(uri), edits)]);
      return Object.fromEntries(texts);
    },
  });
}

const shop = (files) => project(inFolder('app', { ...SHOP, ...files }));

/** An editor on a small project with these further files. Its template is open. */
async function editing(files, options) {
  const editor = await editorOn(shop(files), options);
  editor.write(TEMPLATE);
  return editor;
}

const some = (diagnostics) => diagnostics.length > 0;
const none = (diagnostics) => diagnostics.length === 0;

module.exports = { SHOP, TEMPLATE, editing, editorOn, none, shop, some };
