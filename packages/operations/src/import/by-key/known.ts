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
  const rendering = new Map<string, Set<string>>();
  function templatesThatRender(own: RuleSet): Set<string> {
    const targets = [own, ...everyRuleSet(workspace, own)]
      .map(modelUnder)
      .flatMap((model) =>
        configsThatTake(workspace, configs(), model.rules).flatMap(
          (config) => renderTargets({ config, model }).targets,
        ),
      );
    return new Set(targets.map(({ template }) => template.file));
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
      const files = getOrAdd(rendering, ruleSetKey(own), () => templatesThatRender(own));
      return index()
        .usersOf(name)
        .templates.some(({ use }) => !use.template || files.has(use.template.file));
    },
  };
}
