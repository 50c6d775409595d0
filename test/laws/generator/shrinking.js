const fc = require('fast-check');

/** How many steps or features each pass tries to take out at once. */
const PASSES = [16, 8, 4, 2, 1, 1];

/** A pass goes on where it was after each success, since every try plays a whole history. */
function* smaller(recipe, isFixed, { pass = 0, at = 0 } = {}) {
  const loose = [...recipe.steps.toReversed(), ...recipe.features.filter((feature) => !isFixed(feature)).reverse()];
  for (; pass < PASSES.length; pass++, at = 0)
    for (; at < loose.length; at += PASSES[pass]) {
      const gone = loose.slice(at, at + PASSES[pass]);
      const rest = (items) => items.filter((item) => !gone.includes(item));
      yield new fc.Value({ ...recipe, features: rest(recipe.features), steps: rest(recipe.steps) }, { pass, at });
    }
}

/** Recipes that shrink by losing steps and features. Unlike fast-check's own way, that works for an example too. */
class Shrinking extends fc.Arbitrary {
  constructor(recipes, isFixed) {
    super();
    Object.assign(this, { recipes, isFixed });
  }

  generate(random) {
    return new fc.Value(this.recipes.generate(random, undefined).value, undefined);
  }

  canShrinkWithoutContext() {
    return true;
  }

  shrink(recipe, progress) {
    return fc.stream(smaller(recipe, this.isFixed, progress));
  }
}

module.exports = { Shrinking };
