// A recipe is a list of features and a list of steps, each by name and with a roll of the dice. Shrinking shortens both.
const fc = require('fast-check');
const { FEATURES } = require('../features/table');
const { Shrinking } = require('./shrinking');

const MOST_STEPS = 10;

const featureCalled = (name) => FEATURES.find((feature) => feature.name === name);
const stepsOf = (features) => features.flatMap(({ steps = [] }) => steps);

const rolled = (name) => fc.record({ name, roll: fc.nat(999_999) });

/** `always` names features that every project has, and `often` the steps that a law wants most. */
function recipes({ always = [], often = [] }) {
  const isFixed = ({ name }) => always.includes(name) || featureCalled(name).basic;
  const features = FEATURES.map((feature) => {
    const present = rolled(fc.constant(feature.name));
    if (isFixed(feature)) return present;
    return fc.oneof(present, { arbitrary: fc.constant(undefined), weight: feature.rare ? 6 : 1 });
  });
  const steps = stepsOf(FEATURES).flatMap(({ name }) => Array(often.includes(name) ? 4 : 1).fill(name));
  const any = fc.record({
    features: fc.tuple(...features).map((all) => all.filter(Boolean)),
    steps: fc.array(rolled(fc.constantFrom(...steps)), { minLength: 2, maxLength: MOST_STEPS, size: 'max' }),
  });
  return new Shrinking(any, isFixed);
}

/** Every feature and every step, so that a short run meets each of them, whatever its seed. */
function fullRecipe(roll, { rare = true } = {}) {
  const features = FEATURES.filter((feature) => rare || !feature.rare);
  const steps = stepsOf(features).map(({ name }, at) => ({ name, roll: roll + at }));
  return { features: features.map(({ name }) => ({ name, roll })), steps, full: true };
}

const withNeeds = (name) => [name, ...(featureCalled(name).needs ?? []).flatMap(withNeeds)];

/** The features and steps of a recipe, dealt out to several smaller ones. Each of those has the basic features and `always`. */
function dealt({ features, steps }, count, always) {
  const isBasic = (name) => featureCalled(name).basic;
  const others = features.map(({ name }) => name).filter((name) => !isBasic(name));
  const ownerOf = (step) => FEATURES.find((one) => one.steps?.some(({ name }) => name === step.name)).name;
  return Array.from({ length: count }, (_, hand) => {
    const own = others.filter((_, at) => at % count === hand);
    const names = [...own, ...always].flatMap(withNeeds);
    return {
      features: features.filter(({ name }) => isBasic(name) || names.includes(name)),
      steps: steps.filter((step, at) => (isBasic(ownerOf(step)) ? at % count === hand : own.includes(ownerOf(step)))),
    };
  });
}

/** Without the features whose `needs` are not met, and the steps that no feature offers. */
function readRecipe(recipe) {
  const chosen = [];
  for (const { name, roll } of recipe.features) {
    const feature = featureCalled(name);
    const isMet = (need) => chosen.some((one) => one.feature.name === need);
    if ((feature.needs ?? []).every(isMet)) chosen.push({ feature, roll });
  }
  const offered = stepsOf(chosen.map(({ feature }) => feature));
  const history = recipe.steps.map(({ name, roll }) => ({ step: offered.find((one) => one.name === name), roll }));
  return { chosen, history: history.filter(({ step }) => step) };
}

module.exports = { dealt, fullRecipe, readRecipe, recipes };
