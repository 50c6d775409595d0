import type { Rule } from '@overmodel/model';
import { distinct, getOrAdd, type Notice, type Problem } from '@overmodel/text';
import { placeApp } from '../project/declared-apps';
import { ruleSetKey } from '../project/rule-text';
import type { ConfigDir } from '../templates/config-dir';
import { outputsOf } from './outputs';
import { allCombinations, distinctRuleSets, pinnedRules } from './rule-sets';
import type { Workspace } from './workspace';

/** The sets of rules that a command over all rules looks at, and the apps that each concerns. */
export interface Coverage {
  readonly ruleSets: readonly (readonly Rule[])[];
  readonly notices: readonly Notice[];
  /** As they are placed under those rules. */
  configsUnder(rules: readonly Rule[]): ConfigDir[];
}

function placed(config: ConfigDir, rules: readonly Rule[]): ConfigDir {
  const app = placeApp(config.app, rules);
  return app.ok ? { ...config, app: app.value } : config;
}

/** Every app, but a matrix only where the rules are one of its combinations. */
export function configsThatTake(configs: readonly ConfigDir[], rules: readonly Rule[]): ConfigDir[] {
  const takes = ({ app }: ConfigDir): boolean =>
    [...(app.declared?.matrix ?? [])].every(([name, values]) =>
      rules.some((rule) => rule.name === name && values.includes(rule.value)),
    );
  return configs.filter(takes).map((config) => placed(config, rules));
}

/** A matrix is rendered under its own combinations alone, and every other app under all that the model has. */
export function coverageOf(workspace: Workspace, configs: readonly ConfigDir[], problems: Problem[]): Coverage {
  const { project, catalog } = workspace;
  const free = configs.filter(({ app }) => !app.declared?.matrix);
  const [first, ...more] = configs.flatMap(({ app }) => (app.declared?.matrix ? app : []));
  if (first && !pinnedRules(workspace, problems)) return { ruleSets: [], notices: [], configsUnder: () => [] };
  const notices: Notice[] = [];
  const combinations = free.length || !first ? allCombinations(workspace, problems, notices) : [];
  const matrices = first
    ? outputsOf({ ...project, apps: [first, ...more] }, catalog.layers)
    : { outputs: [], problems: [] };
  problems.push(
    ...matrices.problems.filter(({ code }) => !free.length || code !== 'unknown-rule'),
    ...matrices.outputs.flatMap((output) => output.problems),
  );
  const unplaced = combinations.flatMap((rules) =>
    free
      .map(({ app }) => placeApp(app, rules))
      .flatMap((app) => (app.ok || app.error.code === 'missing-rule' ? [] : app.error)),
  );
  problems.push(...distinct(unplaced));

  const byRules = new Map(combinations.map((rules) => [ruleSetKey(rules), [...free]]));
  for (const { app, rules } of matrices.outputs)
    getOrAdd(byRules, ruleSetKey(rules), () => []).push(
      ...configs.filter((config) => config.app.declared === app.declared),
    );
  return {
    ruleSets: distinctRuleSets([...combinations, ...matrices.outputs.map(({ rules }) => rules)]),
    notices,
    configsUnder: (rules) => (byRules.get(ruleSetKey(rules)) ?? free).map((config) => placed(config, rules)),
  };
}
