const { partialFile, templateFile } = require('./generator/files');
const { isSecret } = require('./generator/kinds');
const { fullRecipe } = require('./generator/recipes');
const { holds, inParts, seed } = require('./law');
const { expectDifference, renderByConfigDir } = require('./oracle/differences');
const { combinationsOf, labelOf } = require('./oracle/rules');
const { templatesUsing, withBuiltFrom } = require('./oracle/uses');
const { modelOf } = require('./oracle/values');
const { renaming } = require('./steps/editing');

const sorted = (items) => [...new Set(items)].sort();
const usersOf = (project, name) => sorted(templatesUsing(project, name).map((one) => templateFile(project, one)));

/** A use in a partial may be named by that file, or by the template that includes it. */
function asTemplates(project, files) {
  const includes = (file) => (one) =>
    Object.keys(one.partials).some((name) => partialFile(project, one, name) === file);
  const includer = (file) => project.templates.find(includes(file));
  return sorted(files.map((file) => (includer(file) ? templateFile(project, includer(file)) : file)));
}

/** `explain` gives the place of a use. One in files.yaml stands for the template of its entry. */
function fileOfUse(world, { file, line }) {
  if (!file.endsWith('/files.yaml')) return file;
  const lines = world.read(file).split('\n');
  const entry = lines.slice(0, line).findLast((text) => /^\S/.test(text));
  const template = world.project.templates.find(({ stem }) => entry.startsWith(`${stem}.*`));
  return templateFile(world.project, template);
}

async function pageRows(world) {
  const { stdout } = await world.succeed(['docs', '--format', 'html', '--show-secrets']);
  const { rows } = JSON.parse(/<script id="data" type="application\/json">(.*?)<\/script>/s.exec(stdout)[1]);
  return new Map(rows.map((row) => [row.name, row]));
}

/** A message lists at most twenty names, and no generated layer has more that are unused. */
async function unusedNames(world) {
  const { problems } = await world.report(['validate']);
  expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  const lists = problems.flatMap(({ code, message }) => (code === 'unused-variable' ? message.split(': ').at(-1) : []));
  return sorted(lists.flatMap((list) => list.split(/, | and /)));
}

const namesToAsk = ({ world, dice, thorough }) =>
  dice.shuffled(world.project.variables.map(({ name }) => name)).slice(0, thorough ? Infinity : 4);

async function expectSameUsers(context) {
  const { world, reach } = context;
  const { project } = world;
  const names = project.variables.map(({ name }) => name);
  const isShared = (name) =>
    project.settings.every((one) => one.name !== name || /^(central|\(git\))\//.test(one.file));
  const isIdle = ({ name, inExpression }) => !inExpression && !isShared(name) && !usersOf(project, name).length;
  const unused = project.variables.filter(isIdle).map(({ name }) => name);
  expect({ unused: await unusedNames(world) }).toEqual({ unused: sorted(unused) });
  if (unused.length) reach('an unused name');

  const rows = await pageRows(world);
  for (const name of names) {
    const builtFrom = withBuiltFrom(project, name).slice(1);
    expect({ name, page: asTemplates(project, rows.get(name).users) }).toEqual({
      name,
      page: sorted([...usersOf(project, name), ...builtFrom]),
    });
    if (builtFrom.length) reach('a use through a value');
  }
  for (const name of namesToAsk(context)) {
    const { templates } = await world.report(['explain', name, ...world.flags()]);
    const files = templates.map((use) => fileOfUse(world, use));
    expect({ name, explain: asTemplates(project, files) }).toEqual({ name, explain: usersOf(project, name) });
  }
}

/** A mention that `rename` missed names nothing afterwards, so the renamed variable would have lost that user. */
async function expectRenameReachesAll(context) {
  const { world, dice, reach } = context;
  const asked = namesToAsk(context).map((name) => world.project.variables.find((one) => one.name === name));
  const names = asked
    .filter(({ readOnly }) => !readOnly)
    .map(({ name, pinned }) => (pinned ? name.split('.')[0] : name));
  for (const name of sorted(names)) {
    const { command, note } = renaming(world, name, dice);
    await world.succeed(command);
    note();
    reach('a rename');
  }
  await expectSameUsers({ ...context, thorough: false });
}

/** `docs` shows how a secret, a file or a command is set, and not what comes of that. */
function isResolvedInDocs(project, name) {
  const unresolved = project.settings.filter((one) => isSecret(one) || one.metadata?.command || one.metadata?.file);
  return !unresolved.some((one) => withBuiltFrom(project, one.name).includes(name));
}

async function expectEveryValueShown(context) {
  const { world, reach } = context;
  const { project } = world;
  const rows = await pageRows(world);
  const markdown = (await world.succeed(['docs', '--show-secrets'])).stdout;
  for (const name of namesToAsk(context)) {
    const valuesIn = (one) => sorted(combinationsOf(one).map((rules) => modelOf(one, rules).value(name)));
    const { value, otherValues } = await world.report(['explain', name, '--show-secrets', ...world.flags()]);
    const explain = [value, ...otherValues.map((other) => other.value)];
    expect({ name, explain }).toEqual({ name, explain: expect.arrayContaining(valuesIn(project)) });
    if (!isResolvedInDocs(project, name)) continue;
    // A page is for other people, so it is of the layers and not of this process's environment.
    const values = valuesIn({ ...project, env: {} });
    const page = Object.values(rows.get(name).cells).map((cell) => cell?.[0]);
    expect({ name, page }).toEqual({ name, page: expect.arrayContaining(values) });
    // Markdown has escapes, so only the words and numbers are looked for.
    for (const [word] of values.join(' ').matchAll(/[a-z0-9]+/gi)) expect(markdown).toContain(word);
    if (values.length > 2) reach('more than two values');
  }
}

const NO_HISTORY = [{ ...fullRecipe(seed), steps: [] }];

test(
  'explain, the page, validate and rename agree on who uses a name',
  holds({
    runs: 1,
    examples: inParts(NO_HISTORY[0]).map((recipe) => ({ ...recipe, full: true })),
    reaches: ['an unused name', 'a use through a value', 'a rename'],
    async atEnd(context) {
      await expectSameUsers(context);
      await expectRenameReachesAll(context);
    },
  }),
);

test(
  'explain and docs show every value that some combination has',
  holds({ runs: 1, examples: NO_HISTORY, reaches: ['more than two values'], atEnd: expectEveryValueShown }),
);

async function expectImpactAsRenders({ world, reach }) {
  const { project, committed } = world;
  const { effects, problems } = await world.report(['impact', '--since', 'HEAD', '--show-secrets']);
  expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  await world.inCopy('committed', async (old) => {
    old.git('reset', '-q', '--hard');
    old.git('clean', '-qfd');
    for (const rules of combinationsOf(project)) {
      const label = labelOf(project, rules);
      const own = effects.filter(({ combinations }) => combinations.some((texts) => labelOf(project, texts) === label));
      const [before, after] = [
        await renderByConfigDir(old, committed, rules),
        await renderByConfigDir(world, project, rules),
      ];
      const reported = own.flatMap(({ targets }) => targets);
      reach(expectDifference(reported, before, after, label) ? 'a combination that changes' : 'one that does not');
    }
  });
}

test(
  'impact equals a comparison of full renders',
  holds({
    runs: 1,
    often: ['change a value', 'set', 'prune'],
    // Without a history, some combination is sure not to change.
    examples: [fullRecipe(seed), { ...fullRecipe(seed, { rare: false }), steps: [] }],
    reaches: ['a combination that changes', 'one that does not'],
    atEnd: expectImpactAsRenders,
  }),
);
