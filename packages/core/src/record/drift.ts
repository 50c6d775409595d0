import { ownedKey, type Owned } from './owned';
import type { TargetRecord } from './record';

/**
 * Who made a file's content:
 * - `ours`: overmodel wrote it, or would have.
 * - `earlier`: overmodel wrote it, but has written something else since. Someone has put it back.
 * - `superseded`: an apply was killed as it was about to replace it. It is recorded, or backed up.
 * - `drift`: someone changed it since overmodel wrote it.
 * - `unrecorded`: nothing says that overmodel ever wrote the file.
 */
export type Verdict = 'ours' | 'earlier' | 'superseded' | 'drift' | 'unrecorded';

/** Signs of what overmodel wrote to a target, beside the record. */
export interface Baseline {
  /** The hashes of what the target renders as today. After a clean git merge, it matches one of these and no recorded one. */
  readonly rendered?: readonly string[];
  /** Git made the content by merging recorded outputs. */
  readonly merged?: boolean;
  /** The hash of the copy that overmodel 1.0.24 kept. It stands for the record until that knows the target. */
  readonly legacy?: string;
}

/** The one judge of drift, for every command. */
export function judgeDrift(
  record: TargetRecord,
  owned: Owned,
  hash: string,
  { rendered = [], merged, legacy }: Baseline = {},
): Verdict {
  if (record.state.journal?.replacing.some((entry) => entry.hash === hash && entry.path === ownedKey(owned)))
    return 'superseded';
  const known = record.known.get(owned);
  if (!known && legacy === undefined) return 'unrecorded';
  if (!known) return legacy === hash ? 'ours' : 'drift';
  const [latest, ...earlier] = known.local?.outputs ?? [];
  if (merged || rendered.includes(hash) || [latest, ...known.committed].some((entry) => entry?.hash === hash))
    return 'ours';
  return earlier.some((entry) => entry.hash === hash) ? 'earlier' : 'drift';
}

/** Whether replacing the content would lose something. */
export const isEdited = (verdict: Verdict): boolean => verdict === 'drift' || verdict === 'unrecorded';
