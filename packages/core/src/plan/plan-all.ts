import { getOrAdd, manageable, type Problem } from '@overmodel/text';
import { pathKey } from '../machine/paths';
import type { GitViews } from '../observe/git-view';
import type { Situation } from '../observe/on-disk';
import { OwnedMap } from '../record/owned';
import type { Rendering } from '../wanted/wanted';
import { acceptedPaths } from './accept';
import { claimsOf, makersOf, ownedAt } from './claims';
import { withFileSteps } from './part-steps';
import { makePlan, type Choices, type Plan } from './plan';
import { isWritten } from './step';

function namedPaths({ wanted, record }: Situation): (readonly [path: string, shown: string])[] {
  const { output, targets, failed } = wanted;
  const { prefix = '' } = output.app;
  return [
    ...[...record.known].map(([{ path }, { local }]) => [prefix + path, prefix + (local?.shown ?? path)] as const),
    ...failed.map((path) => [prefix + path, ''] as const),
    ...targets.map(({ path, shown }) => [prefix + path, shown] as const),
  ];
}

/** A plan for each output. No file is in two of them, and what one makes is no other's orphan. */
export function planAll(situations: readonly Situation[], choices: Choices): { plans: Plan[]; problems: Problem[] } {
  const problems: Problem[] = [];
  const [first, second] = situations;
  const accepted =
    first && choices.accept?.length
      ? [...acceptedPaths(first.wanted.output.app, choices.accept, new Map(situations.flatMap(namedPaths)), problems)]
      : [];
  const isTaken = second ? makersOf(situations.flatMap(claimsOf), problems) : undefined;
  const orphans = new OwnedMap<Plan>();
  const plans = situations.map(({ wanted, record, disk }) => {
    const { prefix = '' } = wanted.output.app;
    const accept = accepted.flatMap((path) => (path.startsWith(prefix) ? path.slice(prefix.length) : []));
    const plan = makePlan(wanted, record, disk, { ...choices, accept }, isTaken);
    // Siblings share the orphans of a combination that their matrix no longer has, and the first takes them.
    const steps = plan.steps.filter(
      ({ action, location, owned }) =>
        (action !== 'remove' && action !== 'orphan') ||
        getOrAdd(orphans, ownedAt(location, owned), () => plan) === plan,
    );
    return { ...plan, steps };
  });
  return {
    plans: withFileSteps(plans, problems),
    problems: manageable([...problems, ...plans.flatMap((plan) => plan.problems)]),
  };
}

/** A plan, with what it was made from. */
export interface PlannedOutput {
  readonly plan: Plan;
  readonly rendering: Rendering;
  readonly git: () => GitViews;
}

/** Gives a test of whether any of these plans writes the file at a location. One with parts is written by only one of those that share it. */
export function writtenTest(outputs: readonly PlannedOutput[]): (at: { readonly location: string }) => boolean {
  const steps = outputs.flatMap(({ plan }) => plan.steps.filter(isWritten));
  const written = new Set(steps.map(({ location }) => pathKey(location)));
  return ({ location }) => written.has(pathKey(location));
}
