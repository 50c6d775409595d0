// Rules, apps, model dirs and formats: what the variables and templates of the other features are spread over.
const { LAYER_FORMATS, TARGET_FORMATS } = require('../generator/formats');
const { apply, commit, giveOtherRules, giveSeveralValues, loseLocalState } = require('../steps/applying');

module.exports = [
  {
    name: 'environments',
    basic: true,
    add({ project: { config } }) {
      config.rules.environment = { values: ['dev', 'live'], default: 'dev' };
      config.apps.shop = { configDir: 'config/shop', targetDir: 'out/shop' };
    },
    steps: [giveOtherRules, apply, commit, loseLocalState],
  },
  {
    name: 'regions',
    add({ project, dice }) {
      project.config.rules.region = { values: ['eu', 'us'], ...(dice.chance(0.7) && { default: 'eu' }) };
    },
  },
  {
    name: 'multiple rule',
    needs: ['regions'],
    add({ project, dice }) {
      const { region } = project.config.rules;
      region.multiple = true;
      if (region.default) region.default = dice.pick(['eu,us', 'us,eu', 'eu']);
    },
    steps: [giveSeveralValues],
  },
  {
    name: 'rule from the environment',
    needs: ['regions'],
    add({ project, dice }) {
      const { region } = project.config.rules;
      region.env = 'REGION';
      // It says what the default does, so the right answers stay the same.
      project.env.REGION = (region.default ?? '') + dice.pick([' ', '\r']);
    },
  },
  {
    name: 'inherits',
    add({ project }) {
      project.config.rules.environment.values.push('staging');
      project.config.rules.environment.inherits = { staging: 'live' };
    },
  },
  {
    name: 'implies',
    add({ project: { config }, dice }) {
      const others = (environment) => ({
        environment,
        ...(config.rules.region && { region: dice.pick(['eu', 'us']) }),
      });
      config.rules.host = {
        implies: { web1: others('live'), web2: others(dice.pick(config.rules.environment.values)) },
      };
    },
  },
  { name: 'precedence: entries', add: ({ project }) => (project.config.precedence = 'entries') },
  {
    name: 'extends',
    add({ project }) {
      project.extended = { file: 'central/overmodel.yaml', modelDirs: ['model'] };
      project.config.modelDirs.unshift('central/model');
      project.layerDirs.push('central/model');
      project.files['central/model/.gitkeep'] = '';
      project.files['model/.gitkeep'] = '';
    },
  },
  {
    name: 'second app',
    add({ project, dice }) {
      project.config.apps.mail = { configDir: 'config/mail', targetDir: dice.pick(['out/mail', 'out/shop', '.']) };
    },
  },
  {
    name: 'matrix',
    add({ project, dice }) {
      const { config } = project;
      const names = config.rules.region && dice.chance(0.4) ? ['environment', 'region'] : ['environment'];
      config.apps.deploy = {
        configDir: 'config/deploy',
        targetDir: ['deploy', ...names.map((name) => `{{@rules.${name}}}`)].join('/'),
        matrix: Object.fromEntries(names.map((name) => [name, [...config.rules[name].values]])),
      };
      project.matrixForm = dice.pick(['values', 'names', 'combinations']);
    },
  },
  { name: 'requires', add: ({ project }) => (project.config.requires = '2.2') },
  { name: 'layer formats', add: ({ project }) => (project.layerFormats = Object.keys(LAYER_FORMATS)) },
  { name: 'target formats', add: ({ project }) => (project.targetFormats = Object.keys(TARGET_FORMATS)) },
  { name: 'awkward values', add: ({ project }) => project.textKinds.push('awkward') },
];
