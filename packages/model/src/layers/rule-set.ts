// All that knows how a set of rules is built, compared and spelled.
import { asTyped, byCodePoint, labelOf } from '@overmodel/text';

export interface Rule {
  readonly name: string;
  readonly value: string;
}

/** Weakest first. The order is a part of it, since it settles ties between layers. */
export type RuleSet = readonly Rule[];

/** The group under which tags find the rules. */
export const RULES = '@rules';

/** As reports and the record spell them: `name=value`. */
export function ruleTexts(rules: RuleSet): string[] {
  return rules.map(({ name, value }) => `${name}=${value}`);
}

export function rulesFrom(texts: readonly string[]): RuleSet {
  return texts.map((text) => ({ name: text.slice(0, text.indexOf('=')), value: text.slice(text.indexOf('=') + 1) }));
}

/** For a message. */
export const describeRules = (rules: RuleSet): string => labelOf(ruleTexts(rules));

/** For a Map. */
export const ruleSetKey = (rules: RuleSet): string => ruleTexts(rules).join('\0');

const sortedRules = (rules: RuleSet): RuleSet => rules.toSorted((a, b) => byCodePoint(a.name, b.name));

/** For a Map in which the order of the rules does not count. */
export const unorderedKey = (rules: RuleSet): string => ruleSetKey(sortedRules(rules));

export function valueOfRule(rules: RuleSet, name: string): string | undefined {
  return rules.find((rule) => rule.name === name)?.value;
}

export const givesRule = (rules: RuleSet, name: string): boolean => valueOfRule(rules, name) !== undefined;

export function hasRule(rules: RuleSet, { name, value }: Rule): boolean {
  return rules.some((rule) => rule.name === name && rule.value === value);
}

export const hasAllRules = (rules: RuleSet, wanted: RuleSet): boolean => wanted.every((rule) => hasRule(rules, rule));

/** In whatever order. */
export function haveSameRules(one: RuleSet, other: RuleSet): boolean {
  return one.length === other.length && hasAllRules(one, other) && hasAllRules(other, one);
}

/** Both, with a rule that they share once. Nothing if they give one rule two values. */
export function joinRules(first: RuleSet, second: RuleSet): RuleSet | undefined {
  const rules = [...first];
  for (const rule of second) {
    if (!givesRule(rules, rule.name)) rules.push(rule);
    else if (!hasRule(rules, rule)) return undefined;
  }
  return rules;
}

/** Each once, in whatever order it has its rules. */
export function distinctRuleSets(sets: readonly RuleSet[]): RuleSet[] {
  return [...new Map(sets.map((rules) => [unorderedKey(rules), rules])).values()];
}

/** One set for each combination of these values. With none there is one, which is empty. */
export function everyCombination(choices: ReadonlyMap<string, readonly string[]> = new Map()): RuleSet[] {
  return [...choices].reduce<RuleSet[]>(
    (sets, [name, values]) => sets.flatMap((set) => values.map((value) => [...set, { name, value }])),
    [[]],
  );
}

/** As they are typed after a command, with a space before each. */
export const ruleFlags = (rules: RuleSet): string => asTyped(ruleTexts(rules).flatMap((rule) => ['--rule', rule]));
