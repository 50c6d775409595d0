// A project is plain data. Its files are written from it, the oracles answer from it, and each step keeps it up to date.
const { placesOf } = require('../oracle/rules');
const { diceOf } = require('./dice');
const { fileIn, linesIn } = require('./formats');
const { KINDS } = require('./kinds');

const emptyProject = () => ({
  /** As in overmodel.yaml. `extended` holds what a base project file says in its place. */
  config: { modelDirs: ['model'], rules: {}, apps: {} },
  extended: undefined,
  /** The options of the model dirs that have some, by path, and how the file spells a matrix. */
  entryOptions: {},
  matrixForm: 'values',
  /** Commands that can reach a host are then given `--remote`. */
  hasHosts: false,
  /** What `variable` and `template` choose from. */
  layerDirs: ['model'],
  layerFormats: ['yaml'],
  targetFormats: ['yaml'],
  textKinds: ['word'],
  /**
   * `{ name, kind, encrypted, pinned, readOnly, inGroup, inExpression }`. Only a variable with a kind is given new values. A pinned one keeps its
   * key, and a read-only one is not renamed. With `inGroup`, its model dir gives the first part of its name.
   */
  variables: [],
  /** `{ file, name, value, metadata, encrypted, sops, literal, prints, resets, inGroup, profiles, when }`: what one layer says of one name. */
  settings: [],
  /** Layers that may have no setting left. They still count, since an inherited layer goes below the weakest of its heir. */
  emptied: [],
  /** See `template` below. */
  templates: [],
  /** Other files by path, and the environment of every command. */
  files: {},
  env: {},
  /** Those of the files that git knows as symlinks, and has checked out as text. */
  textLinks: [],
  /** By path, the lines that are the user's in a file of which a template owns a part. */
  besides: {},
});

/** What a feature builds with. */
function toolsFor(project, dice) {
  /** The file of the layer with these rules, in a format that is chosen at its first use. */
  function layer(rules = {}, dir = dice.pick(project.layerDirs)) {
    const stem = `${dir}/${Object.entries(rules).flat().join('/') || 'base'}.`;
    const known = project.settings.find(({ file }) => file.startsWith(stem));
    return known?.file ?? stem + dice.pick(project.layerFormats);
  }

  /** One setting, in a layer without rules unless `more` has a `file`. */
  function setting(name, value, more = {}) {
    if (!project.variables.some((one) => one.name === name)) project.variables.push({ name });
    project.settings.push({ file: more.file ?? layer(), name, value, ...more });
  }

  /** A variable with a value for all rules, and other values in some of the layers that the project can have. */
  function variable(name, kind = dice.pick(project.textKinds), { dir, metadata, encrypted, pinned } = {}) {
    project.variables.push({ name, kind, encrypted, pinned });
    setting(name, KINDS[kind](dice), { file: layer({}, dir), metadata, encrypted });
    for (const rules of dice.some(placesOf(project), 0.35)) {
      const own = dice.fork(rules);
      const file = toolsFor(project, own).layer(rules, dir);
      if (!project.settings.some((one) => one.file === file && one.name === name))
        setting(name, KINDS[kind](own), { file, encrypted });
    }
  }

  /**
   * A template in any app and format. `shows` are names that each get a row. For more than that, a feature writes `lines`
   * and states the answers itself: the names that they `use`, and the rows that they `give`, each a `{ key, value }` with
   * perhaps a switch in `when` or `unless`, or in `optional` a name without whose value it is left out. `partials` are lines by name, and `settings` go into files.yaml.
   */
  function template(stem, { shows = [], lines = [], uses = [], gives = [], partials = {}, ...more }) {
    const { settings = {}, nameTag, format = dice.pick(project.targetFormats) } = more;
    const rows = shows.map((name) => ({ key: name.replaceAll('.', '_'), value: `{{${name}}}` }));
    const made = {
      app: more.app ?? dice.pick(Object.keys(project.config.apps)),
      stem,
      path: [stem, nameTag, format].filter(Boolean).join('.'),
      format,
      settings,
      stays: more.stays,
      text: fileIn(format, [...rows.map(({ key, value }) => [key, value]), ...lines]),
      partials: Object.fromEntries(Object.entries(partials).map(([name, own]) => [name, linesIn(format, own)])),
      uses: [...shows, ...uses],
      gives: [...rows, ...gives, { key: 'kind', value: 'config' }],
    };
    project.templates.push(made);
    return made;
  }

  return { project, dice, layer, setting, variable, template };
}

/** `chosen` is a list of `{ feature, roll }`. */
function projectOf(chosen) {
  const project = emptyProject();
  for (const { feature, roll } of chosen) feature.add?.(toolsFor(project, diceOf([feature.name, roll])));
  return project;
}

module.exports = { projectOf };
