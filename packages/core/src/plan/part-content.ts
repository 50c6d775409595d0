import type { Existing } from '../machine/access';
import type { Located } from '../observe/on-disk';
import { BLOCK, partNameOf } from '../record/owned';
import type { TargetRecord } from '../record/record';

/** A key that was written and has been deleted since is an edit. No output has this content. */
export const DELETED: Existing = { bytes: Buffer.from('\0') };

/** What the drift of a part is judged by. A block without its markers is like a file that is missing. */
export function contentOf(path: string, { existing, around }: Located, record: TargetRecord): Existing | undefined {
  return existing ?? (around && record.known.has(path) && partNameOf(path)?.own !== BLOCK ? DELETED : undefined);
}
