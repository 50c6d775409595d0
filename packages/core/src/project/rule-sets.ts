import {
  chooseRules,
  combinationsOf,
  distinctRuleSets,
  givesRule,
  hasRule,
  inDeclaredOrder,
  inOrderOfImplying,
  joinValues,
  ruleTexts,
  spellRules,
  splitRules,
  valueOfRule,
  withImplied,
  type Rule,
  type RuleSet,
} from '@overmodel/model';
import { isError, notice, PAST, type Notice, type Problem } from '@overmodel/text';
import { matrixRules } from './run-rules';
import { openModel, type Workspace } from './workspace';

/** The rules that `--rule` pins, or nothing if they or the settings are wrong. */
export function pinnedRules(workspace: Workspace, problems: Problem[]): RuleSet | undefined {
  const { catalog, project } = workspace;
  problems.push(...workspace.problems);
  if (problems.some(isError)) return undefined;
  const spelled = spellRules(project.given, catalog.layers, project.declared);
  problems.push(...spelled.problems);
  return spelled.problems.length ? undefined : spelled.rules;
}

/** Every rule combination that the pins allow. A pin that is wrong, or selects a layer in none of them, is reported. */
export function allCombinations(workspace: Workspace, problems: Problem[], notices: Notice[] = []): readonly RuleSet[] {
  const pinned = pinnedRules(workspace, problems);
  if (!pinned) return [];
  const { catalog, project } = workspace;
  const isKnown = (pin: Rule): boolean => catalog.layers.some(({ rules }) => hasRule(rules, pin));
  const doubtful = ruleTexts(splitRules(pinned, project.declared).filter((pin) => !isKnown(pin)));
  if (doubtful.length)
    problems.push(
      ...openModel(workspace, undefined, doubtful).problems.filter(({ code }) => /^un(?:used|known)-rule$/.test(code)),
    );
  const { ruleSets, isSubset } = combinationsOf(catalog.layers, project.declared, pinned, matrixRules(project));
  const message = `The rules are ${PAST.combinations}, so ${ruleSets.length} are taken in which every layer appears`;
  if (isSubset)
    notices.push(
      notice('some-combinations', message, { hint: 'For all of some, pin the others with --rule name=value.' }),
    );
  return ruleSets;
}

/** The rules of each layer, once, shortest first. Unlike combinations, there are never more of them than files. */
export function layerRuleSets({ catalog, project }: Workspace): RuleSet[] {
  const inheriting = project.declared.flatMap(({ name, inherits }) =>
    [...(inherits?.keys() ?? [])].map((value) => [{ name, value }]),
  );
  const { declared } = project;
  const negated = catalog.layers.flatMap(({ unless = [] }) => unless.flatMap((rule) => (rule.value ? [[rule]] : [])));
  const ofLayers = catalog.layers.map(({ rules }) => inDeclaredOrder(joinValues(rules, declared), declared));
  const sets = [[], ...ofLayers.filter((rules) => !withImplied(rules, declared).clash), ...negated, ...inheriting];
  return distinctRuleSets(sets).sort((a, b) => a.length - b.length);
}

/** Some rules with the defaults that a run adds to them. */
export function withDefaults({ catalog, project: { declared } }: Workspace, rules: RuleSet): RuleSet {
  return chooseRules(ruleTexts(rules), catalog.layers, declared).rules;
}

/** The same, and a required rule that they lack has its value in `usual`, or else its first. */
export function withRequired(workspace: Workspace, rules: RuleSet, usual: RuleSet = []): RuleSet {
  const { declared } = workspace.project;
  if (!declared.length) return rules;
  const all = [...rules];
  for (const { name, values, required, default: own } of inOrderOfImplying(declared)) {
    if (!required || own !== undefined || givesRule(withImplied(all, declared).rules, name)) continue;
    const fits = (value: string | undefined): boolean =>
      value !== undefined && !withImplied([...all, { name, value }], declared).clash;
    const value = [valueOfRule(usual, name), ...(values ?? [])].find(fits);
    if (value !== undefined) all.push({ name, value });
  }
  return withDefaults(workspace, all);
}
