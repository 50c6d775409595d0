// Targets and templates that are edited or deleted.
const { partialFile, projectFiles, settingsFile, settingsText, templateFile } = require('../generator/files');
const { TARGET_FORMATS, linesIn } = require('../generator/formats');
const { tokenIn, tokenLike } = require('../generator/kinds');

/** Applies, and adds a row to a target by hand. Gives the target, with that `row`. */
async function addRow(world, dice, fits = () => true) {
  await world.apply();
  const targets = world.targets().filter(({ template }) => !template.settings.own && fits(template));
  const path = dice.pick(targets.map((one) => one.path));
  const target = targets.find((one) => one.path === path);
  const row = { key: `note_${dice.word()}`, value: dice.word() };
  const { format } = target.template;
  const head = linesIn(format, TARGET_FORMATS[format].head);
  world.write({ [path]: head + linesIn(format, [[row.key, row.value]]) + world.read(path).slice(head.length) });
  return { ...target, row };
}

/** A template that makes several targets is edited by hand, and so is a row beside a loop or a partial. */
const isAdoptable = ({ settings, text }) => !settings.each && !/\{\{(#each|>)/.test(text);

const acceptEdit = {
  name: 'edit a target and accept it',
  async take(world, dice) {
    const { path } = dice.chance(0.5) ? await addRow(world, dice) : await changeOwnedValue(world, dice);
    return { command: ['apply', ...world.flags(), '--accept', path] };
  },
};

async function changeOwnedValue(world, dice) {
  await world.apply();
  const places = world
    .targets()
    .flatMap(({ path, data }) =>
      Object.values(data).flatMap((value) => (tokenIn(value) ? [[path, tokenIn(value)]] : [])),
    );
  const [path, token] = dice.pick(places);
  world.edit(path, token, tokenLike(token, dice));
  return { path };
}

const adoptEdit = {
  name: 'edit a target and adopt it',
  async take(world, dice) {
    const { path, template, row } = await addRow(world, dice, isAdoptable);
    return { command: ['adopt', path, ...world.flags()], note: () => template.gives.push(row) };
  },
};

const deleteTarget = {
  name: 'delete a target',
  take(world, dice) {
    const whole = world.targets().filter(({ template }) => !template.settings.own);
    world.remove(dice.pick(whole.map(({ path }) => path)));
    return {};
  },
};

/** An entry with `after` stays in files.yaml, since the prune has to run it. */
function takeOut(world, template) {
  const { project } = world;
  project.templates = project.templates.filter((one) => one !== template);
  world.remove(templateFile(project, template));
  for (const name of Object.keys(template.partials)) world.remove(partialFile(project, template, name));
  if (Object.keys(template.settings).length && !template.settings.after)
    world.write({ [settingsFile(project, template)]: settingsText(project, template) });
}

/** Each app keeps the template that has its name, and those that are marked `stays`. */
const removeTemplate = {
  name: 'remove a template',
  take(world, dice) {
    const { templates } = world.project;
    const stem = dice.pick(templates.filter(({ stem, app, stays }) => stem !== app && !stays).map(({ stem }) => stem));
    if (!stem) return undefined;
    takeOut(
      world,
      templates.find((one) => one.stem === stem),
    );
    return {};
  },
};

const prune = {
  name: 'prune',
  take(world, dice) {
    removeTemplate.take(world, dice);
    return { command: ['apply', ...world.flags(), '--prune'] };
  },
};

const turnIntoBlock = {
  name: 'turn a whole target into a block',
  take(world) {
    const template = world.project.templates.find(({ stem }) => stem === 'whole');
    if (!template) return undefined;
    template.settings.own = 'block';
    world.write({ [settingsFile(world.project, template)]: settingsText(world.project, template) });
    return {};
  },
};

const removeApp = {
  name: 'remove an app',
  take(world) {
    const { project } = world;
    const template = project.templates.find(({ app }) => app === 'retired');
    if (!template) return undefined;
    takeOut(world, template);
    world.remove(project.config.apps.retired.configDir);
    delete project.config.apps.retired;
    world.write(projectFiles(project));
    return { command: ['apply', ...world.flags(), '--prune'] };
  },
};

module.exports = {
  acceptEdit,
  addRow,
  adoptEdit,
  deleteTarget,
  isAdoptable,
  prune,
  removeApp,
  removeTemplate,
  takeOut,
  turnIntoBlock,
};
