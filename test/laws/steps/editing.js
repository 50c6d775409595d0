// The commands that edit the model. A move of theirs says which `name` it `gives` a value under which `rules`, or `renames`.
const { LAYER_FORMATS } = require('../generator/formats');
const { KINDS } = require('../generator/kinds');
const { placesOf, ruleFlags, rulesOfLayer } = require('../oracle/rules');
const { templatesUsing, withBuiltFrom } = require('../oracle/uses');
const { capitalized, changedBeside, modelOf } = require('../oracle/values');

/** The docs leave it to `set` which of the files with these rules it edits, so that is taken from what it prints. */
function editedLayer(project, { stdout }, rules) {
  const file = /^(?:updated|created) +(\S+)$/m.exec(stdout)?.[1];
  if (file) expect({ file, rules: rulesOfLayer(project, file) }).toEqual({ file, rules });
  return file;
}

/** A move that gives one name a value. */
function giving({ project }, { name, value, rules, encrypted }, words) {
  function note(run) {
    const file = editedLayer(project, run, rules);
    if (!file) return;
    const known = project.settings.find((one) => one.file === file && one.name === name);
    const setting = { file, name, value, encrypted, literal: true };
    if (known) Object.assign(known, setting);
    else project.settings.push(setting);
  }
  return { command: ['set', ...words, ...ruleFlags(rules)], gives: { name, value, rules }, note };
}

const set = {
  name: 'set',
  take(world, dice) {
    const { name, kind } = dice.pick(world.project.variables.filter(({ kind, encrypted }) => kind && !encrypted));
    // Where there are recipients, a secret is typed and not given on the command line.
    if (kind === 'secret' && world.project.config.secrets) return undefined;
    const value = KINDS[kind](dice) + (kind === 'awkward' && dice.chance(0.2) ? ' {{db}}' : '');
    return giving(world, { name, value, rules: dice.pick(placesOf(world.project)) }, [`${name}=${value}`]);
  },
};

const setNew = {
  name: 'set a new name',
  take(world, dice) {
    const kind = dice.pick(world.project.textKinds);
    const [name, value] = [`${dice.pick(['', 'extra.'])}${dice.word()}`, KINDS[kind](dice)];
    world.project.variables.push({ name, kind });
    return giving(world, { name, value, rules: {} }, [`${name}=${value}`, '--new']);
  },
};

const setReference = {
  name: 'set a reference',
  take({ project }, dice) {
    const target = dice.pick(project.variables.filter(({ kind }) => kind === 'word'));
    if (!target) return undefined;
    const [name, value] = [dice.word(), `to-{{${target.name}}}`];
    function note(run) {
      project.variables.push({ name });
      project.settings.push({ file: editedLayer(project, run, {}), name, value });
    }
    return { command: ['set', `${name}=${value}`, '--new', '--reference'], note };
  },
};

const setDigits = {
  name: 'set other digits',
  take(world) {
    const { name, value } = world.project.settings.find((one) => one.value?.startsWith('1.2'));
    return giving(world, { name, value: `${value}0`, rules: {} }, [`${name}=${value}0`]);
  },
};

/** Only an override goes, so that every template still has its values. */
const unset = {
  name: 'unset',
  take({ project }, dice) {
    const isOverride = ({ file, imported, resets }) =>
      !imported && !resets && Object.keys(rulesOfLayer(project, file)).length > 0;
    const setting = dice.pick(project.settings.filter(isOverride));
    if (!setting) return undefined;
    const rules = rulesOfLayer(project, setting.file);
    function note(run) {
      const file = editedLayer(project, run, rules);
      project.settings = project.settings.filter((one) => one.file !== file || one.name !== setting.name);
      project.emptied.push(file);
    }
    return { command: ['unset', setting.name, ...ruleFlags(rules)], note };
  },
};

function forget(project, name) {
  project.emptied.push(...project.settings.filter((one) => one.name === name).map(({ file }) => file));
  project.settings = project.settings.filter((one) => one.name !== name);
  project.variables = project.variables.filter((one) => one.name !== name);
}

const unsetEverywhere = {
  name: 'unset everywhere',
  take({ project }, dice) {
    const isIdle = ({ name, kind, inExpression }) =>
      kind && !inExpression && !templatesUsing(project, name).length && withBuiltFrom(project, name).length === 1;
    const name = dice.pick(project.variables.filter(isIdle))?.name;
    return name && { command: ['unset', name, '--everywhere'], note: () => forget(project, name) };
  },
};

/** The project's data after a rename. A name stands in a tag, or in one of a few fields. */
function renamedIn(project, from, to) {
  const renamed = (name) => (name === from || name.startsWith(`${from}.`) ? to + name.slice(from.length) : name);
  const inTags = (text) => text.replace(/(\{\{(?:optional )?)([\w.]+)/g, (_, start, name) => start + renamed(name));
  return JSON.parse(JSON.stringify(project), function (key, value) {
    if (key === 'uses') return value.map(renamed);
    if (typeof value !== 'string' || (key === 'value' && this.literal)) return value;
    return ['name', 'when', 'unless', 'optional', 'each'].includes(key)
      ? value.replace(/^\S+/, renamed)
      : inTags(value);
  });
}

/** The move for one name. The old key stays at the end of the new one, so a secret by its name remains one. */
function renaming(world, from, dice) {
  const to = from.replace(/\w+$/, (key) => `r${dice.integer(100, 999)}_${key}`);
  const note = () => (world.project = renamedIn(world.project, from, to));
  return { command: ['rename', from, to], renames: { from, to }, note };
}

const rename = {
  name: 'rename',
  take(world, dice) {
    const { name, pinned, inGroup } = dice.pick(world.project.variables.filter(({ readOnly }) => !readOnly));
    return renaming(world, pinned || (!inGroup && dice.chance(0.3)) ? name.split('.')[0] : name, dice);
  },
};

const mergeTwins = {
  name: 'rename --merge',
  take(world) {
    const [from, to] = world.project.variables.filter(({ twin }) => twin).map(({ name }) => name);
    const areEqual = (model) => model.value(from) === model.value(to);
    if (!to || !placesOf(world.project).every((rules) => areEqual(modelOf(world.project, rules)))) return undefined;
    function note() {
      forget(world.project, from);
      world.project = renamedIn(world.project, from, to);
    }
    return { command: ['rename', from, to, '--merge'], renames: { from, to }, note };
  },
};

/**
 * A move that imports a copy for each environment. `import` chooses the layers, so the project's data gets settings that
 * give the same values, marked as `imported`, and no later step edits them.
 */
function importing(world, dice, key, valueFor) {
  const { project } = world;
  const stem = dice.word();
  const name = `${stem}.${key}`;
  const command = ['import', `${stem}.json`, '--app', 'shop'];
  const environments = project.config.rules.environment.values;
  const settings = environments.map((environment) => {
    return { file: `model/environment/${environment}.imported`, name, value: valueFor(environment), imported: true };
  });
  // A first layer of an heir moves the inherited ones. If that changes another value, `import` refuses.
  if (changedBeside(project, { ...project, settings: [...project.settings, ...settings] }, name).length)
    return undefined;
  for (const [at, environment] of environments.entries()) {
    const copy = `../copies/${stem}.${environment}.json`;
    world.write({ [copy]: `${JSON.stringify({ [stem]: { [key]: settings[at].value, pool: 5 } }, undefined, 2)}\n` });
    command.push('--copy', `environment=${environment}:${copy}`);
  }
  function note() {
    project.variables.push({ name });
    project.settings.push(...settings);
    const gives = [
      { key: name, value: `{{${name}}}` },
      { key: `${stem}.pool`, value: '5' },
    ];
    const template = { app: 'shop', stem, path: `${stem}.json`, format: 'json', settings: {}, partials: {}, text: '' };
    project.templates.push({ ...template, uses: [name], gives });
  }
  return { command, note };
}

/**
 * A move that imports by key, from copies that stay where they are. They have their keys in different orders, and only the
 * first has `spare`. The app is added to the project's data as `import` declares it.
 */
function importingByKey(world, dice, key, valueFor) {
  const { project } = world;
  const [stem, format] = [dice.word(), dice.pick(['json', 'yaml', 'toml'])];
  const [name, spare, environments] = [`${stem}.${key}`, `${stem}.spare`, project.config.rules.environment.values];
  const layerOf = (environment) => ({ file: `model/environment/${environment}.imported`, imported: true });
  const values = environments.map(valueFor);
  const settings = [
    ...environments.map((environment, at) => ({ ...layerOf(environment), name, value: values[at] })),
    { ...layerOf(environments[0]), name: spare, value: dice.word() },
  ];
  if (changedBeside(project, { ...project, settings: [...project.settings, ...settings.slice(0, -1)] }, name).length)
    return undefined;
  // As .NET names its files.
  const isCapitalized = dice.chance(0.5);
  for (const [at, environment] of environments.entries()) {
    const keys = [[key, values[at]], ['pool', 5], ...(at ? [] : [['spare', settings.at(-1).value]])];
    const data = { [stem]: Object.fromEntries(dice.shuffled(keys)) };
    const spelled = isCapitalized ? capitalized(environment) : environment;
    world.write({ [`${stem}/${stem}.${spelled}.${format}`]: LAYER_FORMATS[format](data) });
  }
  async function note() {
    project.variables.push({ name }, { name: spare });
    project.settings.push(...settings);
    const matrix = { environment: [...environments] };
    project.config.apps[stem] = { configDir: `_overmodel/${stem}`, targetDir: stem, matrix };
    const gives = [
      { key: name, value: `{{${name}}}` },
      { key: `${stem}.pool`, value: '5' },
      { key: spare, value: `{{${spare}}}`, optional: spare },
    ];
    const path = `${stem}.{{${isCapitalized ? 'capitalize ' : ''}@rules.environment}}.${format}`;
    project.templates.push({
      app: stem,
      stem,
      path,
      format,
      settings: {},
      partials: {},
      text: '',
      uses: [name, spare],
      gives,
    });
  }
  return { command: ['import', `${stem}*/${stem}.{environment}.${format}`], note };
}

const importByKey = {
  name: 'import by key',
  take: (world, dice) => importingByKey(world, dice, 'host', () => dice.word()),
};

const importCopies = { name: 'import', take: (world, dice) => importing(world, dice, 'host', () => dice.word()) };

module.exports = {
  renamedIn,
  giving,
  importByKey,
  importCopies,
  importing,
  importingByKey,
  mergeTwins,
  rename,
  renaming,
  set,
  setDigits,
  setNew,
  setReference,
  unset,
  unsetEverywhere,
};
