import { getOrAdd, groupsOf } from '@overmodel/text';
import { lineageOf, splitRules, type Declared } from './declaration';
import { withImplied } from './implied';
import { SPRING_RULE, type Layer } from './layer';
import { givesRule, type Rule, type RuleSet } from './rule-set';

interface Standing {
  /** Rises with the strength of its rule, and then of its value among several. */
  readonly position: number;
  /** How many steps of `inherits` lead to it. */
  readonly generation: number;
}

/** Each value that holds, by the name of its rule. */
type Standings = ReadonlyMap<string, ReadonlyMap<string, Standing>>;

function standingsOf(rules: RuleSet, declared: Declared): Standings {
  const standings = new Map<string, Map<string, Standing>>();
  for (const [position, rule] of splitRules(rules, declared).entries()) {
    const own = getOrAdd(standings, rule.name, () => new Map());
    for (const [generation, value] of lineageOf(rule, declared).entries())
      if (!generation || !own.has(value)) own.set(value, { position, generation });
  }
  return standings;
}

const isSpringDefault = ({ name, value }: Rule): boolean => name === SPRING_RULE && value === 'default';

function holds(rule: Rule, { isSpring }: Layer, standings: Standings): boolean {
  return standings.get(rule.name)?.has(rule.value) ?? (isSpring === true && isSpringDefault(rule));
}

function counts(layer: Layer, standings: Standings): boolean {
  for (const rule of layer.rules) if (!holds(rule, layer, standings)) return false;
  const { unless = [], needs = [] } = layer;
  const isOff = unless.some((rule) => (rule.value ? holds(rule, layer, standings) : standings.has(rule.name)));
  return !isOff && needs.every((name) => standings.has(name));
}

/** Every layer of a value beats every layer of the one it inherits, so those move down just far enough. */
function withHeirsAbove(layers: Layer[], name: string, lineage: readonly string[]): Layer[] {
  const ageOf = (layer: Layer): number =>
    Math.max(-1, ...layer.rules.filter((rule) => rule.name === name).map(({ value }) => lineage.indexOf(value)));
  let ordered = layers;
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
  return ordered;
}

/** The layers that the rules select, weakest first. `layers` come in the order of model dirs and paths. */
export function selectLayers(layers: readonly Layer[], rules: RuleSet, declared: Declared): Layer[] {
  const standings = standingsOf(rules, declared);
  // A document that a rule switches off has asked for that rule too.
  const depthOf = ({ rules: own, unless, rankedBy }: Layer): number =>
    rankedBy?.length ?? own.length + (unless?.length ? 1 : 0);
  const positions = (layer: Layer): number[] =>
    (layer.rankedBy ?? layer.rules)
      .map(({ name, value }) => standings.get(name)?.get(value)?.position ?? -1)
      .sort((a, b) => b - a);

  function compare(a: Layer, b: Layer): number {
    const coarse = (a.entry?.rank ?? 0) - (b.entry?.rank ?? 0) || depthOf(a) - depthOf(b);
    if (coarse || !depthOf(a)) return coarse;
    const [own, theirs] = [positions(a), positions(b)];
    const at = [...own.keys(), own.length].find((index) => own[index] !== theirs[index]) ?? 0;
    return (own[at] ?? -2) - (theirs[at] ?? -2);
  }

  const selected = layers.filter((layer) => counts(layer, standings)).sort(compare);
  if (!declared.some(({ inherits }) => inherits)) return selected;
  const lineages = splitRules(rules, declared).map((rule) => [rule.name, lineageOf(rule, declared)] as const);
  // Under `precedence: entries`, no layer leaves its entry.
  return groupsOf(selected, ({ entry }) => String(entry?.rank)).flatMap((own) =>
    lineages.reduce<Layer[]>((ordered, [name, lineage]) => withHeirsAbove(ordered, name, lineage), [...own]),
  );
}

/** Whether some run with these rules, and perhaps more, has the layer. */
export function mayBeSelected(layer: Layer, pinned: RuleSet, declared: Declared): boolean {
  const given = withImplied(pinned, declared).rules;
  const { rules, clash } = withImplied(
    [...given, ...layer.rules.filter(({ name }) => !givesRule(given, name))],
    declared,
  );
  return !clash && counts({ ...layer, needs: undefined }, standingsOf(rules, declared));
}

/** Those whose rules all hold, themselves or through `inherits`. One that names an inherited value yields to one that names a nearer value. */
export function nearestHolding<Item extends { readonly rules: RuleSet }>(
  items: readonly Item[],
  rules: RuleSet,
  declared: Declared,
): Item[] {
  const standings = standingsOf(rules, declared);
  const generation = ({ name, value }: Rule): number => standings.get(name)?.get(value)?.generation ?? -1;
  let holding = items.filter((item) => item.rules.every((rule) => generation(rule) >= 0));
  for (const name of standings.keys()) {
    const ages = (item: Item): number[] => item.rules.filter((rule) => rule.name === name).map(generation);
    const nearest = Math.min(...holding.flatMap(ages));
    holding = holding.filter((item) => ages(item).every((age) => age === nearest));
  }
  return holding;
}
