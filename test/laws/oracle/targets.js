// Which targets an apply makes, and what a reader finds in each.
const { posix } = require('node:path');
const { crossed, withImplied } = require('./rules');
const { modelOf } = require('./values');

/** A rule that is given or implied narrows a matrix, and `envPrefix` reaches neither one nor a host. */
function outputsOf(project, given) {
  const all = withImplied(project, given);
  const unprefixed = { ...project, config: { ...project.config, envPrefix: undefined } };
  return Object.entries(project.config.apps).flatMap(([app, { targetDir, matrix }]) =>
    crossed(matrix ?? {})
      .filter((own) => Object.keys(own).every((name) => !all[name] || all[name] === own[name]))
      .map((own) => modelOf(matrix || app === 'edge' ? unprefixed : project, { ...given, ...own }))
      .map((model) => ({ app, model, dir: model.fill(targetDir) })),
  );
}

function targetsOfTemplate(template, { model, dir }) {
  const { each, when } = template.settings;
  return (each ? model.members(each) : ['']).flatMap((member) => {
    const own = (text) => text.replaceAll('{{@key}}', member);
    const isOn = (name) => model.value(name) === 'true';
    // An expression starts with the switch that decides it.
    if (when && !isOn(when.split(' ')[0])) return [];
    const rows = template.gives
      .filter((row) => (!row.when || isOn(row.when)) && !(row.unless && isOn(row.unless)))
      .filter(({ optional }) => !optional || model.value(optional) !== undefined);
    const data = Object.fromEntries(rows.map(({ key, value }) => [key, model.fill(own(value))]));
    const name = model.fill(own(template.path));
    return { template, dir, name, path: posix.join(dir, name), data };
  });
}

const targetsOf = (project, given) =>
  outputsOf(project, given).flatMap((output) =>
    project.templates.filter(({ app }) => app === output.app).flatMap((one) => targetsOfTemplate(one, output)),
  );

module.exports = { outputsOf, targetsOf };
