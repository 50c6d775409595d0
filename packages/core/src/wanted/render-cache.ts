// Under many sets of rules, most targets read the same values. Each is rendered once for each set of those.
import { isValue, type Found, type Lookup, type Member } from '@overmodel/render';
import { getOrAdd, type Problem } from '@overmodel/text';
import type { TemplateFile } from '../templates/config-dir';
import type { Instance } from './each';
import { renderTarget, type Renderer, type Target, type TargetName } from './target';

/** One lookup, or the reading of one member of what an earlier one found. */
interface Read {
  readonly find: (lookup: Lookup, earlier: readonly Found[]) => Found | undefined;
  readonly found: Found;
}

interface Entry {
  readonly reads: readonly Read[];
  readonly target: Target;
}

const MOST_ENTRIES = 12;

const sameKeys = (one: readonly Member[] = [], other: readonly Member[] = []): boolean =>
  one.length === other.length && one.every(({ key }, at) => key === other[at]?.key);

/** Whether a template can tell the two apart without reading their members. */
function isAlike(one: Found, other: Found | undefined): boolean {
  if (one.kind === 'failed' || other?.kind !== one.kind || one.name !== other.name) return false;
  if (one.kind === 'scalar' && other.kind === 'scalar') {
    const facts = [
      'text',
      'typing',
      'secret',
      'quotedByChoice',
      'standIn',
      'bytes',
      'endedLine',
      'serializes',
      'indents',
      'replaced',
    ] as const;
    return facts.every((fact) => one[fact] === other[fact]) && sameKeys(one.members, other.members);
  }
  if (one.kind === 'list' && other.kind === 'list')
    return one.isRecord === other.isRecord && sameKeys(one.items, other.items) && sameKeys(one.members, other.members);
  if (one.kind === 'group' && other.kind === 'group')
    return !one.anyMember && !other.anyMember && sameKeys(one.members, other.members);
  return !isValue(one) && !isValue(other) && one.isNull === other.isNull;
}

/** The same value, with each of its items and members read in another way. */
function withReaders(
  found: Found,
  readerOf: (member: Member, kind: 'items' | 'members', at: number) => Member['read'],
): Found {
  const each = (members: readonly Member[], kind: 'items' | 'members'): Member[] =>
    members.map((member, at) => ({ key: member.key, read: readerOf(member, kind, at) }));
  if (found.kind === 'group') return { ...found, members: each(found.members, 'members') };
  if (!isValue(found)) return found;
  const members = found.members && each(found.members, 'members');
  if (found.kind === 'list') return { ...found, members, items: each(found.items, 'items') };
  return members ? { ...found, members } : found;
}

/** Without what would keep its whole model in memory. */
function outlineOf(found: Found): Found {
  if (found.kind === 'failed' || isValue(found)) return withReaders(found, () => NOT_KEPT);
  return { ...found, describe: NOT_KEPT };
}

function NOT_KEPT(): never {
  throw new Error('An outline of a value was read');
}

const byName =
  (name: string): Read['find'] =>
  (lookup) =>
    lookup(name);

const byPosition =
  (parent: number, kind: 'items' | 'members', at: number): Read['find'] =>
  (_lookup, earlier) => {
    const whole = earlier[parent];
    return whole && isValue(whole)
      ? (kind === 'items' && whole.kind === 'list' ? whole.items : whole.members)?.[at]?.read()
      : undefined;
  };

function traced(find: Read['find'], found: Found, reads: Read[]): Found {
  const position = reads.push({ find, found: outlineOf(found) }) - 1;
  return withReaders(
    found,
    ({ read }, kind, at) =>
      () =>
        traced(byPosition(position, kind, at), read(), reads),
  );
}

function stillHolds({ reads }: Entry, lookup: Lookup): boolean {
  const earlier: Found[] = [];
  return reads.every(({ find, found }) => {
    const now = find(lookup, earlier);
    return now !== undefined && earlier.push(now) > 0 && isAlike(found, now);
  });
}

const cache = new WeakMap<TemplateFile, Map<string, Entry[]>>();

/** As `renderTarget`. Taking a target from the cache looks up just what rendering it would. */
export function renderOnce(
  { config, model }: Renderer,
  instance: Instance,
  name: TargetName,
  problems: Problem[],
): Target | undefined {
  if (instance.member !== undefined) return renderTarget({ config, model }, instance, name, problems);
  const entries = getOrAdd(
    getOrAdd(cache, instance.template, () => new Map<string, Entry[]>()),
    `${name.shown}\0${name.path}`,
    () => [],
  );
  const known = entries.find((entry) => stillHolds(entry, model.lookup));
  if (known) return known.target;
  const reads: Read[] = [];
  const before = problems.length;
  const lookup: Lookup = (one) => traced(byName(one), model.lookup(one), reads);
  const target = renderTarget({ config, model: { ...model, lookup } }, instance, name, problems);
  if (target && problems.length === before && entries.push({ reads, target }) > MOST_ENTRIES)
    entries.splice(MOST_ENTRIES / 2, 1);
  return target;
}
