const { fullRecipe } = require('./generator/recipes');
const { holds, inParts, seed } = require('./law');
const { appsBeyond, appsNotCovered, expectDifference, renderByConfigDir } = require('./oracle/differences');
const { combinationsOf, labelOf, placesOf, ruleFlags, ruleTexts } = require('./oracle/rules');

const isNote = (path) => /\.overmodel\/clean-.*\.json$/.test(path);

/** A backup's folder is named by the time. */
const timeless = (text) => text.replace(/backup\/[^/]+\//g, 'backup/');

async function answersTo(folder, commands) {
  const answers = {};
  for (const command of commands) {
    const { status, stdout, stderr } = await folder.run(command);
    answers[command.join(' ')] = { status, stdout: timeless(stdout), stderr: timeless(stderr) };
  }
  const files = Object.entries(folder.tree()).filter(([path]) => !isNote(path));
  return { answers, files: Object.fromEntries(files.map(([path, text]) => [timeless(path), text])) };
}

/** Asks in two copies, so that the history goes on with the note as it is. */
async function expectNoteChangesNothing({ world, dice, reach }) {
  const notes = Object.keys(world.tree()).filter(isNote);
  if (!notes.length) return;
  const flags = dice.chance(0.8) ? world.flags() : ruleFlags(dice.pick(placesOf(world.project)));
  const json = dice.some(['--json'], 0.5);
  const commands = [
    dice.pick([['check'], ['check', ...flags], ['check', '--staged']]),
    ['diff', '--exit-code', ...flags],
    ['apply', ...flags, ...dice.some(['--prune', '--strict', '--dry-run'], 0.15)],
  ].map((command) => [...command, ...json]);
  const without = await world.inCopy('without-note', (copy) => {
    for (const note of notes) copy.remove(note);
    return answersTo(copy, commands);
  });
  await world.inCopy('with-note', async (copy) => expect(await answersTo(copy, commands)).toEqual(without));
  reach(Object.values(without.answers)[1].status === 0 ? 'a note that holds' : 'a note that is out of date');
}

test(
  'every command answers the same with and without the note',
  holds({
    runs: 1,
    // An apply with one of the rare features leaves no note.
    examples: inParts(fullRecipe(seed, { rare: false })),
    reaches: ['a note that holds', 'a note that is out of date'],
    async around(context) {
      const { world, move, play } = context;
      // An apply would leave a new note, so it is the state before it that counts.
      const applies = move.command?.[0] === 'apply';
      if (applies) await expectNoteChangesNothing(context);
      await play();
      if (!applies) await expectNoteChangesNothing(context);
      // So that the next step is the only change since a note was left.
      if (context.dice.chance(0.7)) await world.apply('--prune');
    },
  }),
);

async function expectCompareAsRenders({ world, dice, reach }) {
  const [from, to] = dice.shuffled(combinationsOf(world.project));
  const sides = ['--from', ruleTexts(from).join(), '--to', ruleTexts(to).join()];
  const { targets, skippedApps = [] } = await world.report(['compare', ...sides, '--show-secrets']);
  expect(skippedApps).toEqual(appsBeyond(world.project, from, to));
  const [before, after] = [
    await renderByConfigDir(world, world.project, from, skippedApps),
    await renderByConfigDir(world, world.project, to, skippedApps),
  ];
  const changes = expectDifference(targets, before, after, sides.join(' '));
  if (changes > 0 && changes < Object.keys(before).length) reach('some targets differ and some do not');
}

/** Under some rules, takes the value of a name away or makes it a list, which only some formats can hold. */
async function expectValidateAsRenders({ world, dice, reach, thorough }) {
  const { project } = world;
  const { name } = dice.pick(project.variables.filter(({ kind }) => kind === 'word' || kind === 'number'));
  const spoil = (rules, text) => world.write({ [`model/${Object.entries(rules).flat().join('/')}/zz.yaml`]: text });
  spoil(dice.pick(placesOf(project).slice(1)), `${name}: ${dice.pick(['null', '[a, b]'])}\n`);
  // No layer is stronger than this one, so some combination is sure to fail.
  if (thorough) spoil(placesOf(project).at(-1), `${project.templates[0].uses[0]}: null\n`);
  const { problems } = await world.report(['validate']);
  const errors = problems.filter(({ severity }) => severity === 'error');
  const refused = errors.flatMap(({ combinations }) => combinations.map((texts) => labelOf(project, texts)));
  // A layer that was added above may make combinations that the project's data does not have.
  const named = errors
    .flatMap(({ combinations }) => combinations)
    .map((texts) => Object.fromEntries(texts.map((text) => text.split('='))));
  const all = new Map([...named, ...combinationsOf(project)].map((rules) => [labelOf(project, rules), rules]));
  const failing = [];
  for (const rules of all.values()) {
    const apps = Object.keys(project.config.apps).filter((app) => !appsNotCovered(project, rules).includes(app));
    const flags = [...ruleFlags(rules), ...apps.flatMap((app) => ['--app', app])];
    const { ok } = await world.report(['apply', '--dry-run', '--target-dir', '../empty', ...flags]);
    // That apply leaves out the host, whose model has no values from `envPrefix`.
    const onHost =
      apps.includes('edge') && (await world.report(['render', '--app', 'edge', '--show-secrets', ...ruleFlags(rules)]));
    if (!ok || onHost.ok === false) failing.push(labelOf(project, rules));
  }
  expect([...new Set(refused)].sort()).toEqual(failing.sort());
  if (failing.length > 0 && failing.length < combinationsOf(project).length) reach('some combinations fail');
}

test(
  'compare and validate, which have the render cache, answer as renders without it do',
  holds({
    runs: 1,
    examples: [{ ...fullRecipe(seed), steps: [] }],
    reaches: ['some targets differ and some do not', 'some combinations fail'],
    async atEnd(context) {
      await expectCompareAsRenders(context);
      await expectValidateAsRenders(context);
    },
  }),
);

test(
  'a hook answers the same from any folder, whatever is only intended to be added',
  holds({
    runs: 1,
    async atEnd({ world }) {
      // Without rules, it covers every output of a matrix.
      await world.succeed(['apply', '--prune']);
      world.commit();
      const inside = await world.run(['check', '--staged', '--json']);
      expect(inside.status).toBe(0);
      world.write({ 'config/shop/files/draft.yaml': 'a: 1\n' });
      world.git('add', '-N', 'config/shop/files/draft.yaml');
      expect((await world.run(['-C', 'config', 'check', '-C', '..', '--staged', '--json'])).stdout).toBe(inside.stdout);
    },
  }),
);
