// Which layers hold the values that some copies have for one variable.
import { hasAllRules, haveSameRules, nearestHolding, ruleSetKey, type Declared, type RuleSet } from '@overmodel/model';
import { groupsOf } from '@overmodel/text';

export interface Assignment {
  readonly rules: RuleSet;
  /** The copy whose value it takes. If that has none, the layer takes the value away. */
  readonly copy: number;
}

export interface Placing {
  readonly declared: Declared;
  /** A stronger layer may take the value away again, for a copy that lacks it. */
  readonly mayUnset?: boolean;
  /** The copy whose value holds wherever nothing else is said. */
  readonly usual?: number;
  /** Who can read a layer. A copy's value lies only in one with the readers of the copy's own rules. */
  readonly circleOf?: (rules: RuleSet) => string;
}

const subsetsOf = (rules: RuleSet): RuleSet[] =>
  rules.reduce<RuleSet[]>((all, rule) => [...all, ...all.map((subset) => [...subset, rule])], [[]]);

/** The layers that several copies could share, weakest first. */
function sharedLayers(ruleSets: readonly RuleSet[]): RuleSet[] {
  const names = [...new Set(ruleSets.flat().map(({ name }) => name))];
  const strength = (rules: RuleSet): number => rules.reduce((sum, { name }) => sum + 2 ** names.indexOf(name), 0);
  return groupsOf(ruleSets.flatMap(subsetsOf), ruleSetKey)
    .filter(({ length }) => length > 1)
    .map(([rules]) => rules)
    .sort((a, b) => a.length - b.length || strength(a) - strength(b));
}

/**
 * A value goes into a weaker layer only if most of the copies below it, and at least two, have it. So a region that is
 * added later does not get one region's value. Every other value goes into the layer of its copy's own rules.
 */
export function placeValues(
  ruleSets: readonly RuleSet[],
  values: readonly (string | undefined)[],
  { declared, mayUnset = false, usual, circleOf = (): string => '' }: Placing,
): Assignment[] {
  const copies = ruleSets.map((rules, copy) => ({ rules, copy }));
  const sorts = copies.map(({ rules, copy }) =>
    values[copy] === undefined ? '' : JSON.stringify([circleOf(rules), values[copy]]),
  );
  /** Two strongest layers that disagree are wrong either way. */
  function isWrong(assignments: readonly Assignment[], { rules, copy }: Assignment): boolean {
    const selected = nearestHolding(assignments, rules, declared);
    const most = Math.max(...selected.map((one) => one.rules.length));
    if (!selected.length) return values[copy] !== undefined;
    return selected.some((one) => one.rules.length === most && sorts[one.copy] !== sorts[copy]);
  }
  const withOne = (all: readonly Assignment[], one: Assignment): Assignment[] => [
    ...all.filter(({ rules }) => !haveSameRules(rules, one.rules)),
    one,
  ];

  let chosen: Assignment[] = usual === undefined ? [] : [{ rules: [], copy: usual }];
  for (const rules of sharedLayers(ruleSets).filter(({ length }) => length > 0 || usual === undefined)) {
    const below = copies.filter((one) => hasAllRules(one.rules, rules));
    const [most] = groupsOf(below, ({ copy }) => sorts[copy] ?? '').sort((a, b) => b.length - a.length);
    if (!most || most.length < 2 || most.length * 2 <= below.length) continue;
    if (!mayUnset && below.some(({ copy }) => values[copy] === undefined)) continue;
    const [{ copy, rules: own }] = most;
    if (values[copy] !== undefined && circleOf(rules) !== circleOf(own)) continue;
    const option = withOne(chosen, { rules, copy });
    const wrongWith = (some: readonly Assignment[]): number => below.filter((one) => isWrong(some, one)).length;
    if (wrongWith(option) < wrongWith(chosen)) chosen = option;
  }
  // One copy's layer may reach another, through `inherits` or by having fewer rules.
  for (let rounds = 0, wrong; rounds < copies.length && (wrong = copies.find((one) => isWrong(chosen, one))); rounds++)
    chosen = withOne(chosen, wrong);
  return chosen;
}
