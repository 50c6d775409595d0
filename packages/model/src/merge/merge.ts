import { warning } from '@overmodel/text';
import type { Findings } from '../settings/annotations';
import { itemsWith, selectorOf } from '../settings/selector';
import { placeOfSetting, type Flattened, type Setting } from '../settings/setting';
import { applySetting, fillBlanks, isSetBeside } from './apply-setting';
import { makeWayAsEntrySays } from './as-other-tools';
import { makeWayFor } from './clear';
import { setInMembers } from './each';
import { Finals } from './finals';
import type { MergeOptions, Merging } from './merging';
import { fieldOfNode, itemsOfKey } from './named-items';
import { stagesOf } from './own-items';
import { declare, nameAt, newVariable } from './tree';
import { overrideTwins, shareMetadataWithTwins } from './twins';
import type { Merged } from './variable';

/** Merges documents, weakest first. */
export function merge(
  documents: readonly Flattened[],
  { verbatimNames, itemsAnywhere, keepsItems }: MergeOptions,
  { problems, notices }: Findings,
): Merged {
  const variables: Merging['variables'] = new Map();
  const merging: Merging = {
    root: newVariable('', true),
    variables,
    beforeInnerValue: new Set(),
    metadata: new Map(),
    annotations: [],
    anchors: new Map(),
    verbatimNames,
    itemsAnywhere,
    keepsItems,
    replacing: new Set(),
    resetting: new Set(),
    forEachMember: [],
    blanks: new Map(),
    finals: new Finals(variables, keepsItems ? [] : problems),
    wins: 0,
    problems,
    notices,
  };
  const { root, metadata, annotations, anchors, beforeInnerValue, forEachMember, finals } = merging;
  for (const document of documents) {
    merging.resetting.clear();
    applyKeys(merging, document);
    if (beforeInnerValue.size) overrideAllTwins(merging, document.settings);
    // Members that came after an `each`, in its own layer or a later one, have it only where they say nothing.
    for (const each of forEachMember.toReversed()) setInMembers(merging, each, true);
    finals.after(document, ({ path }) => nameAt(merging, root, path));
  }
  fillBlanks(merging);
  markNamedItems(merging, documents);
  if (beforeInnerValue.size) shareMetadataWithTwins(merging);
  return { root, variables, metadata, annotations, anchors, beforeInnerValue, finals: finals.byName };
}

/** With `ownLists`, these are the keys that name items of those, and the rest of their document has been applied. */
function applyKeys(merging: Merging, keys: Flattened, ownLists?: readonly string[]): void {
  const { root, forEachMember, keepsItems } = merging;
  const stages = stagesOf(keys);
  const first = stages?.first ?? keys;
  const earlier = forEachMember.length;
  makeWayFor(merging, root, first, ownLists && ((name) => isOfWeakerLayers(merging, name, ownLists, first)));
  if (!keepsItems && !ownLists) makeWayAsEntrySays(merging, keys.settings);
  for (const each of forEachMember.slice(earlier)) setInMembers(merging, each, false);
  for (const setting of first.settings)
    if (!namesNoItem(merging, setting)) applySetting(merging, declare(merging, root, setting), setting);
  if (stages) applyKeys(merging, stages.later, stages.lists);
}

/** Whether it is a group in one of these lists that the document has set nothing in. */
function isOfWeakerLayers({ variables }: Merging, name: string, lists: readonly string[], keys: Flattened): boolean {
  const [group, [setting]] = [variables.get(name), keys.settings];
  return Boolean(group && setting && lists.some((list) => name.startsWith(`${list}.`)) && !isSetBeside(group, setting));
}

/** `users[name=ana].pin` is secret also where a stronger layer writes that item, or moves it. */
function markNamedItems(merging: Merging, documents: readonly Flattened[]): void {
  const { root, metadata } = merging;
  for (const { annotations } of documents)
    for (const { key, value, name, path } of annotations) {
      if (key !== 'secret' || value !== true || !name.includes('=')) continue;
      const marked = nameAt(merging, root, path);
      metadata.set(marked, { secret: true, ...metadata.get(marked) });
    }
}

function overrideAllTwins(merging: Merging, settings: readonly Setting[]): void {
  for (const setting of settings) {
    const variable = merging.variables.get(setting.name);
    if (variable) overrideTwins(merging, variable, setting);
  }
}

/** A key such as `images[name=web].tag` has to name one item. Otherwise it is passed over, with a warning unless other rules have that item. */
function namesNoItem(merging: Merging, setting: Setting): boolean {
  const { name, path } = setting;
  if (!name.includes('=')) return false;
  return path.some((step, depth) => {
    const list = merging.variables.get(nameAt(merging, merging.root, path.slice(0, depth)));
    const items = typeof step === 'string' ? itemsOfKey(list, step) : undefined;
    if (!list || !items || items.length === 1) return false;
    const elsewhere = itemsWith(selectorOf(String(step)) ?? [], merging.itemsAnywhere(list.name), fieldOfNode);
    if (!items.length && elsewhere.length && !setting.layer.byCaller) return true;
    const message = `${list.name} has ${items.length ? 'several items' : 'no item'} with ${String(step)}, so this value is ignored`;
    const hint = items.length
      ? 'Give more fields, as in [port=53,protocol=UDP].'
      : 'Check its spelling. To add an item, write it in the list.';
    merging.problems.push(
      warning('unmatched-item', message, { ...placeOfSetting(setting), variable: list.name, hint }),
    );
    return true;
  });
}
