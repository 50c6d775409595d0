import {
  agreesWith,
  describeRules,
  givesRule,
  hasAllRules,
  openCatalog,
  ruleSetKey,
  settleRules,
  valueOfRule,
  withImplied,
  type ChosenRules,
  type Layer,
  type Rule,
  type RuleSet,
} from '@overmodel/model';
import { distinct, error, getOrAdd, groupsOf, isError, success, type Problem, type Result } from '@overmodel/text';
import type { App, Output } from './app';
import { placeApp } from './declared-apps';
import { combinationsOfMatrix, needsLayers, type Matrix } from './matrix';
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
  /** The flags leave it. */
  readonly isCovered: boolean;
}

/** For a run that has not listed the model. A matrix by names may take its values from the layers. */
function layersForMatrices({ apps, declared, inputs, modelDirs }: Project): readonly Layer[] {
  const isNeeded = apps.some((app) => app.declared?.matrix && needsLayers(app.declared.matrix, declared));
  return isNeeded ? openCatalog(inputs.files, modelDirs, declared).layers : [];
}

const matrices = new WeakMap<readonly Layer[], Map<Matrix, Result<RuleSet[]>>>();

/** The combinations of an app's matrix. One without a matrix has one, which is empty. */
export function matrixOf(project: Project, app: App, layers = layersForMatrices(project)): Result<RuleSet[]> {
  const { matrix, place = {} } = app.declared ?? {};
  if (!matrix) return success([[]]);
  const known = getOrAdd(matrices, layers, () => new Map());
  return getOrAdd(known, matrix, () => combinationsOfMatrix(matrix, place, layers, project.declared));
}

/** Whether a combination has what the flags ask of the rules that its matrix names or implies. */
function isAskedFor({ declared }: Project, own: RuleSet, names: readonly string[], typed: RuleSet): boolean {
  const { rules } = settleRules(own, declared);
  return typed.every((rule) => {
    const value = valueOfRule(rules, rule.name);
    if (value !== undefined) return agreesWith(rule, value, declared);
    return givesRule(own, rule.name) || !names.includes(rule.name);
  });
}

/** Combinations that differ only in a rule whose `when` fails are one. */
function combinationsOfApp(
  project: Project,
  layers: readonly Layer[],
  typed: RuleSet,
  app: App,
): Result<readonly Combination[]> {
  const names = app.declared?.matrix?.names;
  if (!names) return success([{ app, values: [], chosen: rulesOfRun(project, layers), isCovered: true }]);
  const sets = matrixOf(project, app, layers);
  if (!sets.ok) return sets;
  const others = typed.filter(({ name }) => !names.includes(name));
  const all = sets.value.map((own) => {
    const settled = withImplied([...own, ...others], project.declared);
    const isConsistent = !settled.clash && hasAllRules(settled.rules, own);
    const chosen = rulesOfCombination(project, layers, own, isConsistent ? others : []);
    const values = own.filter(({ name }) => givesRule(chosen.rules, name));
    const isCovered = isConsistent && isAskedFor(project, [...own, ...others], names, typed);
    return { app, chosen, values, isCovered };
  });
  return success([...new Map(all.map((one) => [ruleSetKey(one.values), one])).values()]);
}

/** Every app under the rules of the run, and a matrix under each of its combinations that those leave. */
export function outputsOf(
  project: Project,
  layers = layersForMatrices(project),
  apps: readonly App[] = project.apps,
): Outputs {
  const hasMatrix = apps.some(({ declared }) => declared?.matrix);
  const typed = hasMatrix ? typedRules(project, layers) : { rules: [], problems: [] };
  if (typed.problems.length) return { outputs: [], problems: typed.problems };
  const found = apps.map((app) => combinationsOfApp(project, layers, typed.rules, app));
  const problems = found.flatMap((one) => (one.ok ? [] : one.error));
  const all = found
    .flatMap((one) => (one.ok ? one.value : []))
    .flatMap((one) => {
      const { app, chosen, isCovered } = one;
      const placed = placeApp(app, chosen.rules);
      if (placed.ok) return { ...one, app: placed.value };
      if (isCovered) problems.push(...(chosen.problems.some(isError) ? chosen.problems : [placed.error]));
      return [];
    });
  const dirsOf = ({ app }: Combination): string => `${app.configDir}\0${app.targetDir}`;
  const neighbours = new Map(groupsOf(all, dirsOf).map((group) => [dirsOf(group[0]), group]));
  const outputs = all
    .filter(({ isCovered }) => isCovered)
    .map((one): ChosenOutput => {
      const { rules, fromEnv, problems: ofRules } = one.chosen;
      const others = neighbours.get(dirsOf(one))?.filter((other) => other !== one && other.values.length) ?? [];
      return { app: one.app, rules, siblings: others.map(({ values }) => values), fromEnv, problems: ofRules };
    });
  if (apps.length && !outputs.length && !problems.length)
    problems.push(
      error('unknown-rule', `No output has the rules ${describeRules(typed.rules)}`, {
        hint: 'See the matrix of each app in overmodel.yaml.',
      }),
    );
  return { outputs, problems: distinct(problems) };
}

/** The rules of an output that its matrix gives. */
export const matrixValuesOf = ({ app, rules }: Output): Rule[] =>
  rules.filter(({ name }) => app.declared?.matrix?.names.includes(name));

/** What a message calls an output. */
export function nameOfOutput(output: Output): string {
  const [{ app }, values] = [output, matrixValuesOf(output)];
  return `${app.declared?.name ?? app.configDir}${values.length ? ` (${describeRules(values)})` : ''}`;
}

interface OutputReport {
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
  /** The apps on other machines that were not looked at, for lack of `--remote`. */
  readonly leftOut?: readonly string[];
}
