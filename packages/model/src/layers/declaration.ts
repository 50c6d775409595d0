import type { Place } from '@overmodel/text';
import { givesRule, type Rule, type RuleSet } from './rule-set';

/** The rules that one value of another gives. */
export interface Implication {
  readonly rules: ReadonlyMap<string, readonly string[]>;
  readonly place: Place;
}

/** What `overmodel.yaml` says of one rule. */
export interface RuleDeclaration {
  readonly name: string;
  readonly required?: boolean;
  /** The first of them that is set gives the value. */
  readonly env?: readonly string[];
  readonly default?: string;
  readonly values?: readonly string[];
  readonly inherits?: ReadonlyMap<string, string>;
  /** The rule is unset unless each of these rules has one of its values. */
  readonly when?: ReadonlyMap<string, readonly string[]>;
  /** A run may give it several values. Its rules then have them in one text, with commas. A layer's have one for each. */
  readonly multiple?: boolean;
  readonly implies?: ReadonlyMap<string, Implication>;
  /** Only another rule's `implies` names it. */
  readonly isUnlisted?: boolean;
}

export type Declared = readonly RuleDeclaration[];

export const declarationOf = (declared: Declared, name: string): RuleDeclaration | undefined =>
  declared.find((rule) => rule.name === name);

export const isMultiple = (declared: Declared, name: string): boolean =>
  declarationOf(declared, name)?.multiple === true;

/** A rule's value, then the value that it inherits, and so on. */
export function lineageOf({ name, value }: Rule, declared: Declared): string[] {
  const inherits = declarationOf(declared, name)?.inherits;
  const lineage = [value];
  for (let next = inherits?.get(value); next && !lineage.includes(next); next = inherits?.get(next)) lineage.push(next);
  return lineage;
}

export const splitAtCommas = (text: string): string[] =>
  text
    .split(',')
    .map((piece) => piece.trim())
    .filter(Boolean);

/** Weakest first. */
export const valuesOfRule = ({ name, value }: Rule, declared: Declared): string[] =>
  isMultiple(declared, name) ? splitAtCommas(value) : [value];

/** As a layer has them: one rule for each value. */
export const splitRules = (rules: RuleSet, declared: Declared): Rule[] =>
  rules.flatMap((rule) => valuesOfRule(rule, declared).map((value) => ({ name: rule.name, value })));

/** As a run has them: each name once. Of a value that is repeated, the last counts. */
export function joinValues(rules: RuleSet, declared: Declared): Rule[] {
  return rules.flatMap((rule, index) => {
    const { name } = rule;
    if (givesRule(rules.slice(0, index), name)) return [];
    if (!isMultiple(declared, name)) return rule;
    const values = rules.flatMap((one) => (one.name === name ? splitAtCommas(one.value) : []));
    return { name, value: values.filter((value, at) => values.lastIndexOf(value) === at).join() };
  });
}

/** Whether a flag can stand beside this value: it is the same, or some of its values in their order. */
export function agreesWith(given: Rule, value: string, declared: Declared): boolean {
  const all = valuesOfRule({ ...given, value }, declared);
  const places = valuesOfRule(given, declared).map((one) => all.indexOf(one));
  return places.every((place, index) => place > (places[index - 1] ?? -1));
}

export function isInForce(name: string, rules: RuleSet, declared: Declared): boolean {
  const when = declarationOf(declared, name)?.when;
  if (!when) return true;
  const all = splitRules(rules, declared);
  return [...when].every(([other, values]) => all.some((rule) => rule.name === other && values.includes(rule.value)));
}

/** Without the rules whose `when` does not hold. One may depend on another. */
export function rulesInForce(rules: RuleSet, declared: Declared): RuleSet {
  const kept = rules.filter(({ name }) => isInForce(name, rules, declared));
  return kept.length < rules.length ? rulesInForce(kept, declared) : rules;
}

export function inDeclaredOrder(rules: RuleSet, declared: Declared): Rule[] {
  const positions = new Map(declared.map(({ name }, position) => [name, position]));
  const rank = ({ name }: Rule): number => positions.get(name) ?? declared.length;
  return rules.toSorted((a, b) => rank(a) - rank(b));
}
