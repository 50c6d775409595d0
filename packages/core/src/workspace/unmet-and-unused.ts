import { checkRequired, type Model } from '@overmodel/model';
import { nearest, warning, type Problem } from '@overmodel/text';

const hasSets = ({ layers }: Model): boolean => layers.at(-1)?.final === true;

/** Required variables without a value, warnings about values, and each `--set` that nothing uses. Call it after every lookup. */
export function unmetAndUnused(resolved: Model): Problem[] {
  const problems = [...checkRequired(resolved), ...resolved.warnings];
  if (!hasSets(resolved)) return problems;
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

/** A `--set` that a required variable refers to is in use, so with any `--set` those have to be resolved too. */
export function unusedSets(model: Model): Problem[] {
  return hasSets(model) ? unmetAndUnused(model).filter(({ code }) => code === 'unused-set') : [];
}
