// The rules of a run, in a project whose matrices may have values that no layer has.
import {
  chooseRules,
  hasRule,
  knownRules,
  ruleTexts,
  spellRules,
  type ChosenRules,
  type Layer,
  type Rule,
  type RuleSet,
} from '@overmodel/model';
import { getOrAdd, nearest, suggest, warning, type Problem } from '@overmodel/text';
import type { Project } from './project';

function matrixRules({ apps }: Project): Rule[] {
  return apps.flatMap(({ declared }) =>
    [...(declared?.matrix ?? [])].flatMap(([name, values]) => values.map((value) => ({ name, value }))),
  );
}

/** Every rule of the model, the declarations and the matrices, with its values. */
export function rulesAtHand(project: Project, layers: readonly Layer[]): Map<string, Set<string>> {
  const known = knownRules(layers, project.declared);
  for (const { name, value } of matrixRules(project)) getOrAdd(known, name, () => new Set()).add(value);
  return known;
}

/** Of two values that are spelled alike. web2 is no misspelling of web1. */
export const isLikelyTypo = (value: string, near: string): boolean =>
  value.replace(/\d+/g, '') !== near.replace(/\d+/g, '');

/** Rules as they were typed, in the project's spelling and still in their order. */
export function typedRules(project: Project, layers: readonly Layer[], given = project.given): ChosenRules {
  const known = [...rulesAtHand(project, layers)].map(([name, values]) => ({ name, values: [...values] }));
  return {
    rules: given.flatMap((text) => spellRules([text], [], known).rules),
    problems: spellRules(given, [], known).problems,
  };
}

/** For all that is no matrix: those given, then those from the environment, then the defaults. */
export function rulesOfRun(project: Project, layers: readonly Layer[], given = project.given): ChosenRules {
  const inMatrices = matrixRules(project);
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
  const isKnown = ({ name, value }: Rule): boolean => rulesAtHand(project, layers).get(name)?.has(value) ?? false;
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
