import type { Problem } from '@overmodel/render';
import { getOrAdd } from '@overmodel/render';
import { toPlain, type Node } from '../formats/node';
import type { Metadata } from './metadata';
import { flatten, spellsGroup, type Annotation, type Flattened, type Setting } from './settings';
import { splitList } from './value-types';

/** One name after all layers. `members` are keyed and ordered as the file that declared them spelled them. */
export interface Variable {
  readonly name: string;
  parent: Variable | undefined;
  members: Map<string, Variable> | undefined;
  /** Everything that any layer said of its value, weakest first. */
  readonly settings: Setting[];
  /** The setting that gives its value: a scalar, a list or a source. */
  winner: Setting | undefined;
  /** How many members came before its own value, which is where `value` stands when it is written as a group. */
  valueAt: number;
  /** A later layer took its value away, so loops and exports pass over it. */
  removed: boolean;
  /** An item of an appended list that was written as text, not as an item. */
  appendedAsText?: boolean;
  /** Some member's key holds a dot. */
  dotted: boolean;
}

export interface Merged {
  readonly root: Variable;
  readonly variables: ReadonlyMap<string, Variable>;
  /** Kept apart from the tree, so that a replaced list or group is still as secret and as typed as it was. */
  readonly metadata: ReadonlyMap<string, Metadata>;
  readonly annotations: readonly Annotation[];
  /** For each scalar with a YAML anchor, the variable that it was first written for. */
  readonly anchors: ReadonlyMap<Setting['node'], Variable>;
}

export const isIndex = (key: string): boolean => /^(?:0|[1-9]\d*)$/.test(key);

function newVariable(name: string, parent: Variable | undefined): Variable {
  return {
    name,
    parent,
    members: undefined,
    settings: [],
    winner: undefined,
    valueAt: 0,
    removed: false,
    dotted: false,
  };
}

/** Merges documents, weakest first. */
export function merge(documents: readonly Flattened[], problems: Problem[]): Merged {
  const root = newVariable('', undefined);
  const variables = new Map<string, Variable>();
  const metadata = new Map<string, Metadata>();
  const allAnnotations: Annotation[] = [];
  const anchors = new Map<Setting['node'], Variable>();
  const replacing = new Set<string>();
  const listed = new Map<Variable, Set<string>>();

  function attach(parent: Variable, key: string, variable: Variable): void {
    if (!parent.members) {
      parent.members = new Map();
      if (parent.parent?.dotted) adoptStrays(parent, parent.parent);
    }
    parent.members.set(key, variable);
    parent.dotted ||= key.includes('.');
    variable.parent = parent;
  }

  /** `pool.size`, spelled as one key beside a group `pool` that comes later, belongs in that group. */
  function adoptStrays(group: Variable, parent: Variable): void {
    for (const [key, stray] of parent.members!) {
      if (!stray.name.startsWith(`${group.name}.`) || group.winner) continue;
      parent.members!.delete(key);
      attach(group, stray.name.slice(group.name.length + 1), stray);
    }
  }

  function declare(name: string, keys: string): Variable {
    const known = variables.get(name);
    if (known) return known;
    const boundary = keys.lastIndexOf('.');
    let cut = name.lastIndexOf('.');
    while (cut > boundary && !isGroup(variables.get(name.slice(0, cut))))
      cut = cut ? name.lastIndexOf('.', cut - 1) : -1;
    const parent = cut <= 0 ? root : declare(name.slice(0, cut), keys.slice(0, cut));
    const variable = newVariable(name, parent);
    attach(parent, cut <= 0 ? name : name.slice(cut + 1), variable);
    variables.set(name, variable);
    return variable;
  }

  function dropMembers(variable: Variable, drops: (key: string) => boolean = () => true): void {
    for (const [key, member] of variable.members ?? []) {
      if (!drops(key)) continue;
      dropMembers(member);
      variables.delete(member.name);
      variable.members!.delete(key);
    }
    listed.delete(variable);
  }

  function unset(variable: Variable, setting: Setting): void {
    const { winner, members } = variable;
    if (winner?.node.kind === 'list') dropMembers(variable, isIndex);
    if (!winner && members?.size && setting.node.kind === 'blank') return;
    for (const member of winner ? [] : (members?.values() ?? [])) unsetAll(member, setting);
    variable.removed ||= Boolean(winner ?? members?.size) && !(winner && members?.size);
    variable.winner = undefined;
  }

  function unsetAll(variable: Variable, setting: Setting): void {
    for (const member of variable.members?.values() ?? []) unsetAll(member, setting);
    variable.settings.push(setting);
    variable.winner = undefined;
    variable.removed = true;
  }

  function setList(variable: Variable, setting: Setting, given: readonly Node[], mode: Metadata['merge']): void {
    const earlier = variable.winner;
    const appends = (mode === 'append' || mode === 'unique') && !variable.removed;
    if (!appends) dropMembers(variable, earlier ? isIndex : undefined);
    else if (earlier?.node.kind === 'scalar') addItems(variable, earlier, itemsOf(earlier.node), false);
    win(variable, { ...setting, node: { kind: 'list', line: setting.line, items: [...given] } });
    addItems(variable, setting, given, mode === 'unique');
  }

  function addItems(variable: Variable, { keys, layer, node }: Setting, items: readonly Node[], unique: boolean): void {
    let next = [...(variable.members?.keys() ?? [])].filter(isIndex).length;
    const seen = getOrAdd(listed, variable, () => new Set());
    for (const item of items) {
      const print = item.kind === 'scalar' ? item.text : JSON.stringify(toPlain(item));
      if (unique && seen.has(print)) continue;
      seen.add(print);
      const under = `${keys}.${next++}`;
      if (item.kind === 'map') mergeDocument(flatten(item, layer, problems, under), false);
      else apply({ name: under.replaceAll('\0', '.'), keys: under, layer, line: item.line, node: item });
      if (node.kind === 'scalar') variable.members!.get(String(next - 1))!.appendedAsText = true;
    }
  }

  function win(variable: Variable, setting: Setting): void {
    if (!variable.winner) variable.valueAt = variable.members?.size ?? 0;
    variable.winner = setting;
    for (let up: Variable | undefined = variable; up; up = up.parent) up.removed = false;
  }

  function underValue(setting: Setting): Setting {
    const owner = setting.throughValueOf;
    if (owner === undefined || !variables.has(`${owner}.value`)) return setting;
    const insert = (text: string): string => `${text.slice(0, owner.length)}.value${text.slice(owner.length)}`;
    return { ...setting, name: insert(setting.name), keys: insert(setting.keys) };
  }

  function apply(setting: Setting): void {
    const { name, node, layer } = setting;
    const variable = declare(name, setting.keys);
    variable.settings.push(setting);
    if (node.kind === 'map') return;
    if (node.kind === 'scalar' && node.anchored && !anchors.has(node)) anchors.set(node, variable);
    const own = metadata.size ? metadata.get(name) : undefined;
    const mode = layer.final ? undefined : own?.merge;
    if (node.kind === 'list') return setList(variable, setting, node.items, mode);
    if (
      node.kind === 'scalar' &&
      (own?.type === 'list' || variable.winner?.node.kind === 'list') &&
      (mode === 'append' || mode === 'unique')
    ) {
      return setList(variable, setting, itemsOf(node), mode);
    }
    if (node.kind !== 'scalar' && node.kind !== 'source') return unset(variable, setting);
    if (variable.winner?.node.kind === 'list') dropMembers(variable, isIndex);
    win(variable, setting);
  }

  function mergeDocument({ settings, annotations }: Flattened, replaces: boolean): void {
    for (const annotation of annotations) {
      const { name, key, value } = annotation;
      metadata.set(name, { ...metadata.get(name), [key]: value });
      allAnnotations.push(annotation);
      if (key === 'merge') replacing[value === 'replace' ? 'add' : 'delete'](name);
    }
    for (const name of replaces ? replacing : []) {
      const group = variables.get(name);
      const fills = (setting: Setting): boolean =>
        !setting.layer.final &&
        (setting.name === name
          ? spellsGroup(setting)
          : setting.name.startsWith(`${name}.`) && setting.node.kind !== 'map');
      if (group && settings.some(fills) && group.winner?.node.kind !== 'list') dropMembers(group);
    }
    for (const setting of settings) apply(underValue(setting));
  }

  for (const document of documents) mergeDocument(document, true);
  return { root, variables, metadata, annotations: allAnnotations, anchors };
}

function isGroup(variable: Variable | undefined): boolean {
  return variable?.members !== undefined && !variable.winner;
}

function itemsOf(node: Node & { kind: 'scalar' }): Node[] {
  return splitList(node.text).map((text) => ({ ...node, text, quoted: false }));
}
