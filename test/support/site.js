const { project } = require('./project');

const CONF = 'app/etc/a.conf';
const TEMPLATE = 'config/files/etc/a.conf';
const DRIFT = 'The contents of etc/a.conf changed since last time configuration was applied';

/** A project with one template and two environments. */
function site(more = {}) {
  return project({
    'model/base.yaml': 'host: base\nport: 80\n',
    'model/environment/staging.yaml': 'port: 81\n',
    'model/environment/production.yaml': 'host: live\n',
    [TEMPLATE]: 'host {{host}}\n\n# web\n\nport {{port}}\n',
    ...more,
  });
}

const conf = (host, port) => `host ${host}\n\n# web\n\nport ${port}\n`;

module.exports = { CONF, DRIFT, TEMPLATE, conf, site };
