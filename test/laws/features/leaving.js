// An app that leaves the project. It is added last, so that no other feature's template leaves with it.
const { removeApp } = require('../steps/drifting');

module.exports = [
  {
    name: 'app that is removed',
    add({ project, template }) {
      project.config.apps.retired = { configDir: 'config/retired', targetDir: 'out/shop' };
      template('retired', { app: 'retired', shows: ['db.host'] });
    },
    steps: [removeApp],
  },
];
