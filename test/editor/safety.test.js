// A stranger's repository.
const { lockedService } = require('../support/central');
const { TEMPLATE, editing, editorOn, shop, some } = require('../support/editing');
const { STAND_IN } = require('../support/hosts');
const { exits, posixTest } = require('../support/project');
const { team } = require('../support/team');

test('no answer shows a secret', async () => {
  const editor = await editing({
    'model/more.yaml': `url: 'pg://me:{{db.password}}@x'
note: {_metadata: {description: it is Plum7-otter}, value: was Plum7-otter}
pin: {_metadata: {secret: true, type: integer, checks: ['self == "a"']}, value: Kiwi4-stoat}
quiet: Lime2-vole
`,
    'model/environment/live.yaml': 'quiet: {_metadata: {secret: true}}\n',
    [TEMPLATE]: '{{url}} {{note}} {{pin}} {{quiet}} {{json db}} {{db.password}}\n',
  });
  editor.write('model/more.yaml');
  await editor.diagnostics('model/more.yaml', some);
  for (const name of ['url', 'note', 'pin', 'quiet', 'db', 'db.password'])
    expect(await editor.hover(TEMPLATE, `|${name}}}`)).toMatch(/\*\*\*|\(wrong\)/);
  expect(await editor.choices(TEMPLATE, '{{|')).toContain('note');
  expect(editor.heard).not.toMatch(/Plum7|Kiwi4|Lime2/);
});

test('a broken file keeps its last marks of secrecy, and one that never parsed masks all', async () => {
  const marks = 'db.host: {_metadata: {secret: true}}\n';
  const editor = await editing({ 'model/marks.yaml': marks });
  editor.write('model/marks.yaml', '{{{');
  expect(await editor.hover(TEMPLATE, 'db.h|ost')).toContain('***');
  const other = await editing({ 'model/marks.yaml': `${marks}{{{` });
  expect(await other.hover(TEMPLATE, 'db.h|ost')).toContain('***');
  expect(editor.heard + other.heard).not.toContain('local.test');
});

test('a value stays text', async () => {
  const value = '``` ![a](https://example.com/a.png)';
  const files = { 'model/environment/live.properties': `db.host=${value}\\n\\u001b[2J\n` };
  const lines = (await (await editing(files)).hover(TEMPLATE, 'db.h|ost')).split('\n');
  expect([lines[0], lines.at(-1) || lines.at(-2)]).toEqual(['````text', '````']);
  expect(lines.find((line) => line.includes(value))).not.toContain('\x1b');
  const capabilities = { textDocument: { hover: { contentFormat: ['plaintext'] } } };
  const plain = await editing(files, { capabilities });
  expect((await plain.ask('hover', TEMPLATE, 'db.h|ost')).contents.kind).toBe('plaintext');
});

posixTest('it runs no program and reaches no host, whatever the environment allows', async () => {
  const touch = '[sh, -c, "touch ran; echo {}"]';
  const p = shop({
    'overmodel.yaml': `modelDirs: [model, {path: more.cson, through: ${touch}}]
apps: {web: {configDir: _overmodel, targetDir: 'me@one:/etc/web'}}\n`,
    'more.cson': 'a: 1\n',
    'model/more.yaml': `made: {_metadata: {command: ${touch}}}\n`,
    '_overmodel/files.yaml': `a.conf: {verify: ${touch}, test: ${touch}, after: ${touch}}\n`,
    [TEMPLATE]: '{{made}} {{db.host}}\n',
  });
  Object.assign(p.env, { OVERMODEL_ALLOW_COMMANDS: '1', PATH: `${STAND_IN}:${p.env.PATH}`, HOSTS: p.path('app') });
  const before = p.tree();
  const editor = await editorOn(p);
  editor.write(TEMPLATE);
  expect(await editor.marks(TEMPLATE)).toEqual([]);
  expect(await editor.hover(TEMPLATE, 'm|ade')).toContain('made');
  await editor.rename(TEMPLATE, 'm|ade', 'built').catch(() => {});
  expect(p.tree()).toEqual(before);
  p.run('get', 'made');
  expect(p.exists('app/ran')).toBe(true);
});

test('it opens no secret, even with the key at hand', async () => {
  const p = team({ [TEMPLATE]: '{{db.password}}\n' });
  exits(0, p.setSecret('Plum7-otter'));
  // Only one who opens it can know that it is no number.
  p.write({ 'app/model/types.yaml': 'db.password: {_metadata: {type: integer}}\n' });
  p.env.OVERMODEL_AGE_KEY_FILE = p.path('ana');
  expect(p.report('validate', '--rule', 'environment=dev').problems).toMatchObject([{ code: 'wrong-value' }]);
  const editor = await editorOn(p);
  editor.write(TEMPLATE);
  await editor.diagnostics(TEMPLATE);
  expect(await editor.allDiagnostics()).toEqual({});
});

test('it shows no file from outside the project, and no value of the environment', async () => {
  const p = shop({
    'model/more.yaml': 'far: {_metadata: {file: ../../private.txt}}\nmine: {_metadata: {env: MINE}, value: a}\n',
    [TEMPLATE]: '{{far}} {{mine}} {{json db}}\n',
  });
  p.write({ 'private.txt': 'Date5-shrew' });
  p.env.MINE = 'Pear3-finch';
  const editor = await editorOn(p);
  editor.write(TEMPLATE);
  expect(await editor.hover(TEMPLATE, 'f|ar')).toContain('far');
  expect(await editor.hover(TEMPLATE, 'm|ine')).toContain('$MINE');
  expect(editor.heard).not.toMatch(/Date5|Pear3/);
});

test('it reads a git source from the cache, and does not fetch one that is not there', async () => {
  const [p, template] = [lockedService(), '_overmodel/files/db.txt'];
  const warm = await editorOn(p);
  warm.write(template);
  expect(await warm.hover(template, 'db.h|ost')).toContain('live-one');
  p.remove('cache');
  const cold = await editorOn(p);
  expect((await cold.diagnostics('overmodel.yaml', some))[0].message).toContain('overmodel validate');
  expect(p.exists('cache/overmodel/git')).toBe(false);
});
