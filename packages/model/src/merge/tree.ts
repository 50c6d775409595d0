import type { Setting } from '../settings/setting';
import type { Variable } from './variable';

/** A variable while layers are being merged into it. Nothing outside this folder can change one. */
export interface OpenVariable extends Variable {
  parent: OpenVariable | undefined;
  members: Map<string, OpenVariable> | undefined;
  readonly settings: Setting[];
  winner: Setting | undefined;
  valueAt: number;
  removed: boolean;
  appendedAsText: boolean;
  dotted: boolean;
}

/** The variables, both by where they stand and by their dotted names. */
export interface Tree {
  readonly root: OpenVariable;
  readonly variables: Map<string, OpenVariable>;
}

export function newVariable(name: string): OpenVariable {
  return {
    name,
    parent: undefined,
    members: undefined,
    settings: [],
    winner: undefined,
    valueAt: 0,
    removed: false,
    appendedAsText: false,
    dotted: false,
  };
}

function attach(parent: OpenVariable, key: string, variable: OpenVariable): void {
  if (!parent.members) {
    parent.members = new Map();
    if (parent.parent?.dotted) gatherDottedKeys(parent, parent.parent);
  }
  parent.members.set(key, variable);
  parent.dotted ||= key.includes('.');
  variable.parent = parent;
}

/** `pool.size`, spelled as one key beside a group `pool` that comes later, belongs in that group. */
function gatherDottedKeys(group: OpenVariable, { members }: OpenVariable): void {
  for (const [key, sibling] of members ?? []) {
    if (!sibling.name.startsWith(`${group.name}.`) || group.winner) continue;
    members?.delete(key);
    attach(group, sibling.name.slice(group.name.length + 1), sibling);
  }
}

function isGroup(variable: Variable | undefined): boolean {
  return variable?.members !== undefined && !variable.winner;
}

/** The variable of this name, made if need be, with the groups above it. */
export function declare(tree: Tree, name: string, keys: string): OpenVariable {
  const { root, variables } = tree;
  const known = variables.get(name);
  if (known) return known;
  const boundary = keys.lastIndexOf('.');
  let cut = name.lastIndexOf('.');
  while (cut > boundary && !isGroup(variables.get(name.slice(0, cut)))) cut = cut ? name.lastIndexOf('.', cut - 1) : -1;
  const parent = cut <= 0 ? root : declare(tree, name.slice(0, cut), keys.slice(0, cut));
  const variable = newVariable(name);
  attach(parent, cut <= 0 ? name : name.slice(cut + 1), variable);
  variables.set(name, variable);
  return variable;
}

export function dropMembers(tree: Tree, { members }: OpenVariable, drops: (key: string) => boolean = () => true): void {
  for (const [key, member] of members ?? []) {
    if (!drops(key)) continue;
    dropMembers(tree, member);
    tree.variables.delete(member.name);
    members?.delete(key);
  }
}
