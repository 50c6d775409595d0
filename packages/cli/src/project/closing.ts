import { checkRequired, type Model } from '@overmodel/model';
import { nearest, warning, type Problem } from '@overmodel/render';

/** What can be told only once everything has been looked up. */
export function closingProblems(resolved: Model): Problem[] {
  const problems = [...checkRequired(resolved), ...resolved.warnings];
  if (!resolved.layers.at(-1)?.final) return problems;
  for (const variable of resolved.variables.values()) {
    const { name, settings, parent } = variable;
    if (
      !settings.length ||
      !settings.every(({ layer }) => layer.final) ||
      resolved.resolved.has(variable) ||
      parent?.winner
    )
      continue;
    const near = nearest(name, resolved.variables.keys());
    problems.push(
      warning('unused-set', `--set ${name} sets a variable that nothing declares or uses`, {
        hint: near && `Did you mean ${near}?`,
        variable: name,
      }),
    );
  }
  return problems;
}
