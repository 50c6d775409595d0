import { byCodePoint, isItemKey, labelOfKeys } from '@overmodel/text';

/** What one template answers for: a whole file, or a part of a file that others write too. `path` starts at the target dir. */
export type Owned = { readonly kind: 'file'; readonly path: string } | Part;

export type Part =
  | { readonly kind: 'block'; readonly path: string; readonly name: string }
  | { readonly kind: 'key'; readonly path: string; readonly format: string; readonly keys: readonly string[] };

export const wholeFile = (path: string): Owned => ({ kind: 'file', path });

export const isPart = (owned: Owned): owned is Part => owned.kind !== 'file';

export const namesItem = (owned: Owned): boolean => owned.kind === 'key' && owned.keys.some(isItemKey);

/** A part as the record stores it, beside its file's path. */
export interface StoredPart {
  readonly own: string;
  readonly key: readonly string[];
}

export function storedPart(part: Part): StoredPart {
  return part.kind === 'block' ? { own: 'block', key: [part.name] } : { own: part.format, key: part.keys };
}

export function partFrom(path: string, { own, key }: StoredPart): Part {
  return own === 'block' ? { kind: 'block', path, name: key.join('') } : { kind: 'key', path, format: own, keys: key };
}

/** Only for comparing and sorting: a file comes right before its parts. Journals store it, so it cannot change. */
export function ownedKey(owned: Owned): string {
  if (!isPart(owned)) return owned.path;
  const { own, key } = storedPart(owned);
  return [owned.path, own, JSON.stringify(key)].join('\0');
}

export function byOwned(one: { readonly owned: Owned }, other: { readonly owned: Owned }): number {
  return byCodePoint(ownedKey(one.owned), ownedKey(other.owned));
}

/** What a message calls a part. */
export const labelOfPart = (part: Part): string =>
  part.kind === 'block' ? `the block ${part.name}` : labelOfKeys(part.keys);

/** What a message calls a file, or a part of it. */
export const labelOfOwned = (owned: Owned, shown: string): string =>
  isPart(owned) ? `${labelOfPart(owned)} in ${shown}` : shown;

export type ReadonlyOwnedMap<Value> = Omit<OwnedMap<Value>, 'set' | 'delete'>;

/** A file's name may be stored composed on one machine, and decomposed on another. */
const mapKey = (owned: Owned): string =>
  ownedKey(/[^\0-\x7f]/.test(owned.path) ? { ...owned, path: owned.path.normalize() } : owned);

/** A Map in which equal files and parts are one key. */
export class OwnedMap<Value> {
  private readonly byKey = new Map<string, readonly [Owned, Value]>();

  constructor(entries: Iterable<readonly [Owned, Value]> = []) {
    for (const entry of entries) this.byKey.set(mapKey(entry[0]), entry);
  }

  has(owned: Owned): boolean {
    return this.byKey.has(mapKey(owned));
  }

  get(owned: Owned): Value | undefined {
    return this.byKey.get(mapKey(owned))?.[1];
  }

  set(owned: Owned, value: Value): void {
    this.byKey.set(mapKey(owned), [owned, value]);
  }

  delete(owned: Owned): void {
    this.byKey.delete(mapKey(owned));
  }

  keys(): Owned[] {
    return Array.from(this.byKey.values(), ([owned]) => owned);
  }

  values(): Value[] {
    return Array.from(this.byKey.values(), ([, value]) => value);
  }

  [Symbol.iterator](): IterableIterator<readonly [Owned, Value]> {
    return this.byKey.values();
  }
}
