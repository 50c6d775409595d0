// Sets of rules, each an object of values by name.

/** Every way to take one value from each list. `undefined` leaves that rule out. */
function crossed(valuesByName) {
  return Object.entries(valuesByName).reduce(
    (sets, [name, values]) => sets.flatMap((set) => values.map((value) => (value ? { ...set, [name]: value } : set))),
    [{}],
  );
}

const eachRule = ({ config }, valuesOf) =>
  crossed(Object.fromEntries(Object.entries(config.rules).map(([name, rule]) => [name, valuesOf(rule)])));

/** The rules that a layer can have, or that a command can be given. */
const placesOf = (project) => eachRule(project, ({ values }) => [undefined, ...values]);

/** The rules that can be in force. */
const combinationsOf = (project) =>
  eachRule(project, (rule) => (rule.default ? rule.values : [undefined, ...rule.values]));

function withDefaults({ config }, given) {
  const inForce = Object.entries(config.rules).map(([name, rule]) => [name, given[name] ?? rule.default]);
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
};
