import { error, failure, LIMITS, PAST, success, type Result } from '@overmodel/text';
import { describeRules, rulesInForce, type Layer, type Rule, type RuleDeclaration } from './layer';
import { lineageOf } from './precedence';
import { inDeclaredOrder, knownRules } from './rules';

/**
 * Every set of rules that a run could be given. A top-level name takes each of its values; a nested name, and a
 * declared one that is optional, is also left unset.
 */
export function combinationsOf(
  layers: readonly Layer[],
  declared: readonly RuleDeclaration[],
  pinned: readonly Rule[],
): Result<Rule[][]> {
  const known = knownRules(layers, declared);
  const depths = new Map([...known.keys(), ...pinned.map(({ name }) => name)].map((name) => [name, 0]));
  const paths = new Map<string, Map<string, readonly Rule[]>>();
  for (const { rules } of layers) {
    for (const [depth, { name, value }] of rules.entries()) {
      if (!value) continue;
      depths.set(name, Math.max(depths.get(name) ?? 0, depth));
      const path = rules.slice(0, depth + 1);
      paths.set(name, (paths.get(name) ?? new Map<string, readonly Rule[]>()).set(JSON.stringify(path), path));
    }
  }
  // A name is decided after all those that it can be nested in.
  const names = [...depths].sort(([, a], [, b]) => a - b).map(([name]) => name);

  function choicesFor(name: string, chosen: readonly Rule[]): (string | undefined)[] {
    const pin = pinned.find((rule) => rule.name === name);
    if (pin) return [pin.value];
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

  const found = new Map<string, Rule[]>();
  function expand(index: number, chosen: readonly Rule[]): void {
    const name = names[index];
    if (name === undefined) {
      const rules = inDeclaredOrder(rulesInForce(chosen, declared), declared);
      return void found.set(describeRules(rules), rules);
    }
    for (const value of choicesFor(name, chosen)) {
      if (found.size <= LIMITS.combinations)
        expand(index + 1, value === undefined ? chosen : [...chosen, { name, value }]);
    }
  }
  expand(0, []);
  if (found.size <= LIMITS.combinations) return success([...found.values()]);
  return failure(error('limit', `The rules are ${PAST.combinations}`, { hint: 'Pin some with --rule name=value.' }));
}
