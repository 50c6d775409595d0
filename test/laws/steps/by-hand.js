// Changes to what an apply reads, made in an editor.
const { partialFile } = require('../generator/files');
const { tokenIn, tokenLike } = require('../generator/kinds');
const { modelOf } = require('../oracle/values');

/** Gives the text as it is after the same change. */
function replaceToken(world, file, text, dice) {
  const token = tokenIn(text);
  const other = tokenLike(token, dice);
  world.edit(file, token, other);
  return text.replace(token, other);
}

/** Half of the time, a value that is in force. */
const changeValue = {
  name: 'change a value',
  take(world, dice) {
    const { winner } = modelOf(world.project, world.rules);
    const plain = world.project.settings.filter(
      (one) => tokenIn(one.value) && !one.encrypted && !one.sops && !one.imported,
    );
    const inForce = plain.filter((one) => winner(one.name) === one);
    const setting = dice.pick(dice.chance(0.5) ? inForce : plain);
    if (!setting) return undefined;
    setting.value = replaceToken(world, setting.file, setting.value, dice);
    return {};
  },
};

const changeEnv = (name) => ({
  name: `change $${name}`,
  take: (world, dice) => (world.setEnv(name, dice.chance(0.8) ? dice.word() : ''), {}),
});

const changeFile = (path) => ({
  name: `change ${path}`,
  take(world, dice) {
    world.project.files[path] = replaceToken(world, path, world.project.files[path], dice);
    return {};
  },
});

const changePartial = {
  name: 'change a partial',
  take(world, dice) {
    const template = world.project.templates.find(({ partials }) => partials.inside);
    if (!template) return undefined;
    const row = template.gives.find(({ key }) => key === 'fixed');
    row.value = replaceToken(world, partialFile(world.project, template, 'inside'), row.value, dice);
    return {};
  },
};

const changeBeside = (own) => ({
  name: `change a line beside owned ${own}`,
  take(world, dice) {
    const paths = world.targets().flatMap(({ path, template }) => (template.settings.own === own ? path : []));
    const path = dice.pick(paths);
    const lines = world.project.besides[path];
    if (!lines) return undefined;
    lines[0] = replaceToken(world, path, lines[0], dice);
    return {};
  },
});

module.exports = { changeBeside, changeEnv, changeFile, changePartial, changeValue };
