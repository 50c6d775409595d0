// The commands that encrypt.
const { projectFiles } = require('../generator/files');
const { KINDS } = require('../generator/kinds');
const { placesOf } = require('../oracle/rules');
const { giving, importing, importingByKey } = require('./editing');

const setSecret = {
  name: 'set a secret',
  take(world, dice) {
    const { name } = world.project.variables.find(({ encrypted }) => encrypted);
    const value = KINDS.secret(dice);
    const rules = dice.pick(placesOf(world.project));
    return { ...giving(world, { name, value, rules, encrypted: true }, [name, '--secret']), input: value };
  },
};

/** Someone joins the readers of one entry, or leaves them. */
function joinOrLeave(world, dice, holder) {
  const entry = dice.pick(world.project.config.secrets.recipients);
  entry.keys = entry.keys.includes(holder) ? entry.keys.filter((key) => key !== holder) : [...entry.keys, holder];
  world.write(projectFiles(world.project));
}

const rekeyFor = (name, holder) => ({
  name,
  take: (world, dice) => (joinOrLeave(world, dice, holder), { command: ['rekey'] }),
});

const rekey = rekeyFor('rekey', 'bob');
const rekeyForSsh = rekeyFor('rekey for an SSH key', 'ssh');

const importSecrets = {
  name: 'import secrets',
  take: (world, dice) => importing(world, dice, 'password', () => KINDS.secret(dice)),
};

const importSharedSecret = {
  name: 'import a shared secret',
  take(world, dice) {
    const [own, shared] = [KINDS.secret(dice), KINDS.secret(dice)];
    return importing(world, dice, 'password', (environment) => (environment === 'dev' ? own : shared));
  },
};

const importSecretsByKey = {
  name: 'import secrets by key',
  take(world, dice) {
    const [own, shared] = [KINDS.secret(dice), KINDS.secret(dice)];
    return importingByKey(world, dice, 'password', (environment) => (environment === 'dev' ? own : shared));
  },
};

module.exports = { importSecretsByKey, importSecrets, importSharedSecret, rekey, rekeyForSsh, setSecret };
