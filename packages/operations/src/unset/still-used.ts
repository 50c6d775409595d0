import {
  everyRuleSet,
  modelUnderFlags,
  optionalConfigDirs,
  placesOfUses,
  renderTargets,
  UseIndex,
  type ConfigDir,
  type Editing,
  type Workspace,
} from '@overmodel/core';
import { describeRules, distinctRuleSets, isAtOrBelow, withBrackets, type Model, type RuleSet } from '@overmodel/model';
import { getOrAdd, notice, type Notice } from '@overmodel/text';

/** The next apply fails, under the edit's rules or narrower ones, if a template needs a value that no layer gives any more. */
export function stillUsed({ workspace, reopen }: Editing, given: RuleSet, removed: readonly string[]): Notice[] {
  const configs = optionalConfigDirs(workspace);
  const index = new UseIndex(workspace, configs);
  const used = removed.filter((name) => index.usersOf(name).templates.length);
  if (!used.length) return [];
  const after = reopen();
  const notices = new Map<string, Notice>();
  function lackingIn(state: Workspace, rules: RuleSet): string[] {
    const model = modelUnderFlags(state, rules);
    return [...missedByTemplates(model, configs), ...used.filter((name) => isMissedBySource(model, index, name))];
  }
  for (const rules of distinctRuleSets([given, ...everyRuleSet(workspace, given)])) {
    const lacking = lackingIn(after, rules);
    const known = lacking.length ? lackingIn(workspace, rules) : [];
    for (const missed of lacking.filter((name) => !known.includes(name))) {
      // A key that `lookup` misses is told of by its group.
      const variable = used.find((name) => isAtOrBelow(name, missed)) ?? missed;
      const [place] = placesOfUses(index.usersOf(variable));
      const message = `${withBrackets(variable)} has no value now under ${describeRules(rules)}, but this template uses it`;
      const hint = 'See what fails: overmodel validate';
      getOrAdd(notices, variable, () =>
        notice('still-used', message, { file: place?.file, line: place?.line, variable, hint }),
      );
    }
  }
  return [...notices.values()];
}

/** The names that the templates need and that have no value. */
function missedByTemplates(model: Model, configs: readonly ConfigDir[]): string[] {
  return configs
    .flatMap((config) => renderTargets({ config, model }).problems)
    .filter(({ code }) => code === 'no-value' || code === 'undefined-variable')
    .flatMap(({ variable }) => variable ?? []);
}

/** No file is read and no command is run here, so the tags in their paths and arguments are not filled. */
function isMissedBySource(model: Model, index: UseIndex, name: string): boolean {
  const kinds = index.usersOf(name).variables.map((user) => model.variables.get(user)?.winner?.node.kind);
  return (kinds.includes('file') || kinds.includes('command')) && !model.variables.get(name)?.winner;
}
