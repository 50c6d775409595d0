// Names some rule combinations by the fewest rules that tell them from the others.
import { describeRules, ruleSetKey, unorderedKey, valueOfRule, type RuleSet } from '@overmodel/model';
import { getOrAdd, once, someOf } from '@overmodel/text';

/** For each rule that matters, the values that it may have. The empty text is for one that is not given. */
type Description = ReadonlyMap<string, readonly string[]>;

const MOST_NAMES = 6;

function labelFor(description: Description): string {
  const parts = [...description].map(([name, values]) => {
    if (values.join() === '') return `no ${name}`;
    const shown = values.map((value) => value || '(none)');
    return `${name}=${someOf(shown, 8, '|')}`;
  });
  return parts.join(', ') || 'all';
}

/** Descriptions that differ in one rule's values become one. */
function joined(descriptions: readonly Description[], names: readonly string[]): readonly Description[] {
  return names.reduceRight((all, name) => {
    const groups = new Map<string, Description>();
    for (const one of all) {
      const key = JSON.stringify([...one].map(([other, values]) => (other === name ? other : [other, values])));
      const [earlier, own] = [groups.get(key)?.get(name), one.get(name)];
      groups.set(key, earlier && own ? new Map(one).set(name, [...earlier, ...own]) : one);
    }
    return [...groups.values()];
  }, descriptions);
}

function subsetsToTry(names: readonly string[]): (readonly string[])[] {
  if (names.length > MOST_NAMES) return [[], ...names.map((name) => [name]), names];
  return names.reduce<string[][]>((sets, name) => [...sets, ...sets.map((set) => [...set, name])], [[]]);
}

/** Gives a function that names any of these combinations. Each of its labels stands for some of them. */
export function setNamer(all: readonly RuleSet[]): (some: readonly RuleSet[]) => string[] {
  const names = [...new Set(all.flat().map(({ name }) => name))];
  const subsets = subsetsToTry(names);
  const restricted = (rules: RuleSet, own: readonly string[]): RuleSet =>
    own.map((name) => ({ name, value: valueOfRule(rules, name) ?? '' }));
  const indexes = subsets
    .toSorted((a, b) => a.length - b.length)
    .map((own) => {
      const matching = once(() => {
        const byValues = new Map<string, string[]>();
        for (const rules of all)
          getOrAdd(byValues, ruleSetKey(restricted(rules, own)), () => []).push(unorderedKey(rules));
        return byValues;
      });
      return { own, alike: (rules: RuleSet) => matching().get(ruleSetKey(restricted(rules, own))) ?? [] };
    });
  return (some) => {
    if (all.length < 2) return some.map(describeRules);
    const wanted = new Set(some.map(unorderedKey));
    const left = new Set(wanted);
    const descriptions = some.flatMap((rules) => {
      if (!left.has(unorderedKey(rules))) return [];
      const fitting = indexes.filter(({ alike }) => alike(rules).every((key) => wanted.has(key)));
      const [best] = fitting.sort((a, b) => b.alike(rules).length - a.alike(rules).length);
      for (const key of best?.alike(rules) ?? []) left.delete(key);
      const own = best?.own ?? names;
      return new Map(restricted(rules, own).map(({ name, value }) => [name, [value]]));
    });
    return joined(descriptions, names).map(labelFor);
  };
}
