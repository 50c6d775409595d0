import { likeness, scalarsOf } from '@overmodel/core';
import {
  finderOf,
  isHarmless,
  isNamedSecret,
  knownSecrets,
  namesAbove,
  secretPartsOf,
  wordsOfName,
  type Model,
} from '@overmodel/model';
import type { Scalar } from '@overmodel/render';
import { getOrAdd, groupsOf } from '@overmodel/text';
import type { Hole } from './rows';

/** A variable that the template uses, with its value in each copy that needs one. */
export interface Imported {
  readonly name: string;
  readonly holes: readonly (Hole | undefined)[];
  readonly secret: boolean;
  /** The model has it already. */
  readonly exists: boolean;
  /** It switches some rows on, so every set of rules needs a value. */
  readonly isFlag: boolean;
  /** The format would spell its value otherwise than the copies do, so it holds their very text. */
  raw: boolean;
}

export const textOfHole = ({ raw }: Imported, { written, reads }: Hole): string => (raw ? written : reads);

function nameFrom(keys: readonly string[]): string {
  const parts = keys
    .flatMap((key) => key.split('.'))
    .map((part) =>
      part
        .replace(/[^\w-]+/g, '_')
        .replace(/^[_-]+|_+$/g, '')
        .replace(/^(?=\d)/, 'n'),
    )
    .filter(Boolean);
  if (parts.at(-1) === 'value' && parts.length > 1) parts.pop();
  const isReserved = (part: string): boolean => /^(?:value|this|else|true|false|null|length)$/.test(part);
  return parts.map((part) => (isReserved(part) ? `${part}_` : part)).join('.') || 'item';
}

const holdsSecret = ({ keys, reads }: Hole): boolean => isNamedSecret(nameFrom(keys), reads);

/** Variables with the same key can be one. Without a name, any will do. */
const twinKey = (holes: readonly (Hole | undefined)[], isFlag: boolean, name: string | undefined): string =>
  JSON.stringify([holes.map((hole) => hole?.written), isFlag, name]);

const keyOf = (hole: Hole | undefined): string => hole?.keys.join('\0') ?? '';

/** For each key that no copy has twice, its value in each copy. */
function holesByKey(copies: readonly (readonly Hole[])[]): Map<string, (Hole | undefined)[]> {
  const byCopy = copies.map((holes) => new Map(groupsOf(holes, keyOf).map((alike) => [keyOf(alike[0]), alike])));
  const keys = [...new Set(byCopy.flatMap((own) => [...own.keys()]))];
  const single = keys.filter((key) => byCopy.every((own) => !own.get(key)?.[1]));
  return new Map(single.map((key) => [key, byCopy.map((own) => own.get(key)?.[0])]));
}

/** Names variables, and finds those that the model has. `models` has one for each copy. */
export class Variables {
  readonly all: Imported[] = [];
  private readonly known: readonly ReadonlyMap<string, Scalar>[];
  /** For each copy, the model's names by their values. */
  private readonly namesByText: readonly ReadonlyMap<string, readonly Scalar[]>[];
  /** The first of `all` for each `twinKey`. */
  private readonly twins = new Map<string, Imported>();
  private readonly byKey: ReadonlyMap<string, readonly (Hole | undefined)[]>;
  /** The variable of each of those keys. */
  private readonly ofKey = new Map<string, Imported>();
  private readonly names = new Set<string>();
  /** The groups that those lie in. */
  private readonly groups = new Set<string>();
  /** For each name, the last number that was put after it. */
  private readonly counts = new Map<string, number>();
  /** The offset of a secret of the model or of the copies in a text, or -1. */
  readonly findSecret: (text: string) => number;

  constructor(
    private readonly stem: string,
    models: readonly Model[],
    private readonly union: Model,
    holesOfCopies: readonly (readonly Hole[])[],
  ) {
    this.byKey = holesByKey(holesOfCopies);
    this.known = models.map((model) => new Map(scalarsOf(model).map((value) => [value.name, value])));
    this.namesByText = this.known.map(
      (values) => new Map(groupsOf([...values.values()], ({ text }) => text).map((same) => [same[0].text, same])),
    );
    this.findSecret = finderOf([
      ...models.flatMap((model) => [...knownSecrets(model)]),
      ...holesOfCopies.flat().flatMap((hole) => (holdsSecret(hole) ? hole.reads : secretPartsOf(hole.reads))),
    ]);
  }

  /** With the values of the copies that have their key somewhere else. */
  withMoved(holes: readonly (Hole | undefined)[]): readonly (Hole | undefined)[] {
    const key = keyOf(holes.find(Boolean));
    return (holes.every((hole) => !hole || keyOf(hole) === key) && this.byKey.get(key)) || holes;
  }

  /** Nothing for a value that can stay in the template. */
  forValues(holes: readonly (Hole | undefined)[]): Imported | undefined {
    const key = keyOf(holes.find(Boolean));
    const isOneKey = this.byKey.has(key) && holes.every((hole) => !hole || keyOf(hole) === key);
    const variable = (isOneKey ? this.ofKey.get(key) : undefined) ?? this.variableFor(holes);
    if (variable && isOneKey) this.ofKey.set(key, variable);
    return variable;
  }

  private variableFor(holes: readonly (Hole | undefined)[]): Imported | undefined {
    const present = holes.filter((hole) => hole !== undefined);
    const [first] = present;
    if (!first) return undefined;
    const name = nameFrom(first.keys);
    const secret = present.some(
      (hole) => holdsSecret(hole) || secretPartsOf(hole.reads).length > 0 || this.findSecret(hole.reads) >= 0,
    );
    const differs = present.some(({ written }) => written !== first.written);
    const existing = this.existing(name, holes, differs || secret, secret);
    if (existing) return this.add({ name: existing, holes, secret, exists: true, isFlag: false, raw: false });
    if (!differs && !secret) return undefined;
    // A host that stands in two places is one variable. Two switches that happen to agree are not, nor are two secrets.
    const isTelling = present.every(({ reads }) => reads.length >= 6 && !/^[\d.]{1,6}$/.test(reads));
    const twin = secret ? undefined : this.twins.get(twinKey(holes, false, isTelling ? undefined : name));
    return twin ?? this.add({ name: this.freeName(name), holes, secret, exists: false, isFlag: false, raw: false });
  }

  /** A variable that is true in just the copies that have some rows. */
  flagFor(present: readonly boolean[], about: string | undefined): Imported {
    const holes = present.map((on) => ({ keys: [], written: String(on), reads: String(on), quoted: false }));
    const name = `has.${nameFrom([about ?? 'extra']).replaceAll('.', '_')}`;
    const twin = this.twins.get(twinKey(holes, true, about ? name : undefined));
    return (
      twin ?? this.add({ name: this.freeName(name), holes, secret: false, exists: false, isFlag: true, raw: false })
    );
  }

  private add(variable: Imported): Imported {
    const { name, holes, isFlag, secret } = variable;
    this.all.push(variable);
    this.names.add(name);
    for (const group of namesAbove(name)) this.groups.add(group);
    for (const own of secret ? [] : [name, undefined])
      getOrAdd(this.twins, twinKey(holes, isFlag, own), () => variable);
    return variable;
  }

  /** One with these values under every copy's rules. Unless the values are telling, its name has to be like the key. A secret's has to be the key. */
  private existing(
    name: string,
    holes: readonly (Hole | undefined)[],
    isNeeded: boolean,
    secret: boolean,
  ): string | undefined {
    const words = wordsOfName(name);
    const isTelling = isNeeded && holes.every((hole) => !hole || (hole.reads.length > 3 && !isHarmless(hole.reads)));
    const first = holes.findIndex(Boolean);
    const alike = this.namesByText[first]?.get(holes[first]?.reads ?? '') ?? [];
    const names = alike
      .map((value) => value.name)
      .filter((one) => holes.every((hole, copy) => !hole || this.known[copy]?.get(one)?.text === hole.reads));
    if (secret) return names.find((one) => wordsOfName(one).join() === words.join());
    const scoreOf = (one: string): number => likeness(words, wordsOfName(one));
    const least = isNeeded ? 1 : Math.min(2, words.length);
    return names.filter((one) => isTelling || scoreOf(one) >= least).sort((a, b) => scoreOf(b) - scoreOf(a))[0];
  }

  private freeName(name: string): string {
    const isTaken = (one: string): boolean =>
      this.groups.has(one) ||
      [one, ...namesAbove(one)].some((own) => this.names.has(own)) ||
      this.union.variables.has(one) ||
      namesAbove(one).some((above) => this.union.variables.get(above)?.winner);
    const isOwn = this.names.has(name);
    const flat = name.replaceAll('.', '_');
    const free = (isOwn ? [name] : [name, `${nameFrom([this.stem])}.${name}`, flat]).find((one) => !isTaken(one));
    if (free) return free;
    const base = isOwn ? name : flat;
    let count = this.counts.get(base) ?? 2;
    while (isTaken(`${base}_${count}`)) count++;
    this.counts.set(base, count);
    return `${base}_${count}`;
  }
}
