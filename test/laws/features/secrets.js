const { KINDS } = require('../generator/kinds');
const {
  importSecrets,
  importSecretsByKey,
  importSharedSecret,
  rekey,
  rekeyForSsh,
  setSecret,
} = require('../steps/encrypting');

module.exports = [
  {
    name: 'secret by name',
    add({ variable, template }) {
      variable('db.password', 'secret');
      template('login', { shows: ['db.host', 'db.password'] });
    },
  },
  {
    name: 'secret by metadata',
    add({ project, variable, template }) {
      variable('licence', 'secret', { metadata: { secret: true } });
      template('licence', { shows: ['licence'] });
      project.files['.gitignore'] = '/out/**/licence.*\n';
    },
  },
  {
    name: 'sensitive dir',
    add({ project, variable, template }) {
      project.config.modelDirs.push('sensitive');
      variable('recipe', 'secret', { dir: 'sensitive' });
      template('recipe', { shows: ['recipe', 'db.port'] });
    },
  },
  {
    name: 'encrypted secret',
    add({ project, variable, template }) {
      project.config.secrets = { recipients: [{ keys: ['ana'] }, { rules: { environment: 'live' }, keys: ['ops'] }] };
      project.env.OVERMODEL_AGE_KEY_FILE = '../keys.txt';
      variable('vault.combination', 'secret', { encrypted: true });
      template('vault', { shows: ['vault.combination'] });
    },
    steps: [setSecret, rekey, rekeyForSsh, importSecrets, importSecretsByKey, importSharedSecret],
  },
  { name: 'named keys', needs: ['encrypted secret'], add: ({ project }) => (project.namesKeys = true) },
  {
    name: 'SOPS layer',
    add({ project, dice, setting, template }) {
      project.env.SOPS_AGE_KEY_FILE = '../sops-key.txt';
      setting('sealed.pin', KINDS.secret(dice), { file: 'model/sealed.json', sops: true });
      project.variables.at(-1).readOnly = true;
      template('sealed', { shows: ['sealed.pin'] });
    },
  },
  {
    name: 'built from a secret',
    needs: ['secret by name'],
    add({ project, dice, setting, template }) {
      const secret = dice.pick(project.variables.filter(({ kind }) => kind === 'secret'));
      setting('handshake', `{{db.host}}+{{${secret.name}}}`);
      template('handshake', { shows: ['handshake'] });
    },
  },
];
