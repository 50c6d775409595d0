// Templates that own a part of a file, beside lines that are the user's.
const { posix } = require('node:path');
const { fileIn, linesIn } = require('../generator/formats');
const { combinationsOf } = require('../oracle/rules');
const { outputsOf } = require('../oracle/targets');
const { changeBeside } = require('../steps/by-hand');
const { turnIntoBlock } = require('../steps/drifting');
const { setDigits } = require('../steps/editing');

const commentIn = (format, text) => (format === 'xml' ? `<!-- ${text} -->` : `# ${text}`);

/** Puts the user's file wherever the template can have a target. */
function addUsersFiles({ project, dice }, { app, path, format }, textOf) {
  const outputs = combinationsOf(project).flatMap((rules) => outputsOf(project, rules));
  const lines = [['mine', dice.word()], ...(format === 'json' ? [] : [commentIn(format, dice.word())])];
  for (const { dir } of outputs.filter((output) => output.app === app)) {
    project.files[posix.join(dir, path)] = textOf(format, lines);
    project.besides[posix.join(dir, path)] = lines.map((line) => linesIn(format, [line]));
  }
}

function addBlock(tools, stem, settings) {
  const format = tools.dice.pick(['yaml', 'toml', 'properties', 'env']);
  const template = tools.template(stem, { format, settings: { own: 'block', ...settings }, shows: ['db.host'] });
  addUsersFiles(tools, template, linesIn);
}

module.exports = [
  {
    name: 'own: keys',
    add(tools) {
      for (const format of tools.dice.shuffled(['json', 'yaml', 'toml', 'properties', 'env']).slice(0, 2)) {
        const shows = ['db.host', 'db.port'];
        addUsersFiles(tools, tools.template(`keys_${format}`, { format, settings: { own: 'keys' }, shows }), fileIn);
      }
    },
    steps: [changeBeside('keys')],
  },
  { name: 'own: block', add: (tools) => addBlock(tools, 'block'), steps: [changeBeside('block')] },
  { name: 'named block', add: (tools) => addBlock(tools, 'first', { block: 'ours', place: 'start' }) },
  {
    name: 'owned XML',
    add(tools) {
      const settings = { own: 'keys', mergeBy: 'key' };
      addUsersFiles(tools, tools.template('web', { format: 'xml', settings, shows: ['db.host', 'db.port'] }), fileIn);
    },
  },
  {
    name: 'owned items',
    add(tools) {
      const template = tools.template('items', {
        format: 'yaml',
        settings: { own: 'keys', mergeBy: 'name' },
        lines: ['services:', '  - name: db', '    host: {{db.host}}'],
        uses: ['db.host'],
        gives: [{ key: 'services[name=db].host', value: '{{db.host}}' }],
      });
      addUsersFiles(tools, template, (format, lines) => linesIn(format, ['services:', '- name: theirs', ...lines]));
    },
  },
  { name: 'block in place', add: (tools) => addBlock(tools, 'hosts', { write: 'in-place' }) },
  {
    name: 'owned digits',
    add({ layer, setting, template }) {
      setting('ratio', '1.2', { file: layer({}, 'model'), metadata: { type: 'number' } });
      template('digits', { format: 'yaml', settings: { own: 'keys' }, shows: ['ratio'] });
    },
    steps: [setDigits],
  },
  {
    name: 'whole target that becomes a block',
    // A reader of these formats refuses a key that stands twice, as it would if the old lines stayed.
    add: ({ dice, template }) => template('whole', { format: dice.pick(['yaml', 'toml']), shows: ['db.host'] }),
    steps: [turnIntoBlock],
  },
];
