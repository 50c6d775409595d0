// Lists whose items have names, and a group that a layer starts anew. Their layers are written out here.
const { placesOf } = require('../oracle/rules');
const { giving } = require('../steps/editing');

const [BASE, LIVE] = ['model/aa-STEM.yaml', 'model/environment/live/aa-STEM.yaml'];
const layersFor = (stem) => [BASE, LIVE].map((file) => file.replace('STEM', stem));

const setItem = {
  name: 'set an item by its name',
  take(world, dice) {
    const [name, value] = [`pics[name=${dice.pick(['web', 'api'])}].tag`, dice.word()];
    return giving(world, { name, value, rules: dice.pick(placesOf(world.project)) }, [`${name}=${value}`]);
  },
};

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
      template('pics', { lines: gives.map(({ key, value }) => [key, value]), gives });
    },
    steps: [setItem],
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
      template('caps', { format: 'yaml', lines, gives: [{ key: 'most', value: '{{caps.most}}' }] });
    },
  },
];
