import {
  isValue,
  scalar,
  type Absent,
  type Failed,
  type Found,
  type List,
  type Member,
  type Scalar,
  type Value,
} from '@overmodel/render';
import { error, failure, success, type Result, type ScalarNode } from '@overmodel/text';
import { splitList } from '../metadata/value-types';
import { namesSecret } from '../secrets/names';
import { isAtOrBelow } from '../names/key-path';
import { select, spelledSelector } from '../settings/selector';

export function scalarOf(name: string, { text, quoted, quotedByChoice, type }: ScalarNode, secret: boolean): Scalar {
  return { kind: 'scalar', name, text, typing: quoted ? 'quoted' : (type ?? 'plain'), secret, quotedByChoice };
}

export function asNull(absent: Absent | Failed): Found {
  return absent.kind === 'failed' ? absent : { ...absent, isNull: true };
}

/** Text as the list that its commas make. */
export function asList(whole: Scalar): Value {
  const { name, text, secret } = whole;
  const items = splitList(text).map((item, index) => ({
    key: String(index),
    read: () => scalar(`${name}.${index}`, item, 'plain', secret),
  }));
  return { kind: 'list', name, items, standIn: whole.standIn };
}

/** What lies at a dotted path below a value. A key may itself hold dots. */
export function memberAt(found: Found, path: string): Found | undefined {
  if (found.kind === 'failed') return found;
  if (!isValue(found)) return undefined;
  const item = found.kind === 'list' && found.items[parseInt(path, 10)];
  const inItem = item && foundThrough(item, path);
  if (inItem) return inItem;
  const named = found.kind === 'list' && itemNamedBy(found, path);
  if (named) return named.ok ? inside(named.value.item.read(), named.value.rest) : named.error;
  for (const member of found.members ?? []) {
    const inner = foundThrough(member, path);
    if (inner) return inner;
  }
  if (found.kind !== 'group' || !found.anyMember) return undefined;
  const name = `${found.name}.${path}`;
  return { ...found.anyMember, name, secret: found.anyMember.secret || namesSecret(name) };
}

const inside = (found: Found, rest: string): Found | undefined => (rest ? memberAt(found, rest.slice(1)) : found);

function textOfField(item: Member, field: string): string | undefined {
  const found = memberAt(item.read(), field);
  return found?.kind === 'scalar' ? found.text : undefined;
}

/** The item that a path starts with, as in `name=web.tag`. Nothing if it starts with an ordinary key. */
export function itemNamedBy(
  { name, items, members = [] }: List,
  path: string,
): Result<{ item: Member; rest: string }, Absent | Failed> | undefined {
  const selected = members.some(({ key }) => isAtOrBelow(path, key)) ? undefined : select(path, items, textOfField);
  if (!selected) return undefined;
  const [item, another] = selected.items;
  if (item && !another) return success({ item, rest: selected.rest });
  const message = `${name} has ${item ? 'several items' : 'no item'} with ${spelledSelector(selected.selector)}`;
  // Another layer may have it, so `#if` may ask for it.
  if (!item) return failure({ kind: 'unset', name: `${name}.${path}`, describe: () => ({ message }) });
  const hint = 'Give more fields, as in [port=53,protocol=UDP].';
  return failure({ kind: 'failed', problems: [error('wrong-value', message, { variable: name, hint })] });
}

function foundThrough({ key, read }: Member, path: string): Found | undefined {
  if (key === path) return read();
  if (path.startsWith(`${key}.`)) return memberAt(read(), path.slice(key.length + 1));
  return undefined;
}

/** Another variable's value under a name of its own, with everything in it secret. */
export function asSecret(found: Found, name: string): Found {
  if (found.kind === 'failed' && found.binary) return { ...found, binary: { ...found.binary, secret: true } };
  if (!isValue(found)) return found;
  const conceal = (members: readonly Member[]): Member[] =>
    members.map(({ key, read }) => ({ key, read: () => asSecret(read(), `${name}.${key}`) }));
  if (found.kind === 'group')
    return {
      kind: 'group',
      name,
      members: conceal(found.members),
      anyMember: found.anyMember && { ...found.anyMember, secret: true },
    };
  const members = found.members && conceal(found.members);
  if (found.kind === 'list') return { kind: 'list', name, items: conceal(found.items), members };
  return { ...found, name, secret: true, members };
}

/** `base`, with each of `overrides` in the place of its key or else at the end. */
export function overlay(base: readonly Member[], overrides: readonly Member[], removed: readonly string[]): Member[] {
  const members = new Map([...base, ...overrides].map((member) => [member.key, member]));
  for (const { key, read } of overrides.filter(
    (member) => member.key.includes('.') && !base.some((own) => own.key === member.key),
  )) {
    const outer = members.get(base.find((member) => key.startsWith(`${member.key}.`))?.key ?? '');
    const whole = outer?.read();
    if (!outer || (whole?.kind !== 'group' && whole?.kind !== 'list')) continue;
    // `pool.size`, spelled as one key, belongs in the `pool` that is there.
    const inner = [{ key: key.slice(outer.key.length + 1), read }];
    const changed =
      whole.kind === 'list'
        ? { ...whole, items: overlay(whole.items, inner, []) }
        : { ...whole, members: overlay(whole.members, inner, []) };
    members.set(outer.key, { key: outer.key, read: () => changed }).delete(key);
  }
  for (const key of removed) members.delete(key);
  return [...members.values()];
}
