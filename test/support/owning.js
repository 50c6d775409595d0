const { project } = require('./project');

/** A project whose one template owns a part of its target. `own` may be all its settings. */
function owning(own, name, template, existing, model = 'v: 9') {
  return project({
    'model/a.yaml': model,
    'config/files.yaml': `'**': ${JSON.stringify(typeof own === 'string' ? { own } : own)}`,
    [`config/files/${name}`]: template,
    ...(existing !== undefined && { [`app/${name}`]: existing }),
  });
}

module.exports = { owning };
