import {
  describeRules,
  givesRule,
  joinRules,
  ruleSetKey,
  type ChosenRules,
  type Layer,
  type Rule,
  type RuleSet,
} from '@overmodel/model';
import { distinct, error, isError, type Problem } from '@overmodel/text';
import type { App, Output } from './app';
import { matrixOf, placeApp } from './declared-apps';
import type { Project } from './project';
import { rulesOfCombination, rulesOfRun, typedRules } from './run-rules';

/** An output, with how its rules were come by. */
export interface ChosenOutput extends Output {
  readonly fromEnv: ChosenRules['fromEnv'];
  /** With its rules. After an error, nothing said of a model under them would be true. */
  readonly problems: readonly Problem[];
}

export interface Outputs {
  readonly outputs: readonly ChosenOutput[];
  /** With the apps. An app that has one has no output. */
  readonly problems: readonly Problem[];
}

interface Combination {
  readonly app: App;
  /** Those of its matrix that are in force. */
  readonly values: RuleSet;
  readonly chosen: ChosenRules;
}

/** Combinations that differ only in a rule whose `when` fails are one. */
function combinationsOfApp(project: Project, layers: readonly Layer[], typed: RuleSet, app: App): Combination[] {
  const matrix = app.declared?.matrix;
  if (!matrix) return [{ app, values: [], chosen: rulesOfRun(project, layers) }];
  const others = typed.filter(({ name }) => !matrix.has(name));
  const all = matrixOf(app).map((own) => {
    const chosen = rulesOfCombination(project, layers, own, others);
    return { app, chosen, values: own.filter(({ name }) => givesRule(chosen.rules, name)) };
  });
  return [...new Map(all.map((one) => [ruleSetKey(one.values), one])).values()];
}

/** Every app under the rules of the run, and a matrix under each of its combinations that those leave. */
export function outputsOf(project: Project, layers: readonly Layer[]): Outputs {
  const hasMatrix = project.apps.some(({ declared }) => declared?.matrix);
  const typed = hasMatrix ? typedRules(project, layers) : { rules: [], problems: [] };
  if (typed.problems.length) return { outputs: [], problems: typed.problems };
  const problems: Problem[] = [];
  const all = project.apps
    .flatMap((app) => combinationsOfApp(project, layers, typed.rules, app))
    .flatMap(({ app, values, chosen }) => {
      const placed = placeApp(app, chosen.rules);
      const isCovered = joinRules(values, typed.rules) !== undefined;
      if (placed.ok) return { app: placed.value, values, chosen, isCovered };
      if (isCovered) problems.push(...(chosen.problems.some(isError) ? chosen.problems : [placed.error]));
      return [];
    });
  const outputs = all
    .filter(({ isCovered }) => isCovered)
    .map(({ app, values, chosen }): ChosenOutput => {
      const siblings = all.filter(
        (other) =>
          other.values !== values &&
          other.values.length &&
          other.app.configDir === app.configDir &&
          other.app.targetDir === app.targetDir,
      );
      return {
        app,
        rules: chosen.rules,
        siblings: siblings.map((other) => other.values),
        fromEnv: chosen.fromEnv,
        problems: chosen.problems,
      };
    });
  if (!outputs.length && !problems.length)
    problems.push(
      error('unknown-rule', `No output has the rules ${describeRules(typed.rules)}`, {
        hint: 'See the matrix of each app in overmodel.yaml.',
      }),
    );
  return { outputs, problems: distinct(problems) };
}

/** The rules of an output that its matrix gives. */
export const matrixValuesOf = ({ app, rules }: Output): Rule[] =>
  rules.filter(({ name }) => app.declared?.matrix?.has(name));

/** What a message calls an output. */
export function nameOfOutput(output: Output): string {
  const [{ app }, values] = [output, matrixValuesOf(output)];
  return `${app.declared?.name ?? app.configDir}${values.length ? ` (${describeRules(values)})` : ''}`;
}

export interface OutputReport {
  readonly app: string;
  readonly targetDir: string;
  readonly rules: readonly string[];
}

/** The fields of a report that say which rules were used. */
export interface RulesUsed {
  /** As `name=value`, weakest first. With several outputs, those that all of them have. */
  readonly rules: readonly string[];
  /** The environment variable that gave each of those, where one did. */
  readonly rulesFromEnv?: Readonly<Record<string, string>>;
  /** Only in a project with `apps`. */
  readonly outputs?: readonly OutputReport[];
}
