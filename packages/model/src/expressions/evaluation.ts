// One run of a translated expression. It reads only the variables that the expression gets to, and counts its work.
import { isValue, orBinary, type Failed, type Found, type Member, type Scalar } from '@overmodel/render';
import { getOrAdd, LIMITS, nearest, once, PAST } from '@overmodel/text';
import type { RE2JS } from 're2js';
import { isStandIn } from '../resolve/stand-ins';
import { durationOf, type Calls } from './cel';
import { Refusal } from './refusal';
import { hintForKinds, kindOf, relate } from './relations';
import { celValueOf } from './scalars';

const re2 = once((): typeof import('re2js') => require('re2js'));

const patterns = new Map<string, RE2JS>();

/** A variable that the expression needs has no value that can be used. */
export class Unreadable extends Error {
  constructor(
    readonly variable: string,
    /** None for a stand-in. */
    readonly failed?: Failed,
  ) {
    super(variable);
  }
}

export const TOO_MUCH_WORK = new Refusal(`is ${PAST.expressionSteps}`, 'Loop over less, or split it.');

export interface Reader {
  /** What the path at this position stands for. */
  find(path: number): Found;
  isDuration(value: Scalar): boolean;
}

export class Evaluation implements Calls {
  /** The names of the values that it has reached through a loop or an index, in that order. */
  readonly reached: string[] = [];
  private steps = 0;
  private readonly values = new Map<bigint, unknown>();
  /** A group's map has only its keys, so that a member is fetched or decrypted only if it is asked for. */
  private readonly groups = new Map<unknown, ReadonlyMap<unknown, Member>>();

  constructor(private readonly reader: Reader) {}

  get isPastLimit(): boolean {
    return this.steps > LIMITS.expressionSteps;
  }

  read(path: bigint): unknown {
    return getOrAdd(this.values, path, () => this.valueOf(this.reader.find(Number(path)), true));
  }

  isSet(path: bigint): boolean {
    return this.hasValue(this.reader.find(Number(path)));
  }

  member(whole: unknown, key: unknown, isSpelled: boolean): unknown {
    const index = kindOf(key) === 'a number' ? Number(key) : NaN;
    if (Array.isArray(whole) && Number.isInteger(index)) {
      if (index >= 0 && index < whole.length) return whole[index];
      throw new Refusal('asks for an item past the end of a list');
    }
    if (!(whole instanceof Map))
      throw new Refusal(`asks for a member of ${kindOf(whole)}`, whole === null ? hintForKinds(['null']) : undefined);
    const own = Number.isInteger(index) && !whole.has(key) ? BigInt(index) : key;
    if (whole.has(own)) return this.memberOf(whole, own);
    if (!isSpelled) throw new Refusal('asks for a key that is not there', 'Ask for `KEY in GROUP` first.');
    const near = nearest(String(key), this.groups.has(whole) ? whole.keys() : []);
    const hint = near ? `Did you mean ${near}?` : `If only some have it, ask for has(x.${key}) first.`;
    throw new Refusal(`asks for the member ${key}, which is not there`, hint);
  }

  hasMember(whole: unknown, key: string): boolean {
    const member = this.groups.get(whole)?.get(key);
    if (member) return this.hasValue(member.read());
    return whole instanceof Map && whole.has(key);
  }

  turns(over: unknown, cost: bigint): unknown[] {
    const items = over instanceof Map ? [...over.keys()] : over;
    if (!Array.isArray(items))
      throw new Refusal(`loops over ${kindOf(over)}`, over === null ? hintForKinds(['null']) : undefined);
    this.spend(items.length * Number(cost));
    return items;
  }

  weighed(value: unknown): unknown {
    if (typeof value === 'string' || value instanceof Uint8Array) this.spend(value.length / 8);
    else if (value instanceof Map) this.spend(value.size);
    else if (Array.isArray(value)) for (const item of value) this.weighed(item);
    this.spend(1);
    return value;
  }

  relate(left: unknown, operator: string, right: unknown): boolean {
    return relate(this.weighed(left), operator, this.weighed(right), (map, key) =>
      this.weighed(this.memberOf(map, key)),
    );
  }

  /** RE2, as CEL has it, whose time grows only with the lengths of the text and the pattern. */
  search(text: unknown, pattern: unknown): boolean {
    if (typeof text !== 'string' || typeof pattern !== 'string') {
      const kind = kindOf(typeof text === 'string' ? pattern : text);
      const hint = kind === 'null' ? hintForKinds([kind]) : 'Use string(NAME), or give it the metadata `type: string`.';
      throw new Refusal(`gives matches ${kind}, and no text`, hint);
    }
    const compiled = getOrAdd(patterns, pattern, () => this.compilePattern(pattern));
    this.spend((text.length * compiled.programSize()) / 32);
    return compiled.matcher(text).find();
  }

  lasting(text: unknown): unknown {
    if (kindOf(text) === 'a duration') return text;
    if (typeof text === 'string' && text.length < 100) return durationOf(text);
    throw new Refusal(`cannot make a duration of ${kindOf(text)}`, 'Give it a unit, as in 30s.');
  }

  /** The library takes the empty text for 0. */
  notEmpty(value: unknown): unknown {
    if (value === '') throw new Refusal('cannot make a number of the empty text');
    return value;
  }

  mapOf(keysAndValues: unknown[]): Map<unknown, unknown> {
    const map = new Map<unknown, unknown>();
    for (let at = 0; at < keysAndValues.length; at += 2) {
      const key = keysAndValues[at];
      if (map.has(key)) throw new Refusal('has one key twice in a map');
      map.set(typeof key === 'object' ? key?.valueOf() : key, keysAndValues[at + 1]);
    }
    return map;
  }

  private compilePattern(pattern: string): RE2JS {
    this.spend(pattern.length * 100);
    try {
      return re2().RE2JS.compile(pattern);
    } catch {
      throw new Refusal(
        'gives matches a pattern that is not valid',
        'Patterns are RE2, without lookarounds and backreferences.',
      );
    }
  }

  private spend(steps: number): void {
    this.steps += steps;
    if (this.isPastLimit) throw TOO_MUCH_WORK;
  }

  private hasValue(given: Found): boolean {
    const found = orBinary(given);
    if (found.kind === 'failed') throw new Unreadable(found.problems[0]?.variable ?? '', found);
    return isValue(found);
  }

  private memberOf(map: ReadonlyMap<unknown, unknown>, key: unknown): unknown {
    const found = this.groups.get(map)?.get(key)?.read();
    if (!found) return map.get(key);
    if (found.kind !== 'group' && found.kind !== 'failed') this.reached.push(found.name);
    return this.valueOf(found, false);
  }

  /** A name with a value and members means its value, as in a tag. An item such as `{name: LOG, value: info}` is a group. */
  private valueOf(given: Found, isNamed: boolean): unknown {
    const found = orBinary(given);
    this.spend(1);
    if (!this.hasValue(found) || !isValue(found)) return null;
    if (isStandIn(found)) throw new Unreadable(found.name);
    if (found.kind === 'list' && (isNamed || !found.members))
      return found.items.map((item) => this.valueOf(item.read(), false));
    if (found.kind === 'scalar' && (isNamed || !found.members))
      return found !== given ? found.bytes : celValueOf(found, this.reader.isDuration(found));
    const members = new Map(found.members?.map((member) => [member.key, member]));
    const group = new Map([...members.keys()].map((key) => [key, null]));
    this.spend(group.size);
    this.groups.set(group, members);
    return group;
  }
}
