import type { Node } from '@overmodel/text';
import { INNER_VALUE, nameBelow, OWN_VALUE, type KeyPath } from '../names/key-path';
import { spellsGroup, type Setting } from '../settings/setting';
import { itemsOfKey } from './named-items';
import type { Variable } from './variable';

/** A variable while layers are being merged into it. Nothing outside this folder can change one. */
export interface OpenVariable extends Variable {
  name: string;
  parent: OpenVariable | undefined;
  members: Map<string, OpenVariable> | undefined;
  settings: Setting[];
  winner: Setting | undefined;
  valueAt: number;
  removed: boolean;
  appendedAsText: boolean;
  isNull: boolean;
  isItem: boolean;
  /** The item as its layer wrote it. */
  itemNode: Node | undefined;
  underValueKey: boolean;
  wonAt: number;
  dotted: boolean;
  /** Its key stays whole, dots and all, even beside a group that the key starts with. */
  readonly keepsKey: boolean;
}

/** The variables, both by where they stand and by their dotted names. */
export interface Tree {
  readonly root: OpenVariable;
  readonly variables: Map<string, OpenVariable>;
  readonly beforeInnerValue: Set<string>;
}

export function newVariable(name: string, keepsKey: boolean): OpenVariable {
  return {
    name,
    keepsKey,
    parent: undefined,
    members: undefined,
    settings: [],
    winner: undefined,
    valueAt: 0,
    wonAt: 0,
    removed: false,
    appendedAsText: false,
    isNull: false,
    isItem: false,
    itemNode: undefined,
    underValueKey: false,
    dotted: false,
  };
}

function attach(parent: OpenVariable, key: string, variable: OpenVariable): void {
  if (!parent.members) {
    parent.members = new Map();
    if (parent.parent?.dotted && !parent.winner) gatherDottedKeys(parent, parent.parent);
  }
  parent.members.set(key, variable);
  parent.dotted ||= key.includes('.');
  variable.parent = parent;
}

/** `pool.size`, spelled as one key beside a group `pool` that comes later, belongs in that group. */
function gatherDottedKeys(group: OpenVariable, { members }: OpenVariable): void {
  for (const [key, sibling] of members ?? []) {
    if (sibling.keepsKey || !sibling.name.startsWith(`${group.name}.`)) continue;
    members?.delete(key);
    attach(group, sibling.name.slice(group.name.length + 1), sibling);
  }
}

const nameIn = (parent: Variable, key: string): string => (parent.parent ? `${parent.name}.${key}` : key);

function addVariable(
  { variables }: Tree,
  parent: OpenVariable,
  key: string,
  name: string,
  keepsKey: boolean,
): OpenVariable {
  const variable = newVariable(name, keepsKey);
  attach(parent, key, variable);
  variables.set(name, variable);
  return variable;
}

/**
 * The member under exactly this key, made if need be. If another spelling has its dotted name already, as `a.b` has
 * beside `a: {b: …}`, it gets a name in brackets: loops reach it, and tags reach the other.
 */
export function exactMember(tree: Tree, parent: OpenVariable, key: string): OpenVariable {
  const known = parent.members?.get(key);
  if (known) return known;
  let name = nameIn(parent, key);
  while (!name || tree.variables.has(name))
    name = `${name.slice(0, parent.name.length)}[${name.slice(parent.name.length).replace(/^\./, '')}]`;
  return addVariable(tree, parent, key, name, true);
}

/** The variable of the dotted name that the key makes, wherever it stands. A new plain value joins the deepest group that its key starts with. */
function namedMember(tree: Tree, parent: OpenVariable, key: string, isGroup: boolean, shownKey = key): OpenVariable {
  const name = nameIn(parent, key);
  const known = tree.variables.get(name);
  if (known) return known;
  const keyStart = name.length - key.length;
  for (let cut = isGroup ? -1 : key.lastIndexOf('.'); cut > 0; cut = key.lastIndexOf('.', cut - 1)) {
    const group = tree.variables.get(name.slice(0, keyStart + cut));
    if (group?.members && !group.winner) return addVariable(tree, group, shownKey.slice(cut + 1), name, false);
  }
  return addVariable(tree, parent, shownKey, name, isGroup);
}

/** A key that names an item of a list stands for its index. */
function indexOfItem(list: Variable | undefined, key: string): string {
  const [item] = itemsOfKey(list, key) ?? [];
  return item ? item.name.slice(item.name.lastIndexOf('.') + 1) : key;
}

/** The key that a step of a path is below the variable of this name. A `value` may be none, by how earlier settings spelled things. */
function keyOf({ variables }: Tree, above: string, step: KeyPath[number]): string | undefined {
  if (typeof step === 'string') return step.includes('=') ? indexOfItem(variables.get(above), step) : step;
  if (variables.has(`${above}.value`)) return 'value';
  if (step !== INNER_VALUE) return undefined;
  const owner = variables.get(above);
  if (owner?.underValueKey && !owner.winner) return undefined;
  return 'value';
}

/** The name that a path from `base` leads to. It makes no variable. */
export function nameAt(tree: Tree, base: OpenVariable, path: KeyPath): string {
  return path.reduce<string>((name, step) => {
    const key = keyOf(tree, name, step);
    return key === undefined ? name : nameBelow(name, key);
  }, base.name);
}

const isPlainKey = (step: KeyPath[number]): boolean => typeof step === 'string' && step !== '';

/** A setting has its name already, unless a `value` key may mean something else in this tree. */
function nameOfFirstSteps(tree: Tree, base: OpenVariable, { name, path }: Setting, length: number): string {
  if (length < path.length) return nameAt(tree, base, path.slice(0, length));
  if (path.every(isPlainKey)) return name;
  return nameAt(tree, base, path);
}

/** The variable that a setting is about, made if need be, with the groups above it. */
export function declare(tree: Tree, base: OpenVariable, setting: Setting, length = setting.path.length): OpenVariable {
  const { path, verbatimFrom = Infinity, shownKey } = setting;
  const step = path[length - 1];
  if (step === undefined) return base;
  if (length > verbatimFrom && typeof step === 'string')
    return exactMember(tree, declare(tree, base, setting, length - 1), step);
  // A name may be there under other keys than this path has, so it is looked for before the groups above it are made.
  const known = step === OWN_VALUE ? undefined : tree.variables.get(nameOfFirstSteps(tree, base, setting, length));
  if (known) return known;
  const parent = declare(tree, base, setting, length - 1);
  const key = keyOf(tree, parent.name, step);
  if (key === undefined) {
    parent.underValueKey = true;
    return parent;
  }
  if (step === INNER_VALUE) tree.beforeInnerValue.add(parent.name);
  else if (key.includes('.value.')) tree.beforeInnerValue.add(nameIn(parent, key.slice(0, key.indexOf('.value.'))));
  const isLast = path.slice(length).every((later) => later === OWN_VALUE);
  return namedMember(tree, parent, key, !isLast || spellsGroup(setting), isLast ? shownKey : undefined);
}

export function dropMembers(tree: Tree, { members }: OpenVariable, drops: (key: string) => boolean = () => true): void {
  for (const [key, member] of members ?? []) {
    if (!drops(key)) continue;
    dropMembers(tree, member);
    tree.variables.delete(member.name);
    members?.delete(key);
  }
}
