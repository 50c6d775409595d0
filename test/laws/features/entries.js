// Model dirs with options, and the prefix of the environment.
const { KINDS } = require('../generator/kinds');
const { changeEnv } = require('../steps/by-hand');
const { giving } = require('../steps/editing');

function addEntry(project, path, options) {
  project.config.modelDirs.push(path);
  project.entryOptions[path] = options;
}

/** A variable whose file has only the last part of its name. */
function addInGroup({ project, dice, setting, template }, name, file) {
  project.variables.push({ name, inGroup: true });
  setting(name, dice.word(), { file, inGroup: true });
  template(name.split('.')[0], { shows: [name] });
}

const setInGroup = (group) => ({
  name: `set in the group ${group}`,
  take(world, dice) {
    const { name } = world.project.variables.find((one) => one.name.startsWith(`${group}.`));
    const value = dice.word();
    return giving(world, { name, value, rules: {} }, [`${name}=${value}`]);
  },
});

module.exports = [
  {
    name: 'optional and exclude',
    add({ project }) {
      addEntry(project, 'absent', { optional: true, under: 'absent' });
      project.entryOptions.model = { exclude: ['*.draft.yaml'] };
      project.files['model/zz.draft.yaml'] = 'db: {host: draft, port: 0}\n';
    },
  },
  {
    name: 'under',
    add(tools) {
      addEntry(tools.project, 'vendor', { under: 'vendor' });
      addInGroup(tools, 'vendor.mode', `vendor/base.${tools.dice.pick(tools.project.layerFormats)}`);
    },
    steps: [setInGroup('vendor')],
  },
  {
    name: 'namespaces',
    add(tools) {
      addEntry(tools.project, 'spaces', { namespaces: true });
      addInGroup(tools, 'cache.engine', `spaces/cache.${tools.dice.pick(tools.project.layerFormats)}`);
    },
    steps: [setInGroup('cache')],
  },
  {
    name: 'verbatim, with groups replaced',
    add({ project, dice, template }) {
      addEntry(project, 'foreign', { verbatim: true, groups: 'replace', under: 'tool' });
      const [weak, strong, low] = ['model/aa-tool.yaml', 'foreign/tool.yaml', `${dice.word()} {{ jinja }}`];
      project.files[weak] = 'tool:\n  gears:\n    high: top\n';
      project.files[strong] = `gears:\n  low: '${low}'\n`;
      project.settings.push(
        { file: weak, name: 'tool.gears.high', value: 'top' },
        { file: strong, name: 'tool.gears.low', value: low, literal: true, resets: 'tool.gears' },
      );
      const lines = ['{{#each tool.gears}}', '# {{this}}', '{{/each}}', ['low', '{{tool.gears.low}}']];
      template('tool', { stays: true, format: 'yaml', lines, gives: [{ key: 'low', value: '{{tool.gears.low}}' }] });
    },
  },
  {
    name: 'secret entry',
    add({ project, dice, setting, template }) {
      addEntry(project, 'private', { secret: true, under: 'guarded' });
      project.variables.push({ name: 'guarded.word', inGroup: true });
      setting('guarded.word', KINDS.secret(dice), { file: 'private/base.yaml', inGroup: true });
      template('guarded', { shows: ['guarded.word'] });
    },
  },
  {
    name: 'lists: replace',
    add({ project, dice, template }) {
      addEntry(project, 'spring', { lists: 'replace', under: 'beans' });
      const [weak, strong, url] = ['model/aa-beans.yaml', 'spring/base.properties', dice.word()];
      project.files[weak] = 'beans:\n  peers:\n    - {name: a, url: one}\n    - {name: b, url: two}\n';
      project.files[strong] = `peers[0].name=c\npeers[0].url=${url}\n`;
      project.settings.push({ file: strong, name: 'beans.peers[name=c].url', value: url });
      const gives = [{ key: 'peer', value: '{{beans.peers[name=c].url}}' }];
      template('beans', { stays: true, lines: [['peer', gives[0].value]], gives });
    },
  },
  {
    name: 'through',
    rare: true,
    add({ project, dice, setting, template }) {
      project.env.OVERMODEL_ALLOW_COMMANDS = '1';
      // A converter that every system with git has.
      addEntry(project, 'odd', { through: ['git', 'config', '--file', '{file}', '--get', 'as.yaml'], secret: false });
      const [file, value] = ['odd/base.cfg', dice.word()];
      project.files[file] = `[as]\nyaml = "converted: ${value}"\n`;
      project.variables.push({ name: 'converted', readOnly: true });
      setting('converted', value, { file });
      template('converted', { shows: ['converted'] });
    },
  },
  {
    name: 'envPrefix',
    add({ project, dice, variable, template }) {
      project.config.envPrefix = 'APP_';
      project.env.APP_KNOB = dice.word();
      variable('knob', 'word');
      project.variables.at(-1).readOnly = true;
      for (const app of Object.keys(project.config.apps)) template(`knob-${app}`, { app, shows: ['knob'] });
    },
    steps: [changeEnv('APP_KNOB')],
  },
];
