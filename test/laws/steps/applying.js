// A step's `take` makes its changes by hand, and gives a move: perhaps a `command`, its `input`, and a function to `note` its effect.
// It gives nothing where the project has no place for it.
const { placesOf } = require('../oracle/rules');

const apply = { name: 'apply', take: (world) => ({ command: ['apply', ...world.flags()] }) };

const giveOtherRules = {
  name: 'apply under other rules',
  take(world, dice) {
    world.rules = dice.pick(placesOf(world.project).slice(1));
    return apply.take(world);
  },
};

/** A matrix over the rule has no output for two of its values at once. */
const giveSeveralValues = {
  name: 'apply under several values',
  take(world, dice) {
    if (world.project.config.apps.deploy?.matrix.region) return undefined;
    world.rules = { environment: dice.pick(['dev', 'live']), region: dice.pick(['eu,us', 'us,eu']) };
    return apply.take(world);
  },
};

const commit = { name: 'commit', take: (world) => (world.commit(), {}) };

/** What a fresh clone lacks. An apply comes first, so that the committed record is that of the targets. */
const loseLocalState = {
  name: 'lose the local state',
  async take(world) {
    await world.apply();
    const local = Object.keys(world.tree()).filter((path) => /\.overmodel\/(local|clean-.*)\.json$/.test(path));
    for (const path of local) world.remove(path);
    return apply.take(world);
  },
};

module.exports = { apply, commit, giveOtherRules, giveSeveralValues, loseLocalState };
