// A copy may call an environment by another name than the project does, and so miss that environment's recipients.
import { recipientsOf, type Project } from '@overmodel/core';
import { describeRules, distinctRuleSets, hasRule, namesOfReaders, withImplied, type RuleSet } from '@overmodel/model';
import { notice, someOf, type Notice } from '@overmodel/text';

/** `sets` are the rules of the copies with secrets, and `known` those that the project had before. */
export function defaultRecipientNotices(project: Project, sets: readonly RuleSet[], known: RuleSet): Notice[] {
  const guarded = project.secrets.recipients?.flatMap(({ rules }) => rules) ?? [];
  const isPlaced = (rules: RuleSet): boolean =>
    withImplied(rules, project.declared).rules.some(
      (rule) => hasRule(known, rule) && guarded.some(({ name }) => name === rule.name),
    );
  const unplaced = distinctRuleSets(sets).filter(
    (rules) =>
      rules.some((rule) => !hasRule(known, rule)) &&
      !isPlaced(rules) &&
      recipientsOf(project, { rules })?.rules.length === 0,
  );
  const [example] = guarded;
  if (!example || !unplaced.length) return [];
  const keys = namesOfReaders(recipientsOf(project, { rules: [] })?.keys ?? []);
  const message = `The secrets of ${someOf(unplaced.map(describeRules), 5, '; ')} are encrypted for ${keys}, since no entry of secrets.recipients has those new rules`;
  const hint = `If one needs other keys, as ${describeRules([example])} has, give it an entry. Then run overmodel rekey --stale, before you commit.`;
  return [notice('default-recipients', message, { file: project.projectFile, hint })];
}
