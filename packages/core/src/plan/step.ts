import type { Target, TargetName } from '../templates/target';
import type { Access, Located } from './on-disk';

/**
 * - `keep`: it exists and has `overwrite: false`.
 * - `orphan`: recorded, but no template makes it now. `remove` prunes one, and `forget` drops one that is gone.
 * - `other`: recorded by another output.
 */
export type Action = 'create' | 'update' | 'unchanged' | 'drift' | 'keep' | 'orphan' | 'remove' | 'forget' | 'other';

export interface Step extends TargetName, Located {
  readonly action: Action;
  /** None where no template makes the file. */
  readonly target: Target | undefined;
  /** The file holds something that overmodel did not write. */
  readonly edited: boolean;
  /** Someone put an earlier output back. It is backed up, as an edit is. */
  readonly reverted?: boolean;
  /** Its folder takes the place of a file that is pruned. */
  readonly followsRemoval?: boolean;
  /** The only sign of drift is a copy that overmodel 1.0.24 kept. */
  readonly legacy?: boolean;
  /** What `files.yaml` asks for. */
  readonly access?: Access;
}

export const isWritten = ({ action }: Step): boolean =>
  action === 'create' || action === 'update' || action === 'remove';

export const isBackedUp = (step: Step): boolean => isWritten(step) && (step.edited || step.reverted === true);
