import { error, getOrAdd, manageable, type Problem } from '@overmodel/text';
import type { Wanted } from '../output/wanted';
import { pathKey } from '../paths/paths';
import type { Output } from '../project/app';
import type { TargetRecord } from '../record/record';
import type { Target } from '../templates/target';
import { nameOfOutput } from '../workspace/outputs';
import { acceptedPaths } from './accept';
import type { OnDisk } from './on-disk';
import { makePlan, type Choices, type Plan } from './plan';

/** One output, with what was written for it and what is there. */
export interface Situation {
  readonly wanted: Wanted;
  readonly record: TargetRecord;
  readonly disk: OnDisk;
}

export function twoOutputs({ shown, template }: Target, one: Output, other: Output): Problem {
  const hint = "Give each its own targetDir, or put a tag such as {{@rules.environment}} in the template's name.";
  return error('duplicate-target', `${shown} is made both by ${nameOfOutput(other)} and by ${nameOfOutput(one)}`, {
    file: template.file,
    hint,
  });
}

function namedPaths({
  wanted: { output, targets, failed },
  record,
}: Situation): (readonly [path: string, shown: string])[] {
  const { prefix = '' } = output.app;
  return [
    ...[...record.known].map(([path, { local }]) => [prefix + path, prefix + (local?.shown ?? path)] as const),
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
  const makers = new Map<string, Output>();
  for (const {
    wanted: { output, targets },
    disk,
  } of second ? situations : []) {
    for (const target of targets) {
      const found = disk.files.get(target.path);
      const other = found?.ok ? getOrAdd(makers, pathKey(found.value.location), () => output) : output;
      if (other !== output) problems.push(twoOutputs(target, output, other));
    }
  }
  const orphans = new Map<string, Plan>();
  const plans = situations.map(({ wanted, record, disk }) => {
    const { prefix = '' } = wanted.output.app;
    const accept = accepted.flatMap((path) => (path.startsWith(prefix) ? path.slice(prefix.length) : []));
    const plan = makePlan(wanted, record, disk, { ...choices, accept }, (location) => makers.has(pathKey(location)));
    // Siblings share the orphans of a combination that their matrix no longer has, and the first takes them.
    const steps = plan.steps.filter(
      ({ action, location }) =>
        (action !== 'remove' && action !== 'orphan') || getOrAdd(orphans, location, () => plan) === plan,
    );
    return { ...plan, steps };
  });
  return { plans, problems: manageable([...problems, ...plans.flatMap((plan) => plan.problems)]) };
}
