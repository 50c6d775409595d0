// Which targets there are, and what happens to them.
const { acceptEdit, adoptEdit, deleteTarget, prune, removeTemplate } = require('../steps/drifting');
const { failTest, REFUSING_TEST } = require('../steps/testing');

/** Leaves a file in the target dir, with no shell. */
const afterCommand = (stem) => ['git', 'config', '--file', `ran-${stem}.log`, 'after.ran', 'yes'];

module.exports = [
  { name: 'hand edits', steps: [acceptEdit, adoptEdit, deleteTarget] },
  {
    name: 'tag in a file name',
    add({ variable, template }) {
      variable('site', 'word');
      template('named', { nameTag: '{{site}}', shows: ['db.port'], uses: ['site'] });
    },
  },
  {
    name: 'each:',
    add({ variable, template }) {
      const members = ['web', 'api'];
      for (const member of members) {
        variable(`services.${member}.image`, undefined, { pinned: true });
        variable(`services.${member}.owner`, 'word', { pinned: true });
      }
      template('service', {
        nameTag: '{{@key}}',
        settings: { each: 'services' },
        lines: [['image', '{{image}}']],
        uses: members.map((member) => `services.${member}.image`),
        gives: [{ key: 'image', value: '{{services.{{@key}}.image}}' }],
      });
    },
  },
  {
    name: 'when:',
    add({ variable, template }) {
      variable('debug.enabled', 'switch');
      variable('debug.level');
      template('when', { settings: { when: 'debug.enabled' }, shows: ['debug.level'], uses: ['debug.enabled'] });
    },
  },
  {
    name: 'after',
    add({ project, template }) {
      project.env.OVERMODEL_ALLOW_COMMANDS = '1';
      for (const [stem, name] of Object.entries({ daemon: 'db.host', worker: 'db.port' }))
        template(stem, { settings: { after: afterCommand(stem) }, shows: [name] });
    },
  },
  {
    name: 'test',
    add({ project, template }) {
      project.env.OVERMODEL_ALLOW_COMMANDS = '1';
      template('tested', { settings: { test: REFUSING_TEST }, shows: ['db.host'], stays: true });
    },
    steps: [failTest],
  },
  {
    name: 'in-place',
    add: ({ template }) => template('mounted', { settings: { write: 'in-place' }, shows: ['db.host'] }),
  },
  {
    name: 'prune',
    add({ variable, template }) {
      variable('legacy');
      template('legacy', { shows: ['legacy'] });
    },
    steps: [removeTemplate, prune],
  },
];
