import type { Metadata } from '../metadata/metadata';
import { isAtOrBelow } from '../names/key-path';
import { DECLARED, spellsGroup, type Flattened, type Setting } from '../settings/setting';
import { annotate, type Merging } from './merging';
import { removeItems } from './remove-items';
import { dropMembers, nameAt, type OpenVariable } from './tree';
import { replyParser } from './variable';

// What a layer takes away of the weaker ones, before its own settings count.

function fillsGroup(setting: Setting, name: string): boolean {
  if (setting.layer.byCaller) return false;
  if (setting.name === name) return spellsGroup(setting);
  return setting.name.startsWith(`${name}.`) && setting.node.kind !== 'map';
}

/** A `merge: reset` with nothing beside it leaves the group or the list empty. */
const saysNothingOf = (name: string, settings: readonly Setting[]): boolean =>
  settings.every((setting) => !isAtOrBelow(setting.name, name) || setting.node.kind === 'map');

function clearReplacedGroups(
  merging: Merging,
  settings: readonly Setting[],
  mayClear: (name: string) => boolean,
): void {
  for (const name of new Set([...merging.replacing, ...merging.resetting])) {
    const group = mayClear(name) ? merging.variables.get(name) : undefined;
    if (!group) continue;
    const isFilled = group.winner?.node.kind !== 'list' && settings.some((setting) => fillsGroup(setting, name));
    if (!isFilled && !(merging.resetting.has(name) && saysNothingOf(name, settings))) continue;
    // Without members, only a mapping tells that it is a group.
    const declaration = settings.find((setting) => setting.name === name);
    if (!isFilled && declaration && !group.winner && group.members?.size)
      group.settings.push({ ...declaration, node: { ...DECLARED } });
    dropMembers(merging, group);
    if (replyParser(merging, group)) group.winner = undefined;
  }
}

/** Takes in the metadata of a document or of a list's item, and does what `remove` and `merge` in it ask. */
export function makeWayFor(
  merging: Merging,
  base: OpenVariable,
  { settings, annotations }: Flattened,
  mayClear = (name: string): boolean => !base.parent || isAtOrBelow(name, base.name),
): void {
  for (const annotation of annotate(merging, base, annotations)) {
    const { remove }: Metadata = { [annotation.key]: annotation.value };
    if (remove && !merging.keepsItems) removeItems(merging, annotation, remove);
  }
  // A new item has nothing to clear.
  if (!base.members || !(merging.replacing.size || merging.resetting.size)) return;
  const withIndexes = (setting: Setting): Setting =>
    setting.name.includes('=') ? { ...setting, name: nameAt(merging, base, setting.path) } : setting;
  clearReplacedGroups(merging, settings.map(withIndexes), mayClear);
}
