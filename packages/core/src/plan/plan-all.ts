import { error, getOrAdd, manageable, type Problem } from '@overmodel/text';
import { pathKey } from '../machine/paths';
import type { OnDisk } from '../observe/on-disk';
import type { Output } from '../project/app';
import { nameOfOutput } from '../project/outputs';
import { filePathOf, isPartPath } from '../record/owned';
import type { TargetRecord } from '../record/record';
import { inParts } from '../wanted/target';
import type { Wanted } from '../wanted/wanted';
import { acceptedPaths } from './accept';
import { withFileSteps } from './part-steps';
import { makePlan, type Choices, type Plan } from './plan';

/** One output, with what was written for it and what is there. */
export interface Situation {
  readonly wanted: Wanted;
  readonly record: TargetRecord;
  readonly disk: OnDisk;
}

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
    ...[...record.known].map(
      ([path, { local }]) => [prefix + filePathOf(path), prefix + (local?.shown ?? filePathOf(path))] as const,
    ),
    ...failed.map((path) => [prefix + path, ''] as const),
    ...targets.map(({ path, shown }) => [prefix + path, shown] as const),
  ];
}

const partIn = (path: string): string => path.slice(filePathOf(path).length);

/** Finds the files, and parts of files, that two outputs make. Gives a test of whether any makes one. */
function claimsOf(situations: readonly Situation[], problems: Problem[]): (location: string, path: string) => boolean {
  const claims = new Map<string, Map<string, Output>>();
  function makerOf(location: string, path: string): Output | undefined {
    const parts = claims.get(pathKey(location));
    return isPartPath(path) ? (parts?.get('') ?? parts?.get(partIn(path))) : parts?.values().next().value;
  }
  for (const { wanted, disk } of situations) {
    const { output, targets } = wanted;
    for (const target of inParts(targets)) {
      const found = disk.files.get(target.path);
      if (!found?.ok) continue;
      const other = makerOf(found.value.location, target.path) ?? output;
      if (other !== output) problems.push(twoOutputs(target.shown, target.template.file, output, other));
      getOrAdd(claims, pathKey(found.value.location), () => new Map()).set(partIn(target.path), output);
    }
  }
  return (location, path) => makerOf(location, path) !== undefined;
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
  const orphans = new Map<string, Plan>();
  const plans = situations.map(({ wanted, record, disk }) => {
    const { prefix = '' } = wanted.output.app;
    const accept = accepted.flatMap((path) => (path.startsWith(prefix) ? path.slice(prefix.length) : []));
    const plan = makePlan(wanted, record, disk, { ...choices, accept }, isTaken);
    // Siblings share the orphans of a combination that their matrix no longer has, and the first takes them.
    const steps = plan.steps.filter(
      ({ action, location, path }) =>
        (action !== 'remove' && action !== 'orphan') || getOrAdd(orphans, location + partIn(path), () => plan) === plan,
    );
    return { ...plan, steps };
  });
  return {
    plans: withFileSteps(plans, problems),
    problems: manageable([...problems, ...plans.flatMap((plan) => plan.problems)]),
  };
}
