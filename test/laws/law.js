// Plays generated histories, and lets a law watch them.
const fc = require('fast-check');
const { diceOf } = require('./generator/dice');
const { projectOf } = require('./generator/project');
const { dealt, fullRecipe, readRecipe, recipes } = require('./generator/recipes');
const { apply } = require('./steps/applying');
const { newWorld } = require('./world/world');

const { seed } = fc.readConfigureGlobal();
const IS_LONG = Boolean(process.env.RUNS);
const PATIENCE_MS = IS_LONG ? 2 ** 31 - 1 : 600_000;

/** Runs a move's command, which has to succeed, and brings the project's data up to date. */
async function play(world, { command, input, note }) {
  if (!command) return undefined;
  const run = await world.succeed(command, { input });
  await note?.(run);
  return run;
}

async function playRecipe(recipe, { around = ({ play }) => play(), atEnd }, reach) {
  const { chosen, history } = readRecipe(recipe);
  const world = newWorld(projectOf(chosen));
  const features = chosen.map(({ feature }) => feature.name);
  const done = [];
  try {
    await world.start();
    for (const { step, roll } of [{ step: apply, roll: 0 }, ...history]) {
      const dice = diceOf([step.name, roll]);
      done.push(step.name);
      const move = await step.take(world, dice);
      if (move) await around({ world, dice, reach, move, step: step.name, play: () => play(world, move) });
    }
    await atEnd?.({ world, dice: diceOf(recipe.features[0].roll), reach, thorough: IS_LONG || recipe.full });
  } catch (cause) {
    const about = `# Features: ${features.join(', ')}\n# Steps: ${done.join(', ')}`;
    cause.script = `${about}\n# RECIPE='${JSON.stringify(recipe)}'\n${world.script()}`;
    throw cause;
  } finally {
    world.dispose();
  }
}

/**
 * For a law that looks closely at every step, which takes as long as features times steps. A short run still meets each
 * of them, in four smaller projects.
 */
const inParts = (recipe) => (IS_LONG ? [recipe] : dealt(recipe, 4, ['regions', 'inherits']));

/**
 * The body of a test. `around` is called for each move of a history, and has to `play` it; `atEnd` follows the last. Both
 * call `reach` with the name of an interesting case, and the law fails unless all that it `reaches` were met.
 * `runs` is the number of random histories in a short run, which come after the `examples`.
 */
function holds({ runs, reaches = [], examples = [fullRecipe(seed)], ...law }) {
  return async () => {
    const reached = new Set();
    const check = (recipe) => playRecipe(recipe, law, (name) => reached.add(name));
    const given = process.env.RECIPE && [JSON.parse(process.env.RECIPE)];
    const first = given || examples;
    const result = await fc.check(fc.asyncProperty(recipes(law), check), {
      examples: first.map((recipe) => [recipe]),
      endOnFailure: process.env.SHRINK === 'no',
      numRuns: given ? 1 : first.length + Number(process.env.RUNS ?? runs),
    });
    if (result.failed) {
      // Jest would indent it, and an indented here-document cannot be pasted.
      process.stderr.write(`\n# SEED=${seed}, history ${result.numRuns}\n${result.errorInstance.script}\n# end\n\n`);
      throw result.errorInstance;
    }
    if (!given) expect({ neverReached: reaches.filter((name) => !reached.has(name)) }).toEqual({ neverReached: [] });
  };
}

jest.setTimeout(PATIENCE_MS);

module.exports = { IS_LONG, holds, inParts, seed };
