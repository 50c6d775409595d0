import { mayHoldTags } from '@overmodel/render';
import type { ListNode, Node, ScalarNode } from '@overmodel/text';
import type { Metadata } from '../metadata/metadata';
import { splitList } from '../metadata/value-types';
import { isIndex, OWN_VALUE } from '../names/key-path';
import { DECLARED, givesValue, type Flattened, type Setting } from '../settings/setting';
import { asEmptyText, takesBlankAsText, unsetBlankNotice } from './as-other-tools';
import { makeWayFor } from './clear';
import { dataKey } from './data-key';
import { finderFor, type ItemFinder } from './merge-by';
import { flattenFor, type Merging } from './merging';
import { isListInTree, itemsOfList } from './named-items';
import { remarkOnOverride, remarkOnUnspaced } from './override-notices';
import { isEncrypted } from './secrecy';
import { declare, dropMembers, exactMember, type OpenVariable } from './tree';
import { replyParser, writtenText, type Variable } from './variable';

const appends = (mode: Metadata['merge']): boolean => mode === 'append' || mode === 'unique';
const isOwnValue = ({ path }: Setting): boolean => path.at(-1) === OWN_VALUE;

function modeOf(
  { resetting }: Merging,
  { name }: Variable,
  { layer }: Setting,
  own: Metadata | undefined,
): Metadata['merge'] {
  if (layer.byCaller) return undefined;
  return resetting.has(name) ? 'replace' : own?.merge;
}

/** Gives a variable what one layer says of it. */
export function applySetting(merging: Merging, variable: OpenVariable, setting: Setting): void {
  const { node } = setting;
  const { anchors, metadata } = merging;
  const own = metadata.size ? metadata.get(variable.name) : undefined;
  const mode = modeOf(merging, variable, setting, own);
  if (variable.settings.length || variable.members)
    remarkOnOverride(merging, variable, setting, appends(mode) || own?.mergeBy !== undefined);
  if (setting.meantName) remarkOnUnspaced(merging, setting, setting.meantName);
  // Most variables have one setting, and a first `push` makes room for seventeen.
  if (variable.settings.length) variable.settings.push(setting);
  else variable.settings = [setting];
  if (node === DECLARED) return;
  if (node.kind === 'scalar' && node.anchored && !anchors.has(node)) anchors.set(node, variable);
  if (setting.verbatimFrom !== undefined) clearOtherShape(merging, variable, setting);
  if (node.kind === 'list') setList(merging, variable, setting, node, mode);
  else if (node.kind !== 'map') setValue(merging, variable, setting, mode, own?.type);
}

/** For a setting that is neither a list nor a group. */
function setValue(
  merging: Merging,
  variable: OpenVariable,
  setting: Setting,
  mode: Metadata['merge'],
  type: Metadata['type'],
): void {
  const { node } = setting;
  const wasList = variable.winner?.node.kind === 'list';
  if (node.kind === 'scalar' && (appends(mode) ? wasList || type === 'list' : startsList(variable, setting, node)))
    return setList(merging, variable, setting, listOf(node), mode);
  if (setting.layer.isSpring && !givesValue(setting)) {
    if (takesBlankAsText(setting.layer)) return setBlank(merging, variable, setting);
    if (variable.winner) merging.notices.push(unsetBlankNotice(setting));
  }
  if (wasList) dropMembers(merging, variable, isIndex);
  // What a reply fills is a group, and no value of its own.
  if (node.kind === 'null' && replyParser(merging, variable)) unsetAll(variable, setting);
  else if (givesValue(setting)) win(merging, variable, setting);
  else if (setting.verbatimFrom === undefined) unset(merging, variable, setting);
  else setNull(variable);
}

/** Under `lists: replace`, `a,b` over a list is a list. A reference or a ciphertext is not split. */
function startsList(variable: Variable, { layer }: Setting, { text }: ScalarNode): boolean {
  return layer.entry?.lists !== undefined && isListInTree(variable) && !mayHoldTags(text) && !isEncrypted(text);
}

/** Spring's blank is the empty text, or an empty list. It says nothing of a group, which a later layer may still make of it. */
function setBlank(merging: Merging, variable: OpenVariable, setting: Setting): void {
  if (variable.winner || isListInTree(variable))
    setValue(merging, variable, asEmptyText(setting), undefined, undefined);
  else merging.blanks.set(variable, setting);
}

/** After the last layer. */
export function fillBlanks(merging: Merging): void {
  for (const [variable, setting] of merging.blanks)
    if (!variable.members?.size && variable.settings.at(-1) === setting) win(merging, variable, asEmptyText(setting));
}

/** Plain data is a group or a value, and never both. */
function clearOtherShape(merging: Merging, variable: OpenVariable, { node }: Setting): void {
  const { winner } = variable;
  if (node.kind !== 'map') {
    if (!winner) dropMembers(merging, variable);
    return;
  }
  if (winner?.node.kind === 'list') dropMembers(merging, variable);
  if (winner?.node.kind === 'list' || winner?.node.kind === 'scalar') variable.winner = undefined;
  revive(variable);
}

function revive(variable: OpenVariable): void {
  for (let up: OpenVariable | undefined = variable; up; up = up.parent) up.removed = up.isNull = false;
}

function win(merging: Merging, variable: OpenVariable, setting: Setting): void {
  if (!variable.winner) variable.valueAt = variable.members?.size ?? 0;
  variable.winner = setting;
  variable.wonAt = ++merging.wins;
  revive(variable);
}

function setNull(variable: OpenVariable): void {
  revive(variable);
  variable.winner = undefined;
  variable.isNull = true;
}

/** `null` takes away a variable's own value if it has one, and otherwise all of its members. A blank, and `value: null`, spare members. */
function unset(merging: Merging, variable: OpenVariable, setting: Setting): void {
  const { winner, members, isItem } = variable;
  const takesAll = !winner && setting.node.kind === 'null' && !(isOwnValue(setting) && isSetBeside(variable, setting));
  variable.winner = undefined;
  if (takesAll) variable.wonAt = ++merging.wins;
  if (!members?.size) {
    variable.removed ||= winner !== undefined;
    variable.isNull ||= isItem && !winner && isOwnValue(setting);
  } else if (takesAll) {
    for (const member of members.values()) unsetAll(member, setting);
    variable.removed = true;
  }
}

/** Whether the setting's own layer sets a member of the variable. */
export function isSetBeside({ members }: Variable, setting: Setting): boolean {
  return [...(members?.values() ?? [])].some(
    (member) => member.settings.at(-1)?.layer === setting.layer || isSetBeside(member, setting),
  );
}

function unsetAll(variable: OpenVariable, setting: Setting): void {
  for (const member of variable.members?.values() ?? []) unsetAll(member, setting);
  variable.settings.push(setting);
  variable.winner = undefined;
  variable.removed = true;
}

function setList(
  merging: Merging,
  variable: OpenVariable,
  setting: Setting,
  list: ListNode,
  mode: Metadata['merge'],
): void {
  const earlier = variable.winner;
  const finder = list === setting.node ? finderFor(merging, variable, setting, list) : undefined;
  const keeps = (appends(mode) || (finder !== undefined && mode !== 'replace')) && !variable.removed;
  // A list takes the place of a group, but one under a `value` key stands beside the other keys.
  if (!keeps) dropMembers(merging, variable, earlier || isOwnValue(setting) ? isIndex : undefined);
  else if (earlier?.node.kind === 'scalar') addItems(merging, variable, earlier, listOf(earlier.node), false);
  win(merging, variable, list === setting.node ? setting : { ...setting, node: list });
  const added = finder && keeps ? mergeKnownItems(merging, setting, list, finder) : list;
  addItems(merging, variable, setting, added, mode === 'unique');
}

/** Gives the list of the items that are new. */
function mergeKnownItems(
  merging: Merging,
  { layer, verbatimFrom }: Setting,
  list: ListNode,
  find: ItemFinder,
): ListNode {
  const items: Node[] = [];
  for (const node of list.items) {
    const known = find(node);
    if (!known) items.push(node);
    else if (known.rest.pairs.length)
      mergeItem(merging, known.item, flattenFor(merging, known.item, known.rest, layer, verbatimFrom !== undefined));
  }
  return { ...list, items };
}

/** For `merge: unique`. A plain item counts with the value that it has by now, and any other as it was written. */
function itemsNewTo(list: OpenVariable, nodes: readonly Node[]): Node[] {
  const keyOf = (item: OpenVariable): string | undefined =>
    item.itemNode && item.itemNode.kind !== 'scalar' ? dataKey(item.itemNode) : writtenText(item);
  const seen = new Set(itemsOfList(list).map(keyOf));
  return nodes.filter((node) => {
    const key = dataKey(node);
    return !seen.has(key) && seen.add(key);
  });
}

function addItems(merging: Merging, list: OpenVariable, setting: Setting, { items }: ListNode, unique: boolean): void {
  const { layer } = setting;
  const verbatim = setting.verbatimFrom !== undefined;
  let next = [...(list.members?.keys() ?? [])].filter(isIndex).length;
  for (const node of unique ? itemsNewTo(list, items) : items) {
    const item = exactMember(merging, list, String(next++));
    item.isItem = true;
    item.itemNode = node;
    item.appendedAsText = setting.node.kind === 'scalar';
    if (node.kind === 'map') {
      mergeItem(merging, item, flattenFor(merging, item, node, layer, verbatim));
      continue;
    }
    applySetting(merging, item, {
      name: item.name,
      path: [],
      layer,
      line: node.line,
      node,
      verbatimFrom: verbatim ? 0 : undefined,
    });
    item.isNull = node.kind === 'null' || node.kind === 'blank';
  }
}

function mergeItem(merging: Merging, item: OpenVariable, flattened: Flattened): void {
  const { settings } = flattened;
  makeWayFor(merging, item, flattened);
  for (const setting of settings) applySetting(merging, declare(merging, item, setting), setting);
  // `{value: 2, _metadata: …}` is the way to give an item metadata, and `{value: 2}` is data.
  if (settings.some(({ node, path }) => node === DECLARED && !path.length)) item.underValueKey = false;
}

/** Text as the list that its commas make. */
function listOf(node: ScalarNode): ListNode {
  const { line, start, end } = node;
  return {
    kind: 'list',
    line,
    start,
    end,
    items: splitList(node.text).map((text) => ({ ...node, text, quoted: false })),
  };
}
