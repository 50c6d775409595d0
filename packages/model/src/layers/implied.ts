// The rules that other rules give.
import { getOrAdd, type Place } from '@overmodel/text';
import {
  agreesWith,
  declarationOf,
  inDeclaredOrder,
  isMultiple,
  joinValues,
  lineageOf,
  rulesInForce,
  splitRules,
  valuesOfRule,
  type Declared,
  type Implication,
  type RuleDeclaration,
} from './declaration';
import { givesRule, type Rule, type RuleSet } from './rule-set';

/** A rule that another gives. */
export interface Implied extends Rule {
  readonly by: Rule;
  readonly place: Place;
}

export interface Clash {
  readonly implied: Implied;
  /** What stands against it: a rule that was given, or one that is implied too. */
  readonly rival: Rule & Partial<Implied>;
}

interface Settled {
  /** In order of precedence. */
  readonly rules: RuleSet;
  /** The names of those that another rule gave. */
  readonly implied: ReadonlySet<string>;
  /** With one, the rules are those that are implied. */
  readonly clash?: Clash;
}

/** The value of a rule that is neither given nor implied. */
export type Fallback = (declaration: RuleDeclaration) => string | undefined;

/** The other rules that some value of this one gives. */
export function namesImpliedBy({ name, implies }: RuleDeclaration): string[] {
  const names = [...(implies?.values() ?? [])].flatMap(({ rules }) => [...rules.keys()]);
  return [...new Set(names)].filter((one) => one !== name);
}

const orders = new WeakMap<Declared, Declared>();

/** Each rule before those that it implies. */
export function inOrderOfImplying(declared: Declared): Declared {
  return getOrAdd(orders, declared, () => {
    const targets = new Map(declared.map((rule) => [rule, namesImpliedBy(rule)]));
    const [seen, ordered] = [new Set<RuleDeclaration>(), [] as RuleDeclaration[]];
    function add(rule: RuleDeclaration): void {
      if (seen.has(rule)) return;
      seen.add(rule);
      for (const other of declared) if (targets.get(other)?.includes(rule.name)) add(other);
      ordered.push(rule);
    }
    declared.forEach(add);
    return ordered;
  });
}

/** The names of the rules that imply others, in that order. */
export const implyingNames = (declared: Declared): string[] =>
  inOrderOfImplying(declared).flatMap(({ name, implies }) => (implies ? name : []));

/** That of the value, or else of the nearest one that it inherits. */
export function implicationOf(rule: Rule, declared: Declared): Implication | undefined {
  const implies = declarationOf(declared, rule.name)?.implies;
  return implies?.get(lineageOf(rule, declared).find((value) => implies.has(value)) ?? rule.value);
}

/** A value of a `multiple` rule may imply more of its own. They follow it, as the members of Spring's groups do. */
function withOwnImplied(values: readonly string[], name: string, declared: Declared): string[] {
  const all = new Set<string>();
  function add(value: string): void {
    if (all.has(value)) return;
    all.add(value);
    for (const more of implicationOf({ name, value }, declared)?.rules.get(name) ?? [])
      valuesOfRule({ name, value: more }, declared).forEach(add);
  }
  values.forEach(add);
  return [...all];
}

function impliedBy(by: Rule, declared: Declared): Implied[] {
  const { rules, place = {} } = implicationOf(by, declared) ?? {};
  const all = [...(rules ?? [])].map(([name, values]) => ({ name, value: values.join(), by, place }));
  return all.filter(({ name }) => name !== by.name);
}

function clashIn(
  implied: readonly Implied[],
  given: Rule | undefined,
  value: string,
  declared: Declared,
): Clash | undefined {
  const [first] = implied;
  if (!first) return undefined;
  const other = isMultiple(declared, first.name) ? undefined : implied.find((one) => one.value !== first.value);
  if (other) return { implied: first, rival: other };
  return given && !agreesWith(given, value, declared) ? { implied: { ...first, value }, rival: given } : undefined;
}

/** Some rules, perhaps a layer's, with all that they imply. The rules in `muted` imply nothing. */
export function withImplied(
  some: RuleSet,
  declared: Declared,
  fallback?: Fallback,
  muted: readonly string[] = [],
): Settled {
  const rules = new Map(joinValues(some, declared).map((rule) => [rule.name, rule]));
  const implied: Implied[] = [];
  let clash: Clash | undefined;
  for (const declaration of inOrderOfImplying(declared)) {
    const { name, multiple } = declaration;
    const [given, own] = [rules.get(name), implied.filter((one) => one.name === name)];
    const text = own.length ? undefined : (given?.value ?? fallback?.(declaration));
    const stated = text === undefined ? own.slice(0, multiple ? undefined : 1) : [{ name, value: text }];
    const start = splitRules(stated, declared).flatMap(({ value }) => value || []);
    const values = multiple ? withOwnImplied(start, name, declared) : start;
    clash ??= clashIn(own, given, values.join(), declared);
    if (values.length) rules.set(name, { name, value: values.join() });
    if (!muted.includes(name)) implied.push(...values.flatMap((value) => impliedBy({ name, value }, declared)));
  }
  return {
    rules: inDeclaredOrder([...rules.values()], declared),
    implied: new Set(implied.map(({ name }) => name)),
    clash,
  };
}

/** The rules of a whole run. One whose `when` fails is unset, and implies nothing. */
export function settleRules(
  given: RuleSet,
  declared: Declared,
  fallback?: Fallback,
  muted: readonly string[] = [],
): Settled {
  const settled = withImplied(given, declared, fallback, muted);
  const rules = rulesInForce(settled.rules, declared);
  const isDropped = (name: string): boolean => givesRule(settled.rules, name) && !givesRule(rules, name);
  const dropped = declared.filter(({ name, implies }) => implies && !muted.includes(name) && isDropped(name));
  if (!dropped.length) return { ...settled, rules };
  return settleRules(given, declared, fallback, [...muted, ...dropped.map(({ name }) => name)]);
}

function withoutOwnImplied(rule: Rule, declared: Declared): Rule {
  const { name } = rule;
  const { multiple, implies } = declarationOf(declared, name) ?? {};
  if (!multiple || !implies) return rule;
  let kept = valuesOfRule(rule, declared);
  for (const value of kept.toReversed()) {
    const fewer = kept.filter((one) => one !== value);
    if (withOwnImplied(fewer, name, declared).join() === rule.value) kept = fewer;
  }
  return { name, value: kept.join() };
}

/** What someone would have to type for these rules. */
export function withoutImplied(rules: RuleSet, declared: Declared): RuleSet {
  const { implied } = withImplied(rules, declared);
  return rules.filter(({ name }) => !implied.has(name)).map((rule) => withoutOwnImplied(rule, declared));
}
