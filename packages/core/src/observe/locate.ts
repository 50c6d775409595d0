import { decode, failure, getOrAdd, placeOf, success, type Node, type Result } from '@overmodel/text';
import type { Existing } from '../machine/access';
import type { Located, Obstacle, Survey } from '../machine/machine';
import { formToJudge, type KeyValue } from '../record/key-value';
import { isPart, namesItem, type Owned, type ReadonlyOwnedMap } from '../record/owned';
import type { TargetRecord } from '../record/record';
import { partReader, type PartReader } from '../wanted/parts/read-parts';
import type { Target } from '../wanted/target';

/** For a part, `existing` is the part's content. */
export interface LocatedOwned extends Located {
  /** For a part: its whole file, if that exists. */
  readonly around?: Existing;
  /** For a key that is there. */
  readonly value?: KeyValue;
  /** For a key that is not: how many of its keys are. */
  readonly depth?: number;
  /** For a key: the fields that name the items on the way to it. */
  readonly naming?: readonly Node[];
}

type Locate = (owned: Owned) => Result<LocatedOwned, Obstacle>;

export const filesOf = (all: readonly Owned[]): string[] => [...new Set(all.map(({ path }) => path))];

/** Finds files, and parts of them, among those that were read. The record and the targets tell how to read a key's quotes. */
export function locatorIn({ files }: Survey, record?: TargetRecord, targets?: ReadonlyOwnedMap<Target>): Locate {
  const readers = new Map<string, PartReader>();
  return (owned) => {
    const found = files.get(owned.path);
    if (!found) throw new RangeError(`${owned.path} was not asked for`);
    if (!isPart(owned) || !found.ok || !found.value.existing) return found;
    const { location, existing: around } = found.value;
    const reader = getOrAdd(readers, owned.path, () => partReader(around.bytes));
    const content = reader.contentOf(owned);
    if (content.ok) {
      const held = content.value;
      const naming = namesItem(owned) ? reader.namingOf(owned) : undefined;
      if (held === undefined)
        return success({ location, around, existing: undefined, depth: reader.depthOf(owned), naming });
      if (typeof held === 'string') return success({ location, around, existing: { bytes: Buffer.from(held) } });
      const form = formToJudge(held, targets?.get(owned)?.partOf?.part.value, record?.known.get(owned));
      return success({ location, around, existing: { bytes: Buffer.from(form) }, value: held, naming });
    }
    const { line } = placeOf({ file: '', text: decode(around.bytes)?.text ?? '' }, content.error.offset);
    return failure({ code: 'bad-part', fault: `cannot be changed in part: ${content.error.cause}`, line });
  };
}

/** A key that was written and has been deleted since is an edit. No output has this content. */
export const DELETED: Existing = { bytes: Buffer.from('\0') };

/** What drift is judged by. A block without its markers is like a file that is missing. */
export function contentOf(
  owned: Owned,
  { existing, around }: LocatedOwned,
  record: TargetRecord,
): Existing | undefined {
  if (existing || !around) return existing;
  return owned.kind === 'key' && record.known.has(owned) ? DELETED : undefined;
}
