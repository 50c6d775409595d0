import type { MapNode } from '@overmodel/text';
import { hasRule, type RuleSet } from './rule-set';

/** One model file, or some documents of one, with the rules that it asks for. Values from `--set` or a caller are layers too. */
export interface Layer {
  readonly file: string;
  readonly rules: RuleSet;
  /** Everything in it is secret. */
  readonly sensitive: boolean;
  /** The entry of `modelDirs` that it was found by. */
  readonly entry?: string;
  /** Tags in its values are text. */
  readonly literal?: boolean;
  /** It beats `env` metadata, and replaces what it sets whatever `merge` says. */
  readonly final?: boolean;
  /** What it holds, if that is not to be read from `file`. */
  readonly document?: MapNode;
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
}

export function isInForce(name: string, rules: RuleSet, declared: readonly RuleDeclaration[]): boolean {
  const { when = new Map<string, readonly string[]>() } = declared.find((rule) => rule.name === name) ?? {};
  return [...when].every(([other, values]) => values.some((value) => hasRule(rules, { name: other, value })));
}

/** Without the rules whose `when` does not hold. One may depend on another. */
export function rulesInForce(rules: RuleSet, declared: readonly RuleDeclaration[]): RuleSet {
  const kept = rules.filter(({ name }) => isInForce(name, rules, declared));
  return kept.length < rules.length ? rulesInForce(kept, declared) : rules;
}
