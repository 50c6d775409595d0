// Which keys may open a secret.
const { withImplied } = require('./rules');

/** The names of the keys for a layer with these rules and those that they imply: the last entry that fits, or else that of what it inherits. */
function recipientsOf(project, given) {
  const [{ config }, rules] = [project, withImplied(project, given)];
  const fitting = (own) =>
    config.secrets.recipients.findLast((entry) =>
      Object.entries(entry.rules ?? {}).every(([name, value]) => own[name] === value),
    );
  const inherited = Object.entries(rules).map(([name, value]) => [name, config.rules[name].inherits?.[value] ?? value]);
  const entry = fitting(rules);
  return (entry.rules ? entry : fitting(Object.fromEntries(inherited))).keys;
}

module.exports = { recipientsOf };
