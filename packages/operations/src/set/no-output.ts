// A value that `set` gave may reach no target.
import {
  configsThatTake,
  everyRuleSet,
  matrixOf,
  modelUnderFlags,
  optionalConfigDirs,
  renderTargets,
  UseIndex,
  type ConfigDir,
} from '@overmodel/core';
import {
  declarationOf,
  describeRules,
  givesRule,
  ruleTexts,
  withImplied,
  withIndexes,
  type Rule,
  type RuleSet,
} from '@overmodel/model';
import { asTyped, notice, shellWord, type Notice } from '@overmodel/text';
import type { Change } from './read-back';

/** Past so many sets of rules, a tag that names it is taken to be reached. */
const MOST_RULE_SETS = 50;

/** Whether one of these templates reads the name under the layer's rules or narrower ones. */
function isRead({ layer, name, after }: Change, using: readonly ConfigDir[]): boolean {
  function isReadUnder(rules: RuleSet): boolean {
    const model = modelUnderFlags(after, rules);
    const failed = configsThatTake(after, using, model.rules).flatMap(
      (config) => renderTargets({ config, model }).problems,
    );
    const read = new Set(model.resolved.keys());
    const variable = model.variables.get(withIndexes(model, name));
    return failed.length > 0 || !variable || read.has(variable);
  }
  if (!using.length) return false;
  if (isReadUnder(layer.rules)) return true;
  const narrower = everyRuleSet(after, layer.rules);
  return narrower.length > MOST_RULE_SETS || narrower.some(isReadUnder);
}

/** A rule of the layer that is meant to come from the environment, which no matrix takes it from. */
function ruleOutsideMatrices(
  { layer, after: { project, catalog } }: Change,
  using: readonly ConfigDir[],
): Rule | undefined {
  function mayTake({ app }: ConfigDir, { name }: Rule): boolean {
    const sets = matrixOf(project, app, catalog.layers);
    return (
      !app.declared?.matrix ||
      !sets.ok ||
      sets.value.some((own) => givesRule(withImplied(own, project.declared).rules, name))
    );
  }
  return layer.rules.find((rule) => {
    const declared = declarationOf(project.declared, rule.name);
    return declared?.env?.length && declared.default !== rule.value && !using.some((config) => mayTake(config, rule));
  });
}

/** A project without templates uses its values otherwise. */
export function noOutput(change: Change): Notice[] {
  const { layer, name, typed, after, now } = change;
  const configs = optionalConfigDirs(after).filter(({ templates }) => templates.length);
  if (!configs.length) return [];
  const { templates: users, expressions } = new UseIndex(after, configs).usersOf(withIndexes(now, name));
  if (expressions.length) return [];
  const files = new Set(users.map(({ use }) => use.template?.file));
  const using = configs
    .map((config) => ({ ...config, templates: config.templates.filter(({ file }) => files.has(file)) }))
    .filter(({ templates }) => templates.length);
  const about = { file: layer.file, variable: name };
  if (!isRead(change, using)) {
    const under = layer.rules.length ? ` under ${describeRules(layer.rules)}` : '';
    const hint = `See what uses it: overmodel explain ${shellWord(typed)}`;
    return [notice('no-output', `No template reads ${typed}${under}, so this changes no target`, { ...about, hint })];
  }
  const rule = ruleOutsideMatrices(change, using);
  if (!rule) return [];
  const message = `Only apps with a matrix use ${typed}, and a matrix does not take ${rule.name} from the environment`;
  const hint = `Give the file an app without a matrix, or apply with:${asTyped(['--rule', ...ruleTexts([rule])])}`;
  return [notice('no-output', message, { ...about, hint })];
}
