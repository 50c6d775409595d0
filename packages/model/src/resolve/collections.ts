import type { Failed, Found, Member, Value } from '@overmodel/render';
import type { Variable } from '../merge/variable';
import { isIndex, OWN_VALUE } from '../names/key-path';
import { selectorOf } from '../settings/selector';
import { DECLARED, givesValue, spellsGroup } from '../settings/setting';
import { overlay } from './members';
import { environmentOverride, failedAt, type Resolution } from './resolution';

/** The members in the tree that no layer took away. */
export function membersOf(
  { merged, sources, resolve }: Resolution,
  variable: Variable,
  keeps: (key: string) => boolean = () => true,
): Member[] {
  const members: Member[] = [];
  for (const [key, member] of variable.members ?? []) {
    const gone = member.removed && !environmentOverride(member, merged.metadata.get(member.name), sources);
    if (!gone && keeps(key)) members.push({ key, read: () => resolve(member) });
  }
  return members;
}

/** The list or group that a variable's members make. Flat formats have no lists, so keys that count from 0 make one. */
export function collectionOf(resolution: Resolution, variable: Variable): Found | undefined {
  const { name, winner, members, settings } = variable;
  if (isGone(variable)) return undefined;
  const keys = [...(members?.keys() ?? [])];
  const indexes = keys.filter(isIndex);
  const gap = indexes.find((key) => Number(key) >= indexes.length);
  if (winner && gap) return pastTheEnd(variable, gap, indexes.length - 1);
  if (winner) return listOfItems(resolution, variable);
  const isGroup = !name || settings.some(spellsGroup);
  const countsFromZero = keys.length > 0 && indexes.length === keys.length && !gap;
  if (countsFromZero && !isGroup && !isPartOfAddress(variable)) return listOfItems(resolution, variable);
  if (!keys.length && !isGroup && !isEmptyData(resolution, variable)) return undefined;
  return { kind: 'group', name, members: membersOf(resolution, variable) };
}

const isGone = ({ removed, isNull, members }: Variable): boolean => removed || (isNull && !members?.size);
const isVerbatim = ({ merged }: Resolution, { name }: Variable): boolean =>
  merged.metadata.get(name)?.verbatim === true;

/** Whether the last word on a `verbatim` variable is `null`, which is then its data. */
export const isVerbatimNull = (resolution: Resolution, variable: Variable): boolean =>
  isVerbatim(resolution, variable) && variable.settings.findLast(({ node }) => node !== DECLARED)?.node.kind === 'null';

/** `verbatim` alone makes an empty group, unless a blank has declared the variable or `null` has been given to it. */
function isEmptyData(resolution: Resolution, variable: Variable): boolean {
  const { settings } = variable;
  return (
    isVerbatim(resolution, variable) &&
    settings[0]?.node.kind !== 'blank' &&
    !settings.some(({ node }) => node.kind === 'null')
  );
}

function listOfItems(resolution: Resolution, variable: Variable): Value {
  const items = membersOf(resolution, variable, isIndex).sort((a, b) => Number(a.key) - Number(b.key));
  return { kind: 'list', name: variable.name, items };
}

/** In `10.0.0.7` or `2.0.1`, a 0 after a number that is no index of a list is not the first item of one. */
function isPartOfAddress({ name, parent, members }: Variable): boolean {
  if (!/(?:^|\.)\d+$/.test(name) || !parent || parent.winner) return false;
  const keys = [...(parent.members?.keys() ?? [])];
  if (parent.parent && keys.every((key) => isIndex(key) && Number(key) < keys.length) && !isPartOfAddress(parent))
    return false;
  const goesOn = [...(members?.values() ?? [])].some(
    (member) => !member.winner && [...(member.members?.keys() ?? [])].some(isIndex),
  );
  return goesOn || /(?:^|\.)\d+\.\d+$/.test(name);
}

/** The nearest variable above this one that has a value of its own. */
export function holderOf({ parent }: Variable): Variable | undefined {
  return !parent || parent.winner ? parent : holderOf(parent);
}

/** A `null` of a layer below the one that computes the group declares a member, and takes nothing away. */
function isOnlyDeclared(member: Variable): boolean {
  const group = holderOf(member);
  return group !== undefined && member.wonAt < group.wonAt && member.settings.at(-1)?.layer !== group.winner?.layer;
}

/** What later layers set below a computed list or group. */
export function withOverrides(resolution: Resolution, variable: Variable, base: Found): Found {
  const { name, winner, members = [] } = variable;
  const removed: string[] = [];
  const isGiven = (key: string): boolean => base.kind === 'group' && base.members.some((own) => own.key === key);
  for (const [key, member] of members) {
    const isNull = member.settings.at(-1)?.node.kind === 'null' && !member.members?.size;
    if (member.removed || (isNull && !(isOnlyDeclared(member) && isGiven(key)))) removed.push(key);
  }
  if (base.kind === 'group')
    return { ...base, name, members: overlay(base.members, membersOf(resolution, variable), removed) };
  if (base.kind !== 'list' || winner?.node.kind === 'list') return base;
  if ([...members].some(([key]) => selectorOf(key))) {
    const message = `${name} comes from a reference, a file or a command, so a layer cannot name an item of it by a field`;
    return failedAt(variable, 'wrong-value', message, 'Use its index, or write the list out.');
  }
  const items = overlay(base.items, membersOf(resolution, variable, isIndex), []);
  const gap = items.find(({ key }, index) => key !== String(index));
  if (gap) return pastTheEnd(variable, gap.key, base.items.length);
  return { kind: 'list', name, items: overlay(items, [], removed) };
}

function pastTheEnd(list: Variable, key: string, length: number): Failed {
  const { name, members } = list;
  const hint = `Items count from 0, and the next one is ${name}.${length}.`;
  return failedAt(members?.get(key) ?? list, 'wrong-value', `${name}.${key} is past the end of the list ${name}`, hint);
}

/** A value that has children too is, as a group, those and `value`. So is an item that was written as `{value: …}`. */
export function withChildren(resolution: Resolution, variable: Variable, value: Value): Value {
  const { name, isItem, underValueKey, valueAt, winner } = variable;
  const own = { key: 'value', read: () => value };
  if (value.kind === 'group') return isWrappedGroup(variable) ? { kind: 'group', name, members: [own] } : value;
  const members = membersOf(resolution, variable, (key) => value.kind !== 'list' || !isIndex(key));
  const isRecord = isItem && underValueKey && winner !== undefined;
  if (!members.length && !isRecord) return value;
  const all = members.toSpliced(valueAt, 0, own);
  if (value.kind === 'list') return { ...value, isRecord, members: all };
  return { ...value, members: all };
}

/** An item that was written as `{value: {…}}`. */
function isWrappedGroup({ isItem, underValueKey, settings, members }: Variable): boolean {
  const isBesideValueKey = settings.some(
    (setting) => setting.path.at(-1) === OWN_VALUE && !givesValue(setting) && setting.node.kind !== 'map',
  );
  return isItem && underValueKey && !isBesideValueKey && !(members?.size && settings.some(givesValue));
}
