// Which value wins, from the docs' rules of precedence and the project's data alone.
const { posix } = require('node:path');
const { combinationsOf, dirOfLayer, rulesOfLayer, withDefaults } = require('./rules');

const TAG = /\{\{(?:capitalize )?([@\w.[\]=]+)\}\}/g;

const capitalized = (text) => text[0].toUpperCase() + text.slice(1);

/** The files of the layers that count, weakest first. */
function layersUnder(project, rules) {
  const declared = project.config.rules;
  const inherited = (name) => declared[name].inherits?.[rules[name]];
  const given = (name) => rules[name]?.split(',') ?? [];
  const dirOf = (file) => project.config.modelDirs.indexOf(dirOfLayer(project, file));
  const strengthOf = ([name, value]) =>
    2 ** (2 * Object.keys(declared).indexOf(name) + Math.max(0, given(name).indexOf(value)));
  const rank = ({ file, own }) => [
    project.config.precedence === 'entries' ? dirOf(file) : 0,
    Object.keys(own).length,
    Object.entries(own).reduce((sum, rule) => sum + strengthOf(rule), 0),
    dirOf(file),
  ];
  const layers = [...new Set([...project.emptied, ...project.settings.map(({ file }) => file)])]
    .sort()
    .map((file) => ({ file, own: rulesOfLayer(project, file) }))
    .filter(({ own }) =>
      Object.entries(own).every(([name, value]) => [...given(name), inherited(name)].includes(value)),
    )
    .sort((a, b) => rank(a).reduce((order, one, at) => order || one - rank(b)[at], 0));
  const entries = project.config.modelDirs.map((_, at) => layers.filter((layer) => rank(layer)[0] === at));
  return entries.flatMap((own) => withHeirsAbove(own, rules, inherited)).map(({ file }) => file);
}

/** An inherited layer goes below the weakest layer of the value that inherits it. */
function withHeirsAbove(given, rules, inherited) {
  let layers = given;
  for (const name of Object.keys(rules).filter(inherited)) {
    const weakestOwn = layers.findIndex(({ own }) => own[name] === rules[name]);
    if (weakestOwn < 0) continue;
    const below = layers.filter(({ own }, at) => at < weakestOwn || own[name] === inherited(name));
    layers = [...below, ...layers.filter((layer) => !below.includes(layer))];
  }
  return layers;
}

/** A setting that `resets` a group hides what the weaker layers have in it. */
function withLayer(project, rules, weaker, file) {
  const own = project.settings.filter((one) => one.file === file && (one.profiles?.includes(rules.profile) ?? true));
  const isHidden = ({ name }) => own.some(({ resets }) => resets && name.startsWith(`${resets}.`));
  return [...weaker.filter((one) => !isHidden(one)), ...own];
}

/** The model under the given rules. Every value is text. */
function modelOf(project, given) {
  const rules = withDefaults(project, given);
  const selected = layersUnder(project, rules).reduce((weaker, file) => withLayer(project, rules, weaker, file), []);
  const settings = selected.filter(
    ({ when }) => !when || selected.findLast(({ name }) => name === when).value === 'true',
  );
  const fill = (text) => text.replace(TAG, (tag, name) => (tag.includes(' ') ? capitalized(value(name)) : value(name)));
  const winner = (name) => settings.findLast((one) => one.name === name);

  function value(name) {
    if (name.startsWith('@rules.')) return rules[name.slice('@rules.'.length)];
    const fromEnv = settings.find((one) => one.name === name && project.env[one.metadata?.env]);
    if (fromEnv) return project.env[fromEnv.metadata.env];
    const prefixed = project.config.envPrefix && project.env[project.config.envPrefix + name.toUpperCase()];
    if (prefixed) return prefixed;
    if (!winner(name)) return undefined;
    const { file, metadata, literal, prints, value: text } = winner(name);
    if (metadata?.file) return project.files[posix.join(posix.dirname(file), fill(metadata.file))].replace(/\n$/, '');
    if (metadata?.command) return fill(prints);
    return literal ? text : fill(text);
  }

  const names = [...new Set(settings.map(({ name }) => name))];
  return {
    rules,
    fill,
    value,
    winner,
    all: () => Object.fromEntries(names.map((name) => [name, value(name)])),
    members: (group) => [
      ...new Set(
        names.filter((name) => name.startsWith(`${group}.`)).map((name) => name.slice(group.length + 1).split('.')[0]),
      ),
    ],
  };
}

/** The names, beside one and those under its condition, whose winning setting has another text in the second project under some rules. */
function changedBeside(before, after, name) {
  return combinationsOf(before).flatMap((rules) => {
    const [was, now] = [modelOf(before, rules), modelOf(after, rules)];
    const isBeside = (one) => one !== name && !before.settings.some((own) => own.name === one && own.when === name);
    return Object.keys(was.all()).filter((one) => isBeside(one) && was.winner(one).value !== now.winner(one)?.value);
  });
}

module.exports = { TAG, capitalized, changedBeside, modelOf };
