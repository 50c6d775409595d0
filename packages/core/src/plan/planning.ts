import type { Node, Problem } from '@overmodel/text';
import type { OnDisk } from '../observe/on-disk';
import type { Output } from '../project/app';
import type { Owned } from '../record/owned';
import type { TargetRecord } from '../record/record';
import type { Target } from '../wanted/target';

/** The state of making one output's plan. */
export interface Planning {
  readonly output: Output;
  /** Whether another output of the run answers for this file. */
  isTaken(location: string, owned: Owned): boolean;
  /** Whether a template makes it, or would if it rendered. */
  isMade(owned: Owned): boolean;
  /** The keys that templates make in a file, with their values there and the fields that name their items. None unless some part names an item. */
  madeKeys(path: string): readonly (readonly [Owned, readonly Node[]])[];
  readonly record: TargetRecord;
  readonly disk: OnDisk;
  readonly prune: boolean;
  isAccepted(path: string): boolean;
  /** The targets planned so far, by the file that each is. */
  readonly byLocation: Map<string, Target>;
  readonly problems: Problem[];
}
