import { haveSameRules, nearestHolding, type RuleDeclaration, type RuleSet } from '@overmodel/model';

export interface Assignment {
  readonly rules: RuleSet;
  /** The copy whose value it takes. */
  readonly copy: number;
}

const subsetsOf = (rules: RuleSet): RuleSet[] =>
  rules.reduce<RuleSet[]>((all, rule) => [...all, ...all.map((subset) => [...subset, rule])], [[]]);

export interface Placing {
  /** One layer has no rules. */
  readonly everywhere?: boolean;
  readonly declared?: readonly RuleDeclaration[];
  /** Who can read a layer. A copy's value lies only in one with the readers of the copy's own rules. */
  readonly circleOf?: (rules: RuleSet) => string;
}

/** The layers that give each copy its value, as few as a greedy search finds. A copy without a value takes any. */
export function fewestLayers(
  ruleSets: readonly RuleSet[],
  values: readonly (string | undefined)[],
  { everywhere = false, declared = [], circleOf = (): string => '' }: Placing,
): Assignment[] {
  const needed = ruleSets.map((rules, copy) => ({ rules, copy })).filter(({ copy }) => values[copy] !== undefined);
  const circles = ruleSets.map(circleOf);
  const mayHold = ({ rules, copy }: Assignment): boolean => circleOf(rules) === circles[copy];
  const differ = (one: number, other: number): boolean =>
    values[one] !== values[other] || circles[one] !== circles[other];
  /** Two strongest layers that disagree are wrong either way. */
  function wrongUnder(assignments: readonly Assignment[]): Assignment[] {
    return needed.filter(({ rules, copy }) => {
      const selected = nearestHolding(assignments, rules, declared);
      const most = Math.max(...selected.map((one) => one.rules.length));
      return !selected.length || selected.some((one) => one.rules.length === most && differ(one.copy, copy));
    });
  }
  const withOne = (all: readonly Assignment[], one: Assignment): Assignment[] => [
    ...all.filter(({ rules }) => !haveSameRules(rules, one.rules)),
    one,
  ];

  function complete(start: readonly Assignment[]): Assignment[] {
    let chosen = [...start];
    for (let rounds = 0, wrong; rounds < needed.length && (wrong = wrongUnder(chosen)).length; rounds++) {
      const options = wrong.flatMap(({ rules, copy }) =>
        subsetsOf(rules)
          .filter((subset) => (subset.length || !rules.length) && mayHold({ rules: subset, copy }))
          .map((subset) => withOne(chosen, { rules: subset, copy })),
      );
      const cost = (option: readonly Assignment[]): number =>
        wrongUnder(option).length + (option.at(-1)?.rules.length ?? 0) / 100;
      chosen = options.reduce((best, option) => (cost(option) < cost(best) ? option : best));
    }
    if (!wrongUnder(chosen).length) return chosen;
    return [...start, ...needed].reduce(withOne, []);
  }

  // A flag is off wherever nothing is said.
  const options = needed
    .filter(({ copy }) => (everywhere ? values[copy] === 'false' : mayHold({ rules: [], copy })))
    .map(({ copy }) => complete([{ rules: [], copy }]));
  if (!everywhere) options.unshift(complete([]));
  return options.reduce((best, option) => (option.length < best.length ? option : best));
}
