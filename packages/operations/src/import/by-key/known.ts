// What an import asks of the project as it is.
import {
  configsThatTake,
  everyRuleSet,
  optionalConfigDirs,
  renderTargets,
  UseIndex,
  type Workspace,
} from '@overmodel/core';
import { hasRule, ruleSetKey, type RuleSet } from '@overmodel/model';
import { getOrAdd, once } from '@overmodel/text';
import { knownRulesOf } from './jobs';
import { modelsOf } from './prove';
import type { Known } from './variables';

export function knownIn(workspace: Workspace): Known {
  const rules = knownRulesOf(workspace);
  const configs = once(() => optionalConfigDirs(workspace));
  const index = once(() => new UseIndex(workspace, configs()));
  const modelUnder = modelsOf(workspace);
  const lacking = new Map<string, Set<string | undefined>[]>();
  /** For each output that has the template, under these rules or narrower ones: the variables whose values it lacks. */
  function lackedBy(file: string, own: RuleSet): Set<string | undefined>[] {
    const having = configs()
      .map((config) => ({ ...config, templates: config.templates.filter((template) => template.file === file) }))
      .filter(({ templates }) => templates.length);
    return [own, ...everyRuleSet(workspace, own)].map(modelUnder).flatMap((model) =>
      configsThatTake(workspace, having, model.rules).map((config) => {
        const { problems } = renderTargets({ config, model });
        return new Set(problems.filter(({ code }) => code === 'no-value').map(({ variable }) => variable));
      }),
    );
  }
  return {
    union: workspace.union(),
    modelUnder,
    areNew: (own) => own.some((rule) => !hasRule(rules, rule)),
    isShared(name) {
      const { templates, variables } = index().usersOf(name);
      return templates.length + variables.length > 1;
    },
    reachesTarget(name, own) {
      const doesWithout = (file: string): boolean =>
        getOrAdd(lacking, `${file}\0${ruleSetKey(own)}`, () => lackedBy(file, own)).some((names) => !names.has(name));
      return index()
        .usersOf(name)
        .templates.some(({ use }) => !use.template || doesWithout(use.template.file));
    },
  };
}
