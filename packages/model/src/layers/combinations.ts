import { getOrAdd, LIMITS } from '@overmodel/text';
import { declarationOf, isMultiple, joinValues, lineageOf, splitRules, type Declared } from './declaration';
import { implyingNames, settleRules, withImplied } from './implied';
import type { Layer } from './layer';
import { givesRule, joinRules, ruleSetKey, valueOfRule, type Rule, type RuleSet } from './rule-set';
import { declaredValues, knownRules } from './spelling';

interface Combinations {
  readonly ruleSets: readonly RuleSet[];
  /** There are more than the limit, and these are only enough for every layer to appear. */
  readonly isSubset: boolean;
}

/** The rules of each layer and each declared value, with the pins and with what their `when` asks for. */
function neededRuleSets(layers: readonly Layer[], declared: Declared, pinned: RuleSet): RuleSet[] {
  function withConditions(rules: RuleSet): RuleSet | undefined {
    let all = joinRules(pinned, rules);
    for (const { name } of rules) {
      for (const [other, [value = '']] of declared.find((rule) => rule.name === name)?.when ?? [])
        if (all && !givesRule(all, other)) all = [...all, { name: other, value }];
    }
    return all;
  }
  const wanted = [...layers.map(({ rules }) => rules), ...declaredValues(declared).map((rule) => [rule])];
  return wanted.flatMap((rules) => {
    const own = withConditions(joinValues(rules, declared));
    const settled = own && withImplied(own, declared);
    return settled && !settled.clash ? [settled.rules] : [];
  });
}

/** Packs the rules of layers into sets that take one of each kind, so that there are about as many as the commonest kind has. */
function packed(wanted: readonly RuleSet[]): RuleSet[] {
  const kinds = new Map<string, Map<string, RuleSet>>();
  for (const rules of wanted)
    getOrAdd(kinds, rules.map(({ name }) => name).join(), () => new Map()).set(ruleSetKey(rules), rules);
  const packs: RuleSet[] = [];
  while ([...kinds.values()].some(({ size }) => size)) {
    let pack: RuleSet = [];
    for (const kind of kinds.values()) {
      for (const [key, rules] of kind) {
        const joined = joinRules(pack, rules);
        if (!joined) continue;
        pack = joined;
        kind.delete(key);
        break;
      }
    }
    packs.push(pack);
  }
  return packs;
}

/** The rules that lead to each value that a layer asks about, by the name of its rule. */
function pathsOf(layers: readonly Layer[]): Map<string, RuleSet[]> {
  const paths = new Map<string, Map<string, RuleSet>>();
  const add = (rule: Rule, above: RuleSet): void => {
    const path = [...above.filter(({ name }) => name !== rule.name), rule];
    if (rule.value) getOrAdd(paths, rule.name, () => new Map()).set(ruleSetKey(path), path);
  };
  for (const { rules, unless = [] } of layers) {
    for (const [depth, rule] of rules.entries()) add(rule, rules.slice(0, depth));
    for (const rule of unless) add(rule, []);
  }
  return new Map([...paths].map(([name, own]) => [name, [...own.values()]]));
}

/** Gives the values that a rule can take beside those that are chosen. `undefined` leaves it unset. */
function chooserFor(
  layers: readonly Layer[],
  paths: ReadonlyMap<string, readonly RuleSet[]>,
  declared: Declared,
  named: RuleSet,
): (name: string, chosen: RuleSet) => (string | undefined)[] {
  const known = knownRules(layers, declared);
  const negated = new Set(layers.flatMap(({ unless = [] }) => unless.map(({ name }) => name)));
  const ofLayers = declared.some(({ multiple }) => multiple)
    ? layers.map(({ rules }) => joinValues(rules, declared))
    : [];
  const sets = [...ofLayers.flat(), ...named].filter(
    ({ name, value }) => isMultiple(declared, name) && value.includes(','),
  );
  const implied = declaredValues(declared);
  const valuesIn = (rules: RuleSet, name: string): string[] =>
    rules.flatMap((one) => (one.name === name ? one.value : []));
  const spelledOut = new Map(declared.map(({ name }) => [name, [...new Set(valuesIn(implied, name))]]));

  return (name, chosen) => {
    const held = splitRules(chosen, declared);
    const holds = (rule: Rule): boolean =>
      held.some((one) => one.name === rule.name && lineageOf(one, declared).includes(rule.value));
    const all = paths.get(name) ?? [];
    const reachable = all.filter((path) => path.slice(0, -1).every(holds)).flatMap((path) => path.at(-1)?.value ?? []);
    const declaration = declarationOf(declared, name);
    if (!declaration) {
      const isAlwaysGiven = all.some((path) => path.length === 1) && !declared.length && !negated.has(name);
      return [...(isAlwaysGiven ? [] : [undefined]), ...new Set(reachable)];
    }
    // One that implies others is decided first, so nothing can tell which of its layers are reached.
    const own = declaration.implies ? (known.get(name) ?? []) : [...reachable, ...(spelledOut.get(name) ?? [])];
    const values = new Set([...(declaration.values ?? own), ...valuesIn(sets, name)]);
    if (declaration.default !== undefined) return [...values.add(declaration.default)];
    return declaration.required && values.size ? [...values] : [undefined, ...values];
  };
}

/**
 * Every set of rules that a run could be given. A top-level name takes each of its values; a nested name, and a
 * declared one that is optional, is also left unset. A `multiple` rule also takes each set of values in `named`.
 */
export function combinationsOf(
  layers: readonly Layer[],
  declared: Declared,
  given: RuleSet,
  named: RuleSet = [],
): Combinations {
  const pinned = joinValues(given, declared);
  const paths = pathsOf(layers);
  const depthOf = (name: string): number =>
    (paths.get(name) ?? []).reduce((most, { length }) => Math.max(most, length), 1);
  const impliers = implyingNames(declared);
  // A name is decided after all those that imply it, or that it can be nested in.
  const others = [...knownRules(layers, declared).keys(), ...pinned.map(({ name }) => name)];
  const names = [...new Set([...impliers, ...others.sort((a, b) => depthOf(a) - depthOf(b))])];
  const chooser = chooserFor(layers, paths, declared, named);

  function choicesFor(name: string, chosen: RuleSet): (string | undefined)[] {
    if (givesRule(pinned, name)) return [valueOfRule(pinned, name)];
    const settled = impliers.length ? withImplied(chosen, declared) : undefined;
    return settled?.implied.has(name) ? [undefined] : chooser(name, settled?.rules ?? chosen);
  }

  const found = new Map<string, RuleSet>();
  function keep(chosen: RuleSet): void {
    const { rules, clash } = declared.length ? settleRules(chosen, declared) : { rules: chosen, clash: undefined };
    if (!clash) found.set(ruleSetKey(rules), rules);
  }
  function expand(index: number, chosen: RuleSet): void {
    const name = names[index];
    if (name === undefined) return keep(chosen);
    for (const value of choicesFor(name, chosen)) {
      if (found.size <= LIMITS.combinations)
        expand(index + 1, value === undefined ? chosen : [...chosen, { name, value }]);
    }
  }
  expand(0, []);
  if (found.size <= LIMITS.combinations) return { ruleSets: [...found.values()], isSubset: false };

  found.clear();
  for (const [count, pack] of packed(neededRuleSets(layers, declared, pinned)).entries()) {
    const chosen: Rule[] = [];
    for (const name of names) {
      const own = valueOfRule(pack, name);
      const fits = (value: string | undefined): boolean =>
        value === undefined ||
        !impliers.includes(name) ||
        !withImplied([...pack, ...chosen, { name, value }], declared).clash;
      const choices = own === undefined ? choicesFor(name, chosen) : [own];
      const value = [...choices.slice(count % choices.length), ...choices].find(fits);
      if (value !== undefined) chosen.push({ name, value });
    }
    keep(chosen);
  }
  return { ruleSets: [...found.values()], isSubset: true };
}
