// Ways to get a message, in a project that has just been applied. `cause` gives the `command` that prints it, and the
// files that the `remedy` is meant to `change`. It gives nothing where the project has no place for it.
const { projectFiles, templateFile } = require('../generator/files');
const { fileIn } = require('../generator/formats');
const { addRow, isAdoptable, takeOut } = require('../steps/drifting');
const { encrypt } = require('../world/age');

const apply = (world, ...more) => ['apply', ...world.flags(), ...more];
const ownTemplate = (world) => world.project.templates.find(({ stem }) => stem === 'shop');
const targetsMadeBy = (world, template) =>
  world.targets().flatMap((one) => (one.template === template ? one.path : []));
const secretOf = (world) => world.project.variables.find(({ kind }) => kind === 'secret')?.name;
const misspelt = (word) => word + word.at(-1);

const plainName = (world) => ownTemplate(world).uses[0];

/** A new template in the app that has no matrix. Gives the path of its target. */
function addTemplate(world, lines) {
  world.write({ 'config/shop/files/extra.yaml': fileIn('yaml', lines) });
  return 'out/shop/extra.yaml';
}

/** Applies a new template and removes it, which leaves its target behind. */
async function leaveOrphan(world) {
  const path = addTemplate(world, []);
  await world.apply();
  world.remove('config/shop/files/extra.yaml');
  return path;
}

const typo = (name, commandOf) => ({ name, remedy: 'Did you mean', cause: (world) => ({ command: commandOf(world) }) });

const TROUBLES = [
  {
    name: 'drift, replaced',
    remedy: '--accept',
    cause: async (world, dice) => ({ changes: [(await addRow(world, dice)).path], command: apply(world) }),
  },
  {
    name: 'drift, kept',
    remedy: 'overmodel adopt',
    async cause(world, dice) {
      const { template, path } = await addRow(world, dice, isAdoptable);
      const others = targetsMadeBy(world, template).filter((other) => other !== path);
      return { command: apply(world), changes: [templateFile(world.project, template), ...others] };
    },
  },
  {
    name: 'a file that was never recorded',
    remedy: '--accept',
    cause(world) {
      const path = addTemplate(world, []);
      world.write({ [path]: 'mine\n' });
      return { command: apply(world, '--dry-run') };
    },
  },
  {
    name: 'a template that is gone',
    remedy: '--prune',
    cause(world, dice) {
      const template = dice.pick(world.project.templates.filter(({ stem, app }) => stem !== app));
      const changes = targetsMadeBy(world, template);
      if (!changes.length) return undefined;
      takeOut(world, template);
      return { command: apply(world), changes };
    },
  },
  {
    name: 'an edited target whose template is gone',
    remedy: '--prune with --accept',
    async cause(world) {
      const path = await leaveOrphan(world);
      world.write({ [path]: 'mine\n' });
      return { command: apply(world), changes: [path] };
    },
  },
  {
    name: 'a missing target',
    remedy: 'overmodel apply',
    cause(world, dice) {
      const path = dice.pick(world.targets().map((one) => one.path));
      world.remove(path);
      return { command: ['check', ...world.flags()], changes: [path] };
    },
  },
  {
    name: 'a missing target of other rules than the defaults',
    remedy: 'overmodel apply',
    async cause(world) {
      await world.succeed(['apply', '--prune']);
      await world.succeed(['apply', '--prune', '--rule', 'environment=live']);
      const [path] = targetsMadeBy(world, ownTemplate(world));
      world.remove(path);
      return { command: ['check'], changes: [path] };
    },
  },
  {
    name: 'two templates make one target',
    remedy: 'Rename one',
    cause(world) {
      const template = "config/shop/files/{{lower 'EXTRA'}}.yaml";
      world.write({ [template]: 'a: 1\n' });
      const path = addTemplate(world, []);
      const changes = [path, template, 'config/shop/files/other.yaml', 'out/shop/other.yaml'];
      return { command: ['check', ...world.flags()], changes };
    },
  },
  {
    name: 'a * in a model dir',
    remedy: 'the folder of a *',
    cause(world) {
      world.write({ 'spare/a.yaml': 'spare: 1\n' });
      return { command: ['get', 'spare', '--model-dir', 'spare/*.yaml'] };
    },
  },
  {
    name: 'an after that is not allowed',
    remedy: '--allow-commands',
    cause(world) {
      const target = world.targets().find(({ template }) => template.settings.after);
      if (!target) return undefined;
      world.remove(target.path);
      world.setEnv('OVERMODEL_ALLOW_COMMANDS', '');
      return { command: apply(world), changes: [target.path] };
    },
  },
  {
    name: 'a required rule',
    remedy: '--rule',
    cause(world) {
      const { environment } = world.project.config.rules;
      Object.assign(environment, { required: true, default: undefined });
      world.write(projectFiles(world.project));
      return { command: ['get', plainName(world)] };
    },
  },
  {
    name: 'a name without a value',
    remedy: '--set',
    cause(world) {
      world.write({ 'model/blank.yaml': 'blank:\n' });
      return { command: apply(world), changes: [addTemplate(world, [['blank', '{{blank}}']])] };
    },
  },
  {
    name: 'set of a new name',
    remedy: '--new',
    cause(world) {
      world.write({ 'model/mine.yaml': 'mine: 1\n' });
      return { command: ['set', 'novelty=1', '--file', 'model/mine.yaml'], changes: ['model/mine.yaml'] };
    },
  },
  {
    name: 'get of a secret',
    remedy: '--show-secrets',
    cause: (world) => secretOf(world) && { command: ['get', secretOf(world), ...world.flags()] },
  },
  {
    name: 'export of a secret',
    remedy: '--omit-secrets',
    cause: (world) => secretOf(world) && { command: ['export', ...world.flags()] },
  },
  {
    name: 'a merge conflict in the lock',
    remedy: 'overmodel update',
    cause(world) {
      if (!world.project.hasSource) return undefined;
      world.edit('overmodel.lock', 'sources:', '<<<<<<< ours\nsources:\n=======\n>>>>>>> theirs');
      return { command: apply(world), changes: ['overmodel.lock'] };
    },
  },
  {
    name: 'a forgotten rekey',
    remedy: 'overmodel rekey',
    async cause(world) {
      if (!world.project.config.secrets) return undefined;
      const file = 'model/left-behind.yaml';
      world.write({ [file]: JSON.stringify({ behind: await encrypt('Kiwi-old', ['ana', 'ana', 'bob', 'ops']) }) });
      return { command: ['secrets'], changes: [file] };
    },
  },
  {
    name: 'a secret that is staged as plain text',
    remedy: 'overmodel set --secret',
    cause(world) {
      if (!world.project.config.secrets) return undefined;
      world.commit();
      world.write({ 'model/mine.yaml': 'mine: {password: Kiwi-plain}\n' });
      world.git('add', 'model/mine.yaml');
      return { command: ['check', '--staged', ...world.flags()], changes: ['model/mine.yaml'] };
    },
  },
  {
    name: 'a target that is staged without the record',
    remedy: 'git',
    async cause(world) {
      world.commit();
      const template = ownTemplate(world);
      const file = templateFile(world.project, template);
      world.edit(file, 'kind', 'sort');
      await world.apply();
      world.git('add', ...targetsMadeBy(world, template));
      return { command: ['check', '--staged', '--record-only', '--app', 'shop'] };
    },
  },
  {
    name: 'a typo in a tag',
    remedy: 'Did you mean, in a file',
    cause(world) {
      const path = addTemplate(world, [['typo', `{{${misspelt(plainName(world))}}}`]]);
      return { command: apply(world), changes: [path, 'config/shop/files/extra.yaml'] };
    },
  },
  {
    name: 'a typo in a check',
    remedy: 'Did you mean, in a file',
    cause(world) {
      const file = 'model/policy.yaml';
      world.write({ [file]: `_metadata: {checks: [${misspelt(plainName(world))} != null]}\n` });
      return { command: apply(world), changes: [file] };
    },
  },
  typo('a typo in a command', (world) => ['aply', ...world.flags()]),
  typo('a typo in a name', (world) => ['get', misspelt(plainName(world))]),
  typo('a typo in a rule', (world) => ['get', plainName(world), '--rule', 'environment=livee']),
  typo('a typo in --accept', (world) =>
    apply(world, '--accept', misspelt(targetsMadeBy(world, ownTemplate(world))[0])),
  ),
  typo('a typo in set', (world) => ['set', `${misspelt(plainName(world))}=1`, '--dry-run']),
];

module.exports = { TROUBLES };
