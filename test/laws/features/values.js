const { posix } = require('node:path');
const { placesOf } = require('../oracle/rules');
const { changeEnv, changeFile, changeValue } = require('../steps/by-hand');
const {
  importByKey,
  importCopies,
  mergeTwins,
  rename,
  set,
  setNew,
  setReference,
  unset,
  unsetEverywhere,
} = require('../steps/editing');

module.exports = [
  {
    name: 'plain values',
    basic: true,
    add({ project, variable, template }) {
      variable('db.host');
      variable('db.port', 'number');
      for (const app of Object.keys(project.config.apps)) template(app, { app, shows: ['db.host', 'db.port'] });
    },
    steps: [changeValue, set, setNew, setReference, unset, rename, importCopies, importByKey],
  },
  { name: 'unused variable', add: ({ variable }) => variable('obsolete'), steps: [unsetEverywhere] },
  {
    name: 'twin variables',
    add({ project, layer, setting, template }) {
      for (const name of ['zone', 'area']) {
        project.variables.push({ name, twin: true });
        setting(name, 'near');
        setting(name, 'far', { file: layer({ environment: 'live' }) });
      }
      template('twins', { shows: ['zone', 'area'] });
    },
    steps: [mergeTwins],
  },
  {
    name: 'references',
    add({ setting, variable, template }) {
      variable('api.domain');
      setting('api.url', 'https://{{api.domain}}:{{db.port}}/v1');
      setting('endpoint', '{{api.url}}');
      template('references', { shows: ['endpoint'] });
    },
  },
  {
    name: 'rule in a URL',
    add({ setting, template }) {
      setting('status', 'https://status.example.com:{{db.port}}/{{@rules.environment}}');
      template('status', { shows: ['status'] });
    },
  },
  {
    name: 'reference in one layer',
    add({ project, dice, layer, setting, variable, template }) {
      variable('fallback');
      setting('greeting', dice.word());
      setting('greeting', 'to-{{fallback}}', { file: layer(dice.pick(placesOf(project).slice(1))) });
      template('greeting', { shows: ['greeting'] });
    },
  },
  {
    name: 'env value',
    add({ variable, template }) {
      variable('tuning', 'word', { metadata: { env: 'SHOP_TUNING' } });
      template('tuning', { shows: ['tuning'] });
    },
    steps: [changeEnv('SHOP_TUNING')],
  },
  {
    name: 'file value',
    add({ project, dice, layer, setting, template }) {
      const file = layer();
      project.files['texts/motto.txt'] = `${dice.word()}\n`;
      setting('motto', undefined, { file, metadata: { file: posix.relative(posix.dirname(file), 'texts/motto.txt') } });
      template('motto', { shows: ['motto'] });
    },
    steps: [changeFile('texts/motto.txt')],
  },
  {
    name: 'tag in the path of a file value',
    rare: true,
    add({ project, dice, layer, setting, template }) {
      for (const season of ['summer', 'winter']) project.files[`texts/${season}.txt`] = `${dice.word()}\n`;
      setting('season', 'summer');
      setting('season', 'winter', { file: layer({ environment: 'live' }) });
      setting('banner', undefined, { file: layer({}, 'model'), metadata: { file: '../texts/{{season}}.txt' } });
      template('banner', { shows: ['banner'] });
    },
    steps: [changeFile('texts/winter.txt')],
  },
  {
    name: 'command value',
    rare: true,
    add({ project, setting, variable, template }) {
      project.env.OVERMODEL_ALLOW_COMMANDS = '1';
      variable('argument', 'word');
      // An echo that every system with git has.
      const command = ['git', 'config', '--get', '--default', '{{argument}}', 'no.such'];
      setting('reply', undefined, { metadata: { command }, prints: '{{argument}}' });
      template('reply', { shows: ['reply'] });
    },
  },
];
