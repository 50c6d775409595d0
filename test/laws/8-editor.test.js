const { startEditor } = require('../support/lsp-client');
const { COMMAND } = require('../support/project');
const { templateFile } = require('./generator/files');
const { isSecret } = require('./generator/kinds');
const { fullRecipe } = require('./generator/recipes');
const { holds, seed } = require('./law');
const { placesOf } = require('./oracle/rules');

const PROJECT_FILE = 'overmodel.yaml';
const SEVERITIES = { 1: 'error', 2: 'warning', 3: 'notice' };
/** The server uses no key and starts no program, not even git. */
const UNMARKED = ['skipped-check', 'locked-layer', 'secret-in-git'];
/** So it does not know the variables of the layers that a program reads. */
const THROUGH_DIR = 'odd/';
/** `validate` names such a variable once, and an editor marks each place. */
const AT_EACH_PLACE = ['no-value', 'undefined-variable'];

const sorted = (items) => [...new Set(items)].sort();

function keyOf({ severity, code, file, line = 1, message }) {
  const [said] = message.split('\n');
  if (AT_EACH_PLACE.includes(code)) return `${severity} ${code} ${said.replace(/, in the value of .*/, '')}`;
  return `${file}:${line} ${severity} ${code} ${said}`;
}

/** What has no place in a file of the project stands at the top of the project file. */
function placed(finding, files) {
  const { file, line, column, message } = finding;
  if (Object.hasOwn(files, file)) return finding;
  const place = [file, line, column].filter(Boolean).join(':');
  return { ...finding, file: PROJECT_FILE, line: 1, message: file ? `${place}: ${message}` : message };
}

async function expectSameAsValidate({ world, reach }, editor) {
  editor.notify('workspace/didChangeWatchedFiles', { changes: [] });
  editor.write(PROJECT_FILE, world.read(PROJECT_FILE));
  const [{ problems, notices }] = await Promise.all([world.report(['validate']), editor.diagnostics(PROJECT_FILE)]);
  const marks = Object.entries(await editor.allDiagnostics()).flatMap(([file, all]) =>
    all.map((one) => ({ ...one, file, line: one.range.start.line + 1, severity: SEVERITIES[one.severity] })),
  );
  const files = world.tree();
  const found = [...problems, ...notices]
    .filter(({ code, file = '' }) => !UNMARKED.includes(code) && !file.startsWith(THROUGH_DIR))
    .map((one) => placed(one, files));
  expect(sorted(marks.map(keyOf))).toEqual(sorted(found.map(keyOf)));
  for (const { file, line = 1, severity } of found) {
    expect(marks).toContainEqual(expect.objectContaining({ file, line }));
    reach(severity);
  }
  expect(editor.logged).toEqual([]);
}

function spoilings({ project, read }, dice) {
  const { name } = dice.pick(project.variables.filter(({ kind }) => kind === 'word' || kind === 'number'));
  const layer = `model/${Object.entries(dice.pick(placesOf(project).slice(1)))
    .flat()
    .join('/')}/zz.yaml`;
  const template = templateFile(project, dice.pick(project.templates));
  // A layer that only a program can read may hold any name.
  const typo = read(PROJECT_FILE).includes('through') ? '' : `{{${name}x}}\n`;
  return [
    { [layer]: `${name}: ${dice.pick(['null', '[a, b]'])}\n`, [template]: read(template) + typo },
    { [layer]: 'idle: {_metadata: {tyep: integer, checks: [self > 1]}, value: 1}\n', [template]: '{{#if}' },
    { [layer]: 'a: [\n' },
  ];
}

async function expectNoSecretOnHover({ world, reach }, editor) {
  const secrets = world.project.settings.filter(isSecret);
  const probe = 'config/shop/files/probe.txt';
  editor.write(probe, world.project.variables.map(({ name }) => `{{${name}}}\n`).join(''));
  for (const { name, readOnly } of world.project.variables) {
    const shown = await editor.ask('hover', probe, `{{${name}|}}`);
    // Such a name may come from a layer that only a program can read.
    if (!readOnly) expect(shown?.contents.value ?? '').toContain(name);
  }
  editor.close(probe);
  for (const { value } of secrets) expect(editor.heard).not.toContain(value);
  if (secrets.length) reach('a secret');
}

// One server lives through a whole history, so that what it remembers has to follow the disk.
let session;
async function editorOn(world) {
  if (session?.world === world) return session.editor;
  await session?.editor.stop();
  session = { world, editor: await startEditor(COMMAND, world.root, { env: world.env() }) };
  return session.editor;
}
afterAll(() => session?.editor.stop());

test(
  "the server's diagnostics on saved files equal validate's, and it shows no secret",
  holds({
    runs: 1,
    examples: [true, false].map((rare) => ({ ...fullRecipe(seed, { rare }), steps: [] })),
    reaches: ['error', 'warning', 'notice', 'a secret'],
    async around(context) {
      await context.play();
      await expectSameAsValidate(context, await editorOn(context.world));
    },
    async atEnd(context) {
      const editor = await editorOn(context.world);
      await expectNoSecretOnHover(context, editor);
      for (const files of spoilings(context.world, context.dice)) {
        context.world.write(files);
        await expectSameAsValidate(context, editor);
      }
    },
  }),
);
