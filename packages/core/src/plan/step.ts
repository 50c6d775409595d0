import type { Access } from '../machine/access';
import type { Placed } from '../observe/git-view';
import type { LocatedOwned } from '../observe/locate';
import { withoutPrefix, type App } from '../project/app';
import { isPart, type Owned } from '../record/owned';
import type { Target, TargetName } from '../wanted/target';

/**
 * - `keep`: it exists and has `overwrite: false`.
 * - `orphan`: recorded, but no template makes it now. `remove` prunes one, and `forget` drops one that is gone.
 * - `other`: recorded by another output.
 */
export type Action = 'create' | 'update' | 'unchanged' | 'drift' | 'keep' | 'orphan' | 'remove' | 'forget' | 'other';

export interface Step extends TargetName, LocatedOwned {
  readonly owned: Owned;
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
  /** For a file of which only parts are owned: the steps of those parts, and the whole file once they are made. */
  readonly parts?: readonly Step[];
  readonly spliced?: Uint8Array;
  /** Changing its parts takes a comment away, so it is backed up. */
  readonly losesComment?: boolean;
  /** A block that takes the place of all that its file holds. */
  readonly replacesFile?: boolean;
  /** As in the record. */
  readonly made?: number;
  /** What `files.yaml` asks for. */
  readonly access?: Access;
}

export const isChanged = ({ action }: Step): boolean =>
  action === 'create' || action === 'update' || action === 'remove';

/** A part is written by the step of its file. */
export const isWritten = (step: Step): boolean => isChanged(step) && !isPart(step.owned);

/** What the file is to hold. Nothing if it is to go. */
export const bytesOf = ({ spliced, target }: Step): Uint8Array | undefined => spliced ?? target?.bytes;

export const isBackedUp = (step: Step): boolean =>
  isWritten(step) && (step.edited || step.reverted === true || step.losesComment === true);

/** What each template of one plan makes. One that owns several parts of its file comes once. */
export function placedIn(steps: readonly Step[]): Placed[] {
  const locations = new Map<Target, string>();
  for (const { target, location, parts } of steps)
    if (target && !parts) locations.set(target.partOf?.whole ?? target, location);
  return Array.from(locations, ([target, location]) => ({ target, location }));
}

/** The same for one file. Templates of several outputs may each own parts of it. */
export const targetsInFile = (step: Step): Target[] => placedIn(step.parts ?? [step]).map(({ target }) => target);

/** Whether a report may name the step's file just as it is called: there is no secret in its name. */
export const hasOpenName = (app: App, { shown, path }: Step): boolean => withoutPrefix(app, shown) === path;
