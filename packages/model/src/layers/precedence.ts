import type { Layer, RuleDeclaration } from './layer';
import type { Rule, RuleSet } from './rule-set';

/** A rule's value, then the value that it inherits, and so on. */
export function lineageOf({ name, value }: Rule, declared: readonly RuleDeclaration[]): string[] {
  const inherits = declared.find((rule) => rule.name === name)?.inherits;
  const lineage = [value];
  for (let next = inherits?.get(value); next && !lineage.includes(next); next = inherits?.get(next)) lineage.push(next);
  return lineage;
}

/** The layers that the rules select, weakest first. `layers` come in the order of model dirs and paths. */
export function selectLayers(layers: readonly Layer[], rules: RuleSet, declared: readonly RuleDeclaration[]): Layer[] {
  const chosen = new Map(rules.map((rule, position) => [rule.name, { position, lineage: lineageOf(rule, declared) }]));
  const generation = ({ name, value }: Rule): number => chosen.get(name)?.lineage.indexOf(value) ?? -1;
  const positions = (layer: Layer): number[] =>
    layer.rules.map(({ name }) => chosen.get(name)?.position ?? 0).sort((a, b) => b - a);

  function compare(a: Layer, b: Layer): number {
    if (a.rules.length !== b.rules.length || !a.rules.length) return a.rules.length - b.rules.length;
    const theirs = positions(b);
    return positions(a).reduce((order, position, index) => order || position - (theirs[index] ?? 0), 0);
  }

  let ordered = layers.filter((layer) => layer.rules.every((rule) => generation(rule) >= 0)).sort(compare);
  // Every layer of a value beats every layer of the one it inherits, so those move down just far enough.
  for (const [name, { lineage }] of chosen) {
    const ageOf = (layer: Layer): number =>
      Math.max(-1, ...layer.rules.filter((rule) => rule.name === name).map(generation));
    for (let age = 0; age < lineage.length - 1; age++) {
      const first = ordered.findIndex((layer) => ageOf(layer) === age);
      if (first < 0) continue;
      const later = ordered.slice(first);
      ordered = [
        ...ordered.slice(0, first),
        ...later.filter((layer) => ageOf(layer) > age),
        ...later.filter((layer) => ageOf(layer) <= age),
      ];
    }
  }
  return ordered;
}

/** Those whose rules all hold, themselves or through `inherits`. One that names an inherited value yields to one that names a nearer value. */
export function nearestHolding<Item extends { readonly rules: RuleSet }>(
  items: readonly Item[],
  rules: RuleSet,
  declared: readonly RuleDeclaration[],
): Item[] {
  const lineages = new Map(rules.map((rule) => [rule.name, lineageOf(rule, declared)]));
  const generation = ({ name, value }: Rule): number => lineages.get(name)?.indexOf(value) ?? -1;
  let holding = items.filter((item) => item.rules.every((rule) => generation(rule) >= 0));
  for (const name of lineages.keys()) {
    const ages = (item: Item): number[] => item.rules.filter((rule) => rule.name === name).map(generation);
    const nearest = Math.min(...holding.flatMap(ages));
    holding = holding.filter((item) => ages(item).every((age) => age === nearest));
  }
  return holding;
}
