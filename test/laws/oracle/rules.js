// Sets of rules, each an object of values by name.

/** Every way to take one value from each list. `undefined` leaves that rule out. */
function crossed(valuesByName) {
  return Object.entries(valuesByName).reduce(
    (sets, [name, values]) => sets.flatMap((set) => values.map((value) => (value ? { ...set, [name]: value } : set))),
    [{}],
  );
}

/** A rule with `implies` gives all the others, so each of its values makes one set. */
function eachRule({ config }, valuesOf) {
  const all = Object.entries(config.rules);
  const free = all.filter(([, rule]) => !rule.implies).map(([name, rule]) => [name, valuesOf(rule)]);
  const implying = all.flatMap(([name, { implies = {} }]) => Object.keys(implies).map((value) => ({ [name]: value })));
  return [crossed(Object.fromEntries(free)), implying];
}

/** The rules that a layer can have, or that a command can be given. */
function placesOf(project) {
  const [[none, ...free], implying] = eachRule(project, ({ values }) => [undefined, ...values]);
  return [none, ...implying, ...free];
}

/** The rules that can be in force. The default of a `multiple` rule may be several values. */
const combinationsOf = (project) =>
  eachRule(project, (rule) => [...new Set([rule.default, ...rule.values])])
    .flat()
    .map((rules) => withImplied(project, rules));

function withImplied({ config }, given) {
  const implied = Object.entries(given).map(([name, value]) => config.rules[name].implies?.[value]);
  return Object.assign({}, ...implied, given);
}

function withDefaults(project, given) {
  const all = withImplied(project, given);
  const inForce = Object.entries(project.config.rules).map(([name, rule]) => [name, all[name] ?? rule.default]);
  return Object.fromEntries(inForce.filter(([, value]) => value));
}

const dirOfLayer = ({ config }, file) => config.modelDirs.find((dir) => file.startsWith(`${dir}/`));

function rulesOfLayer(project, file) {
  const path = file.slice(dirOfLayer(project, file).length + 1).replace(/\.\w+$/, '');
  return Object.fromEntries([...path.matchAll(/([^/]+)\/([^/]+)/g)].map(([, name, value]) => [name, value]));
}

const ruleTexts = (rules) => Object.entries(rules).map(([name, value]) => `${name}=${value}`);
const ruleFlags = (rules) => ruleTexts(rules).flatMap((text) => ['--rule', text]);

/** One spelling for a combination, also for one that a report gives as texts. */
const labelOf = (project, rules) =>
  ruleTexts(
    withDefaults(project, Array.isArray(rules) ? Object.fromEntries(rules.map((text) => text.split('='))) : rules),
  ).join();

module.exports = {
  combinationsOf,
  crossed,
  dirOfLayer,
  labelOf,
  placesOf,
  ruleFlags,
  ruleTexts,
  rulesOfLayer,
  withDefaults,
  withImplied,
};
