const { flat } = require('./generator/formats');
const { fullRecipe } = require('./generator/recipes');
const { holds, inParts, seed } = require('./law');
const { expectTargets, untyped } = require('./oracle/read-back');
const { combinationsOf, labelOf, ruleFlags } = require('./oracle/rules');
const { changedBeside, modelOf } = require('./oracle/values');

/** The oracle has taken in the one change, so this also says that no other value changed. */
async function expectValues(world) {
  for (const rules of combinationsOf(world.project)) {
    const { stdout } = await world.succeed(['export', '--format', 'json', '--show-secrets', ...ruleFlags(rules)]);
    const under = labelOf(world.project, rules);
    expect({ [under]: untyped(flat(JSON.parse(stdout))) }).toEqual({
      [under]: untyped(modelOf(world.project, rules).all()),
    });
  }
}

/** A stronger layer or the environment may hide the value, and then `set` has to say so. */
async function expectGiven({ world, reach }, { name, value, rules }, run) {
  const got = await world.succeed(['get', name, '--show-secrets', ...ruleFlags(rules)]);
  const isHidden = modelOf(world.project, rules).value(name) !== value;
  if (isHidden) {
    expect(run.stderr).toContain('hides this value');
    expect(run.stderr).toContain(`overmodel explain ${name.includes('[') ? `'${name}'` : name}`);
  } else expect(got.stdout).toBe(`${value}\n`);
  await world.succeed(['apply', ...ruleFlags(rules)]);
  expectTargets(world, rules);
  if (!isHidden) reach('set');
}

async function allRenders(world) {
  const renders = {};
  for (const rules of combinationsOf(world.project))
    renders[labelOf(world.project, rules)] = await world.freshRender(ruleFlags(rules));
  return renders;
}

/** Chance seldom gives a `set` that starts an heir's layer and so changes another value. This roll does. */
const MOVING_ROLL = 61;
const withMovingRoll = (name) => ({ name, roll: MOVING_ROLL });
const MOVING = {
  features: ['environments', 'regions', 'inherits', 'plain values'].map(withMovingRoll),
  steps: [withMovingRoll('set')],
};

test(
  'after set, get gives that value and apply writes it; no other value changes; rename changes no output',
  holds({
    runs: 2,
    often: ['set', 'unset', 'rename', 'set a secret'],
    examples: [...inParts(fullRecipe(seed)), MOVING],
    reaches: ['set', 'unset', 'rename', 'import', 'rekey', 'update', 'a moved layer'],
    async around(context) {
      const { world, move, play, reach } = context;
      const before = move.renames && (await allRenders(world));
      const was = structuredClone(world.project);
      const run = await play();
      const [command] = move.command ?? [];
      if (!command || command === 'apply') return;
      await expectValues(world);
      // A first layer of an heir moves the inherited ones, and then `set` has to say what else changes.
      for (const other of move.gives ? changedBeside(was, world.project, move.gives.name) : []) {
        expect(run.stderr).toContain(`${other} now gets another value`);
        reach('a moved layer');
      }
      if (move.gives) await expectGiven(context, move.gives, run);
      else reach(command);
      if (before) expect(await allRenders(world)).toEqual(before);
    },
  }),
);
