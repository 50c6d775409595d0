import { getOrAdd, LIMITS } from '@overmodel/text';
import { rulesInForce, type Layer, type RuleDeclaration } from './layer';
import { lineageOf } from './precedence';
import { givesRule, joinRules, ruleSetKey, valueOfRule, type Rule, type RuleSet } from './rule-set';
import { inDeclaredOrder, knownRules } from './rules';

export interface Combinations {
  readonly ruleSets: readonly RuleSet[];
  /** There are more than the limit, and these are only enough for every layer to appear. */
  readonly isSubset: boolean;
}

/** The rules of each layer and each declared value, with the pins and with what their `when` asks for. */
function neededRuleSets(layers: readonly Layer[], declared: readonly RuleDeclaration[], pinned: RuleSet): RuleSet[] {
  function withConditions(rules: RuleSet): RuleSet | undefined {
    let all = joinRules(pinned, rules);
    for (const { name } of rules) {
      for (const [other, [value = '']] of declared.find((rule) => rule.name === name)?.when ?? [])
        if (all && !givesRule(all, other)) all = [...all, { name: other, value }];
    }
    return all;
  }
  const ofValues = declared.flatMap(({ name, values = [] }) => values.map((value) => [{ name, value }]));
  return [...layers.map(({ rules }) => rules), ...ofValues].map(withConditions).filter((rules) => rules !== undefined);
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

/**
 * Every set of rules that a run could be given. A top-level name takes each of its values; a nested name, and a
 * declared one that is optional, is also left unset.
 */
export function combinationsOf(
  layers: readonly Layer[],
  declared: readonly RuleDeclaration[],
  pinned: RuleSet,
): Combinations {
  const known = knownRules(layers, declared);
  const depths = new Map([...known.keys(), ...pinned.map(({ name }) => name)].map((name) => [name, 0]));
  const paths = new Map<string, Map<string, RuleSet>>();
  for (const { rules } of layers) {
    for (const [depth, { name, value }] of rules.entries()) {
      if (!value) continue;
      depths.set(name, Math.max(depths.get(name) ?? 0, depth));
      const path = rules.slice(0, depth + 1);
      paths.set(name, (paths.get(name) ?? new Map<string, RuleSet>()).set(ruleSetKey(path), path));
    }
  }
  // A name is decided after all those that it can be nested in.
  const names = [...depths].sort(([, a], [, b]) => a - b).map(([name]) => name);

  function choicesFor(name: string, chosen: RuleSet): (string | undefined)[] {
    if (givesRule(pinned, name)) return [valueOfRule(pinned, name)];
    const holds = (rule: Rule): boolean =>
      chosen.some((one) => one.name === rule.name && lineageOf(one, declared).includes(rule.value));
    const all = [...(paths.get(name)?.values() ?? [])];
    const reachable = all.filter((path) => path.slice(0, -1).every(holds)).flatMap((path) => path.at(-1)?.value ?? []);
    const declaration = declared.find((rule) => rule.name === name);
    if (!declaration)
      return [...(all.some((path) => path.length === 1) && !declared.length ? [] : [undefined]), ...new Set(reachable)];
    const values = new Set(declaration.values ?? [...reachable, ...(declaration.inherits?.keys() ?? [])]);
    if (declaration.default !== undefined) return [...values.add(declaration.default)];
    return declaration.required && values.size ? [...values] : [undefined, ...values];
  }

  const found = new Map<string, RuleSet>();
  function expand(index: number, chosen: RuleSet): void {
    const name = names[index];
    if (name === undefined) {
      const rules = inDeclaredOrder(rulesInForce(chosen, declared), declared);
      return void found.set(ruleSetKey(rules), rules);
    }
    for (const value of choicesFor(name, chosen)) {
      if (found.size <= LIMITS.combinations)
        expand(index + 1, value === undefined ? chosen : [...chosen, { name, value }]);
    }
  }
  expand(0, []);
  if (found.size <= LIMITS.combinations) return { ruleSets: [...found.values()], isSubset: false };

  const ruleSets = packed(neededRuleSets(layers, declared, pinned)).map((pack, count) => {
    const chosen: Rule[] = [];
    for (const name of names) {
      const own = valueOfRule(pack, name);
      const choices = own === undefined ? choicesFor(name, chosen) : [own];
      const value = choices[count % choices.length];
      if (value !== undefined) chosen.push({ name, value });
    }
    return inDeclaredOrder(rulesInForce(chosen, declared), declared);
  });
  return { ruleSets: [...new Map(ruleSets.map((rules) => [ruleSetKey(rules), rules])).values()], isSubset: true };
}
