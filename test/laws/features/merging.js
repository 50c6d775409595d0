// Features whose layers are written out here: named items, a group that starts anew, a key with a dot, and an alias.
// The oracle does not follow who uses their names, so their templates stay.
const { placesOf } = require('../oracle/rules');
const { giving } = require('../steps/editing');

const [BASE, LIVE] = ['model/aa-STEM.yaml', 'model/environment/live/aa-STEM.yaml'];
const layersFor = (stem) => [BASE, LIVE].map((file) => file.replace('STEM', stem));

/** A step that sets one of these names, under any rules. */
const setOneOf = (stepName, names) => ({
  name: stepName,
  take(world, dice) {
    const [name, value] = [dice.pick(names), dice.word()];
    const rules = dice.chance(0.4) ? {} : dice.pick(placesOf(world.project));
    return giving(world, { name, value, rules }, [`${name}=${value}`]);
  },
});

module.exports = [
  {
    name: 'named items',
    add({ project, dice, template }) {
      const [base, live] = layersFor('pics');
      const [web, api, other] = [dice.word(), dice.word(), dice.word()];
      const item = (name, tag) => `    - name: ${name}\n      tag: ${tag}\n`;
      // Where the first item is removed, the others have other indexes.
      project.files[base] =
        `pics:\n  _metadata: {mergeBy: name}\n  value:\n    - name: old\n${item('web', web)}${item('api', api)}`;
      project.files[live] = `pics:\n  _metadata: {remove: [old]}\n  value:\n${item('api', other)}`;
      project.emptied.push(live);
      project.settings.push(
        { file: base, name: 'pics[name=web].tag', value: web },
        { file: base, name: 'pics[name=api].tag', value: api },
        { file: live, name: 'pics[name=api].tag', value: other },
      );
      const gives = ['web', 'api'].map((key) => ({ key, value: `{{pics[name=${key}].tag}}` }));
      template('pics', { stays: true, lines: gives.map(({ key, value }) => [key, value]), gives });
    },
    steps: [setOneOf('set an item by its name', ['pics[name=web].tag', 'pics[name=api].tag'])],
  },
  {
    name: 'merge: reset',
    add({ project, dice, template }) {
      const [base, live] = layersFor('caps');
      const [most, spare, other] = [dice.word(), dice.word(), dice.word()];
      project.files[base] = `caps:\n  most: ${most}\n  spare: ${spare}\n`;
      project.files[live] = `caps:\n  _metadata: {merge: reset}\n  most: ${other}\n`;
      project.settings.push(
        { file: base, name: 'caps.most', value: most },
        { file: base, name: 'caps.spare', value: spare },
        { file: live, name: 'caps.most', value: other, resets: 'caps' },
      );
      const lines = ['{{#each caps}}', '# {{this}}', '{{/each}}', ['most', '{{caps.most}}']];
      template('caps', { stays: true, format: 'yaml', lines, gives: [{ key: 'most', value: '{{caps.most}}' }] });
    },
  },
  {
    name: 'key with a dot',
    add({ project, dice, template }) {
      const [file] = layersFor('badges');
      const [name, value] = ['badges[shop.test]', dice.word()];
      project.files[file] = `badges:\n  shop.test: ${value}\n`;
      project.settings.push({ file, name, value });
      template('badges', {
        stays: true,
        lines: [['team', `{{${name}}}`]],
        gives: [{ key: 'team', value: `{{${name}}}` }],
      });
    },
    steps: [setOneOf('set a key with a dot', ['badges[shop.test]'])],
  },
  {
    name: 'YAML alias',
    add({ project, template }) {
      const [file] = layersFor('queues');
      const names = ['inbox.size', 'inbox.order', 'outbox.size', 'outbox.order'];
      // No value here is a token, which an edit by hand would change under both names.
      project.files[file] = 'inbox: &queue\n  size: small\n  order: fifo\noutbox: *queue\n';
      for (const name of names) project.settings.push({ file, name, value: name.endsWith('size') ? 'small' : 'fifo' });
      template('queues', { stays: true, shows: names });
    },
    steps: [setOneOf('set below an alias', ['outbox.size', 'outbox.order'])],
  },
];
