// Holds the targets on disk to what the oracles say.
const { readTarget } = require('../generator/formats');
const { typed } = require('../generator/kinds');
const { targetsOf } = require('./targets');

/** Formats differ in what has a type, so this looks past types. */
const untyped = (data) => Object.fromEntries(Object.entries(data).map(([key, value]) => [key, typed(String(value))]));

const only = (keys, data) => Object.fromEntries(Object.keys(keys).map((key) => [key, data[key]]));

/** What a reader finds in a target's text. Of a part, only what its template gives. */
function ownedIn({ template, data }, text) {
  const found = readTarget(template.format, text);
  return template.settings.own ? only(data, found) : found;
}

function expectTargets(world, rules = world.rules) {
  for (const target of targetsOf(world.project, rules)) {
    const { path, data } = target;
    const found = world.exists(path) ? untyped(ownedIn(target, world.read(path))) : 'no file';
    expect({ [path]: found }).toEqual({ [path]: untyped(data) });
  }
}

module.exports = { expectTargets, ownedIn, untyped };
