import { getOrAdd, toPlain, type ListNode, type Problem, type ScalarNode } from '@overmodel/text';
import type { Metadata } from '../metadata/metadata';
import { splitList } from '../metadata/value-types';
import { flatten } from '../settings/flatten';
import { givesValue, spellsGroup, type Annotation, type Flattened, type Setting } from '../settings/setting';
import { declare, dropMembers, newVariable, type OpenVariable, type Tree } from './tree';
import { isIndex, type Merged, type Variable } from './variable';

interface Merging extends Tree {
  readonly metadata: Map<string, Metadata>;
  readonly annotations: Annotation[];
  readonly anchors: Map<Setting['node'], Variable>;
  /** The groups with `merge: replace`. */
  readonly replacing: Set<string>;
  /** What each list holds so far, for `merge: unique`. */
  readonly listed: Map<Variable, Set<string>>;
  readonly problems: Problem[];
}

/** Merges documents, weakest first. */
export function merge(documents: readonly Flattened[], problems: Problem[]): Merged {
  const merging: Merging = {
    root: newVariable(''),
    variables: new Map(),
    metadata: new Map(),
    annotations: [],
    anchors: new Map(),
    replacing: new Set(),
    listed: new Map(),
    problems,
  };
  for (const { annotations, settings } of documents) {
    annotate(merging, annotations);
    clearReplacedGroups(merging, settings);
    for (const setting of settings) applySetting(merging, underValue(merging, setting));
  }
  const { root, variables, metadata, annotations, anchors } = merging;
  return { root, variables, metadata, annotations, anchors };
}

function annotate({ metadata, annotations, replacing }: Merging, added: readonly Annotation[]): void {
  for (const annotation of added) {
    const { name, key, value } = annotation;
    metadata.set(name, { ...metadata.get(name), [key]: value });
    annotations.push(annotation);
    if (key === 'merge') replacing[value === 'replace' ? 'add' : 'delete'](name);
  }
}

function clearReplacedGroups(merging: Merging, settings: readonly Setting[]): void {
  for (const name of merging.replacing) {
    const group = merging.variables.get(name);
    const fills = (setting: Setting): boolean =>
      !setting.layer.final &&
      (setting.name === name
        ? spellsGroup(setting)
        : setting.name.startsWith(`${name}.`) && setting.node.kind !== 'map');
    if (group && settings.some(fills) && group.winner?.node.kind !== 'list') dropMembers(merging, group);
  }
}

function underValue({ variables }: Merging, setting: Setting): Setting {
  const owner = setting.throughValueOf;
  if (owner === undefined || !variables.has(`${owner}.value`)) return setting;
  const insert = (text: string): string => `${text.slice(0, owner.length)}.value${text.slice(owner.length)}`;
  return { ...setting, name: insert(setting.name), keys: insert(setting.keys) };
}

function applySetting(merging: Merging, setting: Setting): OpenVariable {
  const { name, node, layer } = setting;
  const { anchors, metadata } = merging;
  const variable = declare(merging, name, setting.keys);
  variable.settings.push(setting);
  if (node.kind === 'scalar' && node.anchored && !anchors.has(node)) anchors.set(node, variable);
  const own = metadata.size ? metadata.get(name) : undefined;
  const mode = layer.final ? undefined : own?.merge;
  const wasList = variable.winner?.node.kind === 'list';
  if (node.kind === 'list') {
    setList(merging, variable, setting, node, mode);
  } else if (node.kind === 'scalar' && appends(mode) && (wasList || own?.type === 'list')) {
    setList(merging, variable, setting, listOf(node), mode);
  } else if (node.kind !== 'map') {
    if (wasList) dropItems(merging, variable, isIndex);
    if (givesValue(setting)) win(variable, setting);
    else unset(variable, setting);
  }
  return variable;
}

const appends = (mode: Metadata['merge']): boolean => mode === 'append' || mode === 'unique';

function win(variable: OpenVariable, setting: Setting): void {
  if (!variable.winner) variable.valueAt = variable.members?.size ?? 0;
  variable.winner = setting;
  for (let up: OpenVariable | undefined = variable; up; up = up.parent) up.removed = false;
}

/** `null` takes away a variable's own value if it has one, and otherwise all of its members. A blank spares members. */
function unset(variable: OpenVariable, setting: Setting): void {
  const { winner, members } = variable;
  variable.winner = undefined;
  if (!members?.size) {
    variable.removed ||= winner !== undefined;
  } else if (!winner && setting.node.kind === 'null') {
    for (const member of members.values()) unsetAll(member, setting);
    variable.removed = true;
  }
}

function unsetAll(variable: OpenVariable, setting: Setting): void {
  for (const member of variable.members?.values() ?? []) unsetAll(member, setting);
  variable.settings.push(setting);
  variable.winner = undefined;
  variable.removed = true;
}

function dropItems(merging: Merging, list: OpenVariable, drops?: (key: string) => boolean): void {
  dropMembers(merging, list, drops);
  merging.listed.delete(list);
}

function setList(
  merging: Merging,
  variable: OpenVariable,
  setting: Setting,
  list: ListNode,
  mode: Metadata['merge'],
): void {
  const earlier = variable.winner;
  if (!appends(mode) || variable.removed) dropItems(merging, variable, earlier ? isIndex : undefined);
  else if (earlier?.node.kind === 'scalar') addItems(merging, variable, earlier, listOf(earlier.node), false);
  win(variable, { ...setting, node: list });
  addItems(merging, variable, setting, list, mode === 'unique');
}

function addItems(
  merging: Merging,
  variable: OpenVariable,
  { keys, layer, node }: Setting,
  { items }: ListNode,
  unique: boolean,
): void {
  let next = [...(variable.members?.keys() ?? [])].filter(isIndex).length;
  const seen = getOrAdd(merging.listed, variable, () => new Set());
  for (const item of items) {
    const print = item.kind === 'scalar' ? item.text : JSON.stringify(toPlain(item));
    if (unique && seen.has(print)) continue;
    seen.add(print);
    const under = `${keys}.${next++}`;
    if (item.kind === 'map') {
      const { annotations, settings } = flatten(item, layer, merging.problems, under);
      annotate(merging, annotations);
      for (const setting of settings) applySetting(merging, underValue(merging, setting));
    } else {
      const added = applySetting(merging, {
        name: under.replaceAll('\0', '.'),
        keys: under,
        layer,
        line: item.line,
        node: item,
      });
      added.appendedAsText ||= node.kind === 'scalar';
    }
  }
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
