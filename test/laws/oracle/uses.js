// Who uses a name. A use is any mention, under any rules, in a branch that is taken or not.
const { TAG } = require('./values');

const namesIn = (text = '') => [...text.matchAll(TAG)].map(([, name]) => name).filter((name) => !name.startsWith('@'));

/** The variables that a setting mentions: in its value, the path of its file or its command. */
const mentionedBy = ({ value, literal, metadata = {} }) =>
  [literal ? '' : value, metadata.file, ...(metadata.command ?? [])].flatMap(namesIn);

/** The name, and the variables that are built from it, at any remove. */
function withBuiltFrom(project, name) {
  const names = new Set([name]);
  for (const one of names)
    for (const setting of project.settings) if (mentionedBy(setting).includes(one)) names.add(setting.name);
  return [...names];
}

function templatesUsing(project, name) {
  const names = withBuiltFrom(project, name);
  return project.templates.filter(({ uses }) => uses.some((used) => names.includes(used)));
}

module.exports = { mentionedBy, templatesUsing, withBuiltFrom };
