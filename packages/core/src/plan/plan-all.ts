import { error, getOrAdd, manageable, type Problem } from '@overmodel/text';
import { pathKey } from '../machine/paths';
import type { GitViews } from '../observe/git-view';
import type { Situation } from '../observe/on-disk';
import type { Output } from '../project/app';
import { nameOfOutput } from '../project/outputs';
import { isPart, OwnedMap, wholeFile, type Owned } from '../record/owned';
import { inParts } from '../wanted/target';
import type { Rendering } from '../wanted/wanted';
import { acceptedPaths } from './accept';
import { withFileSteps } from './part-steps';
import { makePlan, type Choices, type Plan } from './plan';

export function twoOutputs(shown: string, file: string, one: Output, other: Output): Problem {
  const hint = "Give each its own targetDir, or put a tag such as {{@rules.environment}} in the template's name.";
  return error('duplicate-target', `${shown} is made both by ${nameOfOutput(other)} and by ${nameOfOutput(one)}`, {
    file,
    hint,
  });
}

function namedPaths({ wanted, record }: Situation): (readonly [path: string, shown: string])[] {
  const { output, targets, failed } = wanted;
  const { prefix = '' } = output.app;
  return [
    ...[...record.known].map(([{ path }, { local }]) => [prefix + path, prefix + (local?.shown ?? path)] as const),
    ...failed.map((path) => [prefix + path, ''] as const),
    ...targets.map(({ path, shown }) => [prefix + path, shown] as const),
  ];
}

/** The same file or part, by its real path, which all outputs spell alike. */
const at = (location: string, owned: Owned): Owned => ({ ...owned, path: pathKey(location) });

/** Finds the files, and parts of files, that two outputs make. Gives a test of whether any makes one. */
function claimsOf(situations: readonly Situation[], problems: Problem[]): (location: string, owned: Owned) => boolean {
  const makers = new OwnedMap<Output>();
  const firstInFile = new Map<string, Output>();
  function makerOf(claim: Owned): Output | undefined {
    if (!isPart(claim)) return firstInFile.get(claim.path);
    return makers.get(wholeFile(claim.path)) ?? makers.get(claim);
  }
  for (const { wanted, disk } of situations) {
    const { output, targets } = wanted;
    for (const target of inParts(targets)) {
      const found = disk.files.get(target.owned);
      if (!found?.ok) continue;
      const claim = at(found.value.location, target.owned);
      const other = makerOf(claim) ?? output;
      if (other !== output) problems.push(twoOutputs(target.shown, target.template.file, output, other));
      makers.set(claim, output);
      if (!firstInFile.has(claim.path)) firstInFile.set(claim.path, output);
    }
  }
  return (location, owned) => makerOf(at(location, owned)) !== undefined;
}

/** A plan for each output. No file is in two of them, and what one makes is no other's orphan. */
export function planAll(situations: readonly Situation[], choices: Choices): { plans: Plan[]; problems: Problem[] } {
  const problems: Problem[] = [];
  const [first, second] = situations;
  const accepted =
    first && choices.accept?.length
      ? [...acceptedPaths(first.wanted.output.app, choices.accept, new Map(situations.flatMap(namedPaths)), problems)]
      : [];
  const isTaken = second ? claimsOf(situations, problems) : undefined;
  const orphans = new OwnedMap<Plan>();
  const plans = situations.map(({ wanted, record, disk }) => {
    const { prefix = '' } = wanted.output.app;
    const accept = accepted.flatMap((path) => (path.startsWith(prefix) ? path.slice(prefix.length) : []));
    const plan = makePlan(wanted, record, disk, { ...choices, accept }, isTaken);
    // Siblings share the orphans of a combination that their matrix no longer has, and the first takes them.
    const steps = plan.steps.filter(
      ({ action, location, owned }) =>
        (action !== 'remove' && action !== 'orphan') || getOrAdd(orphans, at(location, owned), () => plan) === plan,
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
