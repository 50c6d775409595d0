// A model dir in another repository. Its layers have the paths that reports give them, and lie in ../hub.
const { onDisk } = require('../generator/files');
const { renamedIn } = require('../steps/editing');

const DIR = '(git)/hub/model';

const update = {
  name: 'change the git source, and update',
  async take(world, dice) {
    const setting = dice.pick(
      world.project.settings.filter(({ name, imported }) => imported && name.startsWith('hub.')),
    );
    const value = dice.word();
    world.edit(onDisk(setting.file), setting.value, value);
    world.git('-C', '../hub', 'commit', '-qam', 'change');
    // This fills the cache, so that each copy of the project makes the same calls.
    await world.succeed(['update', '--dry-run']);
    return { command: ['update'], note: () => (setting.value = value) };
  },
};

const follow = {
  name: 'rename in the git source, and follow',
  async take(world, dice) {
    const { name: from } = world.project.variables.find(({ name }) => /^hub\.\w*host$/.test(name));
    const to = `hub.r${dice.integer(100, 999)}_host`;
    const central = world.project.settings.filter(({ name, imported }) => imported && name === from);
    for (const { file } of central) world.edit(onDisk(file), from.slice('hub.'.length), to.slice('hub.'.length));
    world.git('-C', '../hub', 'commit', '-qam', 'rename');
    // It writes the lock, and fails for the template that still has the old name.
    await world.run(['update']);
    const note = () => (world.project = renamedIn(world.project, from, to));
    return { command: ['rename', from, to, '--follow'], note };
  },
};

module.exports = [
  {
    name: 'git source',
    add({ project, dice, setting, template }) {
      const { modelDirs } = project.config;
      modelDirs.splice(modelDirs.indexOf('model'), 0, DIR);
      project.entryOptions[DIR] = { git: '../hub', ref: 'main', path: 'model' };
      project.hasSource = true;
      project.variables.push({ name: 'hub.host', kind: 'word', readOnly: true }, { name: 'hub.spare', readOnly: true });
      const [base, live] = ['base', 'environment/live'].map(
        (stem) => `${DIR}/${stem}.${dice.pick(project.layerFormats)}`,
      );
      for (const [name, file] of [
        ['hub.host', base],
        ['hub.spare', base],
        ['hub.host', live],
      ])
        setting(name, dice.word(), { file, imported: true });
      template('hub', { stays: true, shows: ['hub.host'] });
    },
    steps: [update, follow],
  },
];
