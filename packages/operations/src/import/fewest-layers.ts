import { hasAllRules, haveSameRules, type RuleSet } from '@overmodel/model';

export interface Assignment {
  readonly rules: RuleSet;
  /** The copy whose value it takes. */
  readonly copy: number;
}

const subsetsOf = (rules: RuleSet): RuleSet[] =>
  rules.reduce<RuleSet[]>((all, rule) => [...all, ...all.map((subset) => [...subset, rule])], [[]]);

/** The layers that give each copy its value, as few as a greedy search finds. A copy without a value takes any. With `everywhere`, one has no rules. */
export function fewestLayers(
  ruleSets: readonly RuleSet[],
  values: readonly (string | undefined)[],
  everywhere: boolean,
): Assignment[] {
  const needed = ruleSets.map((rules, copy) => ({ rules, copy })).filter(({ copy }) => values[copy] !== undefined);
  /** Two strongest layers that disagree are wrong either way. */
  function wrongUnder(assignments: readonly Assignment[]): Assignment[] {
    return needed.filter(({ rules, copy }) => {
      const selected = assignments.filter((one) => hasAllRules(rules, one.rules));
      const most = Math.max(...selected.map((one) => one.rules.length));
      return !selected.length || selected.some((one) => one.rules.length === most && values[one.copy] !== values[copy]);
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
          .filter(({ length }) => length || !rules.length)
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
    .filter(({ copy }) => !everywhere || values[copy] === 'false')
    .map(({ copy }) => complete([{ rules: [], copy }]));
  if (!everywhere) options.unshift(complete([]));
  return options.reduce((best, option) => (option.length < best.length ? option : best));
}
