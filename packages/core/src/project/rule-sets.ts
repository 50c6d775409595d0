import { chooseRules, combinationsOf, inDeclaredOrder, spellRules, type Rule } from '@overmodel/model';
import { isError, notice, PAST, type Notice, type Problem } from '@overmodel/text';
import { ruleSetKey, ruleTexts } from './rule-text';
import { openModel, type Workspace } from './workspace';

export function distinctRuleSets(sets: readonly (readonly Rule[])[]): (readonly Rule[])[] {
  return [...new Map(sets.map((rules) => [ruleSetKey(rules), rules])).values()];
}

/** The rules that `--rule` pins, or nothing if they or the settings are wrong. */
export function pinnedRules(workspace: Workspace, problems: Problem[]): readonly Rule[] | undefined {
  const { catalog, project } = workspace;
  problems.push(...workspace.problems);
  if (problems.some(isError)) return undefined;
  const spelled = spellRules(project.given, catalog.layers, project.declared);
  problems.push(...spelled.problems);
  return spelled.problems.length ? undefined : spelled.rules;
}

/** Every rule combination that the pins allow. A pin that is wrong, or selects a layer in none of them, is reported. */
export function allCombinations(
  workspace: Workspace,
  problems: Problem[],
  notices: Notice[] = [],
): readonly (readonly Rule[])[] {
  const pinned = pinnedRules(workspace, problems);
  if (!pinned) return [];
  const { catalog, project } = workspace;
  const isKnown = (pin: Rule): boolean =>
    catalog.layers.some(({ rules }) => rules.some(({ name, value }) => name === pin.name && value === pin.value));
  const doubtful = ruleTexts(pinned.filter((pin) => !isKnown(pin)));
  if (doubtful.length)
    problems.push(
      ...openModel(workspace, undefined, doubtful).problems.filter(({ code }) => /^un(?:used|known)-rule$/.test(code)),
    );
  const { ruleSets, isSubset } = combinationsOf(catalog.layers, project.declared, pinned);
  const message = `The rules are ${PAST.combinations}, so ${ruleSets.length} are taken in which every layer appears`;
  if (isSubset)
    notices.push(
      notice('some-combinations', message, { hint: 'For all of some, pin the others with --rule name=value.' }),
    );
  return ruleSets;
}

/** The rules of each layer, once, shortest first. Unlike combinations, there are never more of them than files. */
export function layerRuleSets({ catalog, project }: Workspace): (readonly Rule[])[] {
  const inheriting = project.declared.flatMap(({ name, inherits }) =>
    [...(inherits?.keys() ?? [])].map((value) => [{ name, value }]),
  );
  const sets = [[], ...catalog.layers.map(({ rules }) => inDeclaredOrder(rules, project.declared)), ...inheriting];
  return distinctRuleSets(sets).sort((a, b) => a.length - b.length);
}

/** Some rules with what a run adds to them: the defaults, and for a required rule its value in `usual`, or else its first. */
export function withDefaults(
  { catalog, project: { declared } }: Workspace,
  rules: readonly Rule[],
  usual: readonly Rule[] = [],
): readonly Rule[] {
  if (!declared.length) return rules;
  const required = declared.flatMap(({ name, required: must, default: own, values }) => {
    const value = usual.find((rule) => rule.name === name)?.value ?? values?.[0];
    return must && own === undefined && value !== undefined && !rules.some((rule) => rule.name === name)
      ? { name, value }
      : [];
  });
  return chooseRules(ruleTexts([...rules, ...required]), catalog.layers, declared, {}).rules;
}
