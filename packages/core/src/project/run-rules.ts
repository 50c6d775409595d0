// The rules of a run, in a project whose matrices may have values that no layer has.
import {
  chooseRules,
  givesRule,
  hasRule,
  knownRules,
  ruleTexts,
  spellTyped,
  splitRules,
  type ChosenRules,
  type Layer,
  type Rule,
  type RuleSet,
} from '@overmodel/model';
import { getOrAdd, nearest, suggest, warning, type Problem } from '@overmodel/text';
import { rulesIn } from './matrix';
import type { Project } from './project';

/** The values that the matrices spell out. That of a `multiple` rule may be several. */
export function matrixRules({ apps, declared }: Project): Rule[] {
  return apps.flatMap((app) => rulesIn(app.declared?.matrix, declared));
}

/** Every rule of the model, the declarations and the matrices, with its values. */
export function rulesAtHand(project: Project, layers: readonly Layer[]): Map<string, Set<string>> {
  const { declared } = project;
  const known = new Map([...knownRules(layers, declared)].map(([name, values]) => [name, new Set(values)]));
  for (const { name, value } of splitRules(matrixRules(project), declared))
    getOrAdd(known, name, () => new Set()).add(value);
  return known;
}

/** Of two values that are spelled alike. web2 is no misspelling of web1. */
export const isLikelyTypo = (value: string, near: string): boolean =>
  value.replace(/\d+/g, '') !== near.replace(/\d+/g, '');

/** Rules as they were typed, in the project's spelling and still in their order. */
export function typedRules(project: Project, layers: readonly Layer[], given = project.given): ChosenRules {
  return spellTyped(given, rulesAtHand(project, layers), project.declared);
}

/** For all that is no matrix: those given, then those from the environment, then the defaults. */
export function rulesOfRun(project: Project, layers: readonly Layer[], given = project.given): ChosenRules {
  const inMatrices = splitRules(matrixRules(project), project.declared);
  const typed = inMatrices.length ? typedRules(project, layers, given) : undefined;
  const spelled = typed && !typed.problems.length ? ruleTexts(typed.rules) : given;
  return chooseRules(spelled, layers, project.declared, project.inputs.variable, (rule) => hasRule(inMatrices, rule));
}

/** For one combination of a matrix, which the environment never reaches. `others` are rules that the matrix does not name. */
export function rulesOfCombination(
  project: Project,
  layers: readonly Layer[],
  values: RuleSet,
  others: RuleSet,
): ChosenRules {
  // A rule that was typed is meant for the outputs that have layers of it.
  const own = splitRules(values, project.declared);
  const isKnown = (rule: Rule): boolean =>
    hasRule(own, rule) ||
    knownRules(layers, project.declared).get(rule.name)?.has(rule.value) === true ||
    (givesRule(others, rule.name) && hasRule(splitRules(matrixRules(project), project.declared), rule));
  return chooseRules(ruleTexts([...values, ...others]), layers, project.declared, undefined, isKnown);
}

/** A misspelling in a rule's `when` would switch that rule off for good. */
export function conditionProblems(project: Project, layers: readonly Layer[]): Problem[] {
  const { declared, projectFile: file } = project;
  return declared.flatMap(({ name, when = new Map<string, readonly string[]>() }) =>
    [...when].flatMap(([other, wanted]): Problem | Problem[] => {
      const names = [...rulesAtHand(project, layers).keys()];
      if (!names.includes(other)) {
        const near = nearest(other, names);
        const hint = near ? `Did you mean ${near}?` : `List ${other} under rules.`;
        return warning('unknown-rule', `The \`when\` of ${name} names ${other}, which is no rule of this project`, {
          file,
          hint,
        });
      }
      const { values = wanted } = declared.find((rule) => rule.name === other) ?? {};
      return wanted
        .filter((value) => !values.includes(value))
        .map((value) =>
          warning('unknown-rule', `The \`when\` of ${name} names ${other}=${value}, which is not an allowed value`, {
            file,
            hint: suggest(value, values),
          }),
        );
    }),
  );
}

/** A misspelt name under `implies` would leave the rule that was meant with its default. */
export function impliedNameProblems(project: Project, layers: readonly Layer[]): Problem[] {
  const { declared, apps } = project;
  const unlisted = declared.filter(
    ({ name, isUnlisted }) => isUnlisted && !layers.some(({ rules }) => givesRule(rules, name)),
  );
  const used = apps.flatMap((app) => app.declared?.matrix?.names ?? []);
  return unlisted.flatMap(({ name }) => {
    const near = nearest(
      name,
      [...knownRules(layers, declared).keys(), ...used].filter((one) => one !== name),
    );
    const first = declared
      .flatMap(({ implies }) => [...(implies?.values() ?? [])])
      .find(({ rules }) => rules.has(name));
    if (!near || used.includes(name)) return [];
    const hint = `Did you mean ${near}? If not, list ${name} under rules.`;
    return warning('unknown-rule', `\`implies\` names ${name}, which is no rule of this project`, {
      ...first?.place,
      hint,
    });
  });
}
