import {
  chooseRules,
  describeRules,
  knownRules,
  spellRules,
  type ChosenRules,
  type Layer,
  type Rule,
} from '@overmodel/model';
import { distinct, error, isError, type Problem } from '@overmodel/text';
import type { App, Output } from '../project/app';
import { matrixOf, placeApp } from '../project/declared-apps';
import type { Project } from '../project/project';
import { ruleTexts } from '../project/rule-text';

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

const agree = (one: readonly Rule[], other: readonly Rule[]): boolean =>
  one.every(({ name, value }) => other.every((rule) => rule.name !== name || rule.value === value));

function chosenFor(
  project: Project,
  layers: readonly Layer[],
  typed: readonly Rule[],
  { declared }: App,
  values: readonly Rule[],
): ChosenRules {
  const isInMatrix = ({ name, value }: Rule): boolean =>
    project.apps.some((app) => app.declared?.matrix?.get(name)?.includes(value));
  const matrix = declared?.matrix;
  if (!matrix) return chooseRules(project.given, layers, project.declared, project.env, isInMatrix);
  const others = typed.filter(({ name }) => !matrix.has(name));
  // A rule that was typed is meant for the outputs that have layers of it.
  const hasLayers = ({ name, value }: Rule): boolean =>
    knownRules(layers, project.declared).get(name)?.has(value) ?? false;
  return chooseRules(
    ruleTexts([...values, ...others]),
    layers,
    project.declared,
    {},
    (rule) => isInMatrix(rule) || hasLayers(rule),
  );
}

/** Every app under the rules of the run, and a matrix under each of its combinations that those leave. */
export function outputsOf(project: Project, layers: readonly Layer[]): Outputs {
  const inMatrices = project.apps.flatMap(({ declared }) =>
    [...(declared?.matrix ?? [])].map(([name, values]) => ({ name, values })),
  );
  const known = [...knownRules(layers, project.declared)].map(([name, values]) => ({ name, values: [...values] }));
  const allValues = [...new Set([...known, ...inMatrices].map(({ name }) => name))].map((name) => ({
    name,
    values: [...known, ...inMatrices].flatMap((rule) => (rule.name === name ? rule.values : [])),
  }));
  const typed = spellRules(project.given, [], allValues);
  if (inMatrices.length && typed.problems.length) return { outputs: [], problems: typed.problems };
  const problems: Problem[] = [];
  const all = project.apps.flatMap((app) =>
    matrixOf(app).flatMap((values) => {
      const chosen = chosenFor(project, layers, typed.rules, app, values);
      const placed = placeApp(app, chosen.rules);
      const isCovered = agree(values, typed.rules);
      if (!placed.ok && isCovered) problems.push(...(chosen.problems.some(isError) ? chosen.problems : [placed.error]));
      return placed.ok ? { app: placed.value, values, chosen, isCovered } : [];
    }),
  );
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
        siblings: siblings.map((other) => ruleTexts(other.values)),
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

/** What a message calls an output. */
export function nameOfOutput({ app, rules }: Output): string {
  const values = rules.filter(({ name }) => app.declared?.matrix?.has(name));
  return `${app.declared?.name ?? app.configDir}${values.length ? ` (${describeRules(values)})` : ''}`;
}
