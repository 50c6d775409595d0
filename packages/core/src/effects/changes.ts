import { rulesFrom, type RuleSet } from '@overmodel/model';
import { getOrAdd, groupsOf, type Problem } from '@overmodel/text';
import { setNamer } from '../project/name-sets';
import { type Difference, type TargetChange, type VariableChange } from '../wanted/difference';

/** Changes to targets that remove and add the same lines. */
export interface LikeChanges extends TargetChange {
  /** The other targets, after the one whose diff this is. */
  readonly also: readonly string[];
}

/** All that changes for just the same rule combinations. */
export interface Changes {
  /** Each stands for some of those combinations. */
  readonly labels: readonly string[];
  readonly variables: readonly VariableChange[];
  readonly targets: readonly LikeChanges[];
  readonly breaks: readonly Problem[];
}

/** One effect of a change, with all the rule combinations for which it is just that. */
export interface Effect extends Difference {
  readonly combinations: readonly (readonly string[])[];
  /** Errors that were not there before. */
  readonly breaks: readonly Problem[];
}

type Item =
  | { readonly kind: 'variable'; readonly variable: VariableChange }
  | { readonly kind: 'target'; readonly target: TargetChange }
  | { readonly kind: 'break'; readonly problem: Problem };

function keyOfItem(item: Item): string {
  if (item.kind !== 'target') return JSON.stringify(item);
  const { configDir, path, change, diff } = item.target;
  const lines = diff
    .split('\n')
    .slice(2)
    .filter((line) => /^[-+]/.test(line));
  return JSON.stringify([configDir, change, lines.length ? lines : path]);
}

/** The same effects, with each change once, and the most widespread first. */
export function changesOnce(effects: readonly Effect[], all: readonly RuleSet[]): Changes[] {
  const found = new Map<string, { readonly item: Item; readonly paths: Set<string>; readonly effects: Set<number> }>();
  for (const [index, { variables, targets, breaks }] of effects.entries()) {
    const items = [
      ...breaks.map((problem): Item => ({ kind: 'break', problem })),
      ...variables.map((variable): Item => ({ kind: 'variable', variable })),
      ...targets.map((target): Item => ({ kind: 'target', target })),
    ];
    for (const item of items) {
      const one = getOrAdd(found, keyOfItem(item), () => ({
        item,
        paths: new Set<string>(),
        effects: new Set<number>(),
      }));
      one.effects.add(index);
      if (item.kind === 'target') one.paths.add(item.target.path);
    }
  }
  const groups = groupsOf(found.values(), (one) => [...one.effects].join()).map((group) => {
    const combinations = [...group[0].effects].flatMap((index) => effects[index]?.combinations ?? []);
    const [variables, targets, breaks]: [VariableChange[], LikeChanges[], Problem[]] = [[], [], []];
    for (const { item, paths } of group) {
      if (item.kind === 'variable') variables.push(item.variable);
      else if (item.kind === 'break') breaks.push(item.problem);
      else targets.push({ ...item.target, also: [...paths].slice(1) });
    }
    return { combinations, variables, targets, breaks };
  });
  const nameOfSet = setNamer(all);
  return groups
    .sort((a, b) => b.combinations.length - a.combinations.length)
    .map(({ combinations, ...rest }) => ({ labels: nameOfSet(combinations.map(rulesFrom)), ...rest }));
}
