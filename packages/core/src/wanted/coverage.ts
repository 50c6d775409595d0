import {
  distinctRuleSets,
  everyCombination,
  givesRule,
  hasAllRules,
  knownRules,
  ruleTexts,
  unorderedKey,
  withImplied,
  type RuleSet,
} from '@overmodel/model';
import { distinct, getOrAdd, type Notice, type Problem } from '@overmodel/text';
import type { App } from '../project/app';
import { placeApp } from '../project/declared-apps';
import { matrixOf, outputsOf, type Outputs } from '../project/outputs';
import { allCombinations, pinnedRules } from '../project/rule-sets';
import type { Workspace } from '../project/workspace';
import type { ConfigDir } from '../templates/config-dir';

/** The sets of rules that a command over all rules looks at, and the apps that each concerns. */
export interface Coverage {
  readonly ruleSets: readonly RuleSet[];
  readonly notices: readonly Notice[];
  /** As they are placed under those rules. With `everyFree`, each app without a matrix is among them, even under rules that only a matrix has. */
  configsUnder(rules: RuleSet, everyFree?: boolean): ConfigDir[];
}

function placed(config: ConfigDir, rules: RuleSet): ConfigDir {
  const app = placeApp(config.app, rules);
  return app.ok ? { ...config, app: app.value } : config;
}

/** Every app, but a matrix only where the rules are one of its combinations. */
export function configsThatTake(
  { project, catalog }: Workspace,
  configs: readonly ConfigDir[],
  rules: RuleSet,
): ConfigDir[] {
  function takes({ app }: ConfigDir): boolean {
    const sets = matrixOf(project, app, catalog.layers);
    return sets.ok && sets.value.some((own) => hasAllRules(rules, own));
  }
  return configs.filter(takes).map((config) => placed(config, rules));
}

/** The outputs of the apps with a matrix, under each value of the required rules that neither it nor a flag gives. */
function matrixOutputs({ project, catalog }: Workspace, app: App, pinned: RuleSet): Outputs[] {
  const known = knownRules(catalog.layers, project.declared);
  const { declared } = project;
  const matrix = matrixOf(project, app, catalog.layers);
  const [first = []] = matrix.ok ? matrix.value : [];
  const given = withImplied([...first, ...pinned], declared).rules;
  const required = declared.filter((rule) => rule.required && rule.default === undefined);
  const open = required
    .filter(({ name }) => !givesRule(given, name))
    .map(({ name, values = [...(known.get(name) ?? [])] }) => [name, values] as const)
    .filter(([, values]) => values.length);
  const sets = everyCombination(new Map(open)).filter((rules) => !withImplied([...pinned, ...rules], declared).clash);
  return sets.map((rules) =>
    outputsOf({ ...project, apps: [app], given: [...project.given, ...ruleTexts(rules)] }, catalog.layers),
  );
}

/** A matrix is rendered under its own combinations alone, and every other app under all that the model has. */
export function coverageOf(workspace: Workspace, configs: readonly ConfigDir[], problems: Problem[]): Coverage {
  const free = configs.filter(({ app }) => !app.declared?.matrix);
  const withMatrix = configs.map(({ app }) => app).filter(({ declared }) => declared?.matrix);
  const pinned = withMatrix.length ? pinnedRules(workspace, problems) : [];
  if (!pinned) return { ruleSets: [], notices: [], configsUnder: () => [] };
  const notices: Notice[] = [];
  const combinations = free.length || !withMatrix.length ? allCombinations(workspace, problems, notices) : [];
  const ofMatrices = withMatrix.flatMap((app) => matrixOutputs(workspace, app, pinned));
  const outputs = ofMatrices.flatMap((one) => one.outputs);
  // Flags that leave one matrix without an output may be meant for another app.
  const isTold = ({ code }: Problem): boolean => code !== 'unknown-rule' || (!free.length && !outputs.length);
  problems.push(
    ...ofMatrices.flatMap((one) => one.problems).filter(isTold),
    ...outputs.flatMap((output) => output.problems),
  );
  const placings = combinations.flatMap((rules) => free.map(({ app }) => placeApp(app, rules)));
  const unplaced = placings.filter((app) => !app.ok).map((app) => app.error);
  problems.push(...distinct(unplaced.filter(({ code }) => code !== 'missing-rule')));

  // A value that only such a layer has is among no combinations.
  problems.push(...workspace.leftOutWithin(pinnedRules(workspace, []) ?? []));

  const byRules = new Map(combinations.map((rules) => [unorderedKey(rules), [...free]]));
  for (const { app, rules } of outputs) {
    const own = getOrAdd(byRules, unorderedKey(rules), () => []);
    own.push(...configs.filter((config) => config.app.declared === app.declared && !own.includes(config)));
  }
  return {
    ruleSets: distinctRuleSets([...combinations, ...outputs.map(({ rules }) => rules)]),
    notices,
    configsUnder(rules, everyFree) {
      const own = byRules.get(unorderedKey(rules)) ?? [];
      return [...new Set(everyFree ? [...free, ...own] : own)].map((config) => placed(config, rules));
    },
  };
}

/** Every set of rules that a run or a matrix can have, within the pins. Unlike `coverageOf`, it does not ask which apps there are. */
export function everyRuleSet(workspace: Workspace, pinned: RuleSet): RuleSet[] {
  const project = { ...workspace.project, given: ruleTexts(pinned) };
  const within = { ...workspace, project, problems: [] };
  const ofMatrices = project.apps
    .filter(({ declared }) => declared?.matrix)
    .flatMap((app) => matrixOutputs(within, app, pinned));
  return distinctRuleSets([
    ...allCombinations(within, []),
    ...ofMatrices.flatMap(({ outputs }) => outputs.map(({ rules }) => rules)),
  ]);
}
