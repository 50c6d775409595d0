import { groupsOf, type NonEmpty, type Problem } from '@overmodel/text';
import type { Due } from '../machine/journal';
import { thisMachine } from '../machine/this-machine';
import type { Plan } from '../plan/plan';
import { fileOf, machineOf, statePath } from '../project/app';
import { changesIn } from './dir-changes';
import type { FileChange } from './file-change';
import type { Decided } from './record-after';
import { transact } from './transaction';

export interface CarriedOut {
  /** By the real path of each target dir, the folder that holds this run's backups, if it made any. */
  readonly backupDirs: ReadonlyMap<string, string | undefined>;
  readonly problems: readonly Problem[];
}

/** Writes plans and their records, all or none. `dueFor` gives the targets whose `after` becomes due. The caller holds the locks. */
export function carryOut(decided: NonEmpty<Decided>, dueFor: (plan: Plan) => readonly Due[]): CarriedOut {
  const dirs = groupsOf(decided, ({ plan }) => plan.root).map((group) =>
    changesIn(
      group,
      group.flatMap(({ plan }) => dueFor(plan)),
    ),
  );
  const targets = dirs.flatMap((dir) => dir.targets);
  const problems = transact(machineOf(decided[0].plan.output.app), {
    dirs,
    adjustments: decided.flatMap(({ plan }) =>
      plan.adjustments.map((one) => [one, fileOf(plan.output.app, one.shown)] as const),
    ),
    // A pruned file goes after it is noted that its `after` is due, and before the record forgets it.
    // The record has the new hashes before any target has its new content.
    changes: [
      ...dirs.flatMap((dir) => dir.due),
      ...targets.filter(({ bytes }) => !bytes),
      ...dirs.flatMap((dir) => dir.local),
      ...targets.filter(({ bytes }) => bytes),
      ...dirs.flatMap((dir) => dir.committed),
    ],
    tidying: dirs.flatMap((dir) => dir.tidying),
  });
  return {
    backupDirs: new Map(dirs.map(({ state, backupDir }) => [state.root, backupDir && statePath(state.app, backupDir)])),
    problems,
  };
}

/** Records a plan that writes no target, together with the templates that make it true. The caller holds the lock. */
export function recordWith(decided: Decided, templates: readonly FileChange[]): Problem[] {
  const dir = changesIn([decided], []);
  const changes = [...templates, ...dir.local, ...dir.committed];
  return transact(thisMachine, { dirs: [{ ...dir, together: changes }], changes });
}
