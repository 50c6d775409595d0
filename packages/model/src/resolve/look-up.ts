import { isValue, scalar, type Found } from '@overmodel/render';
import { valuesOfRule } from '../layers/declaration';
import { RULES } from '../layers/rule-set';
import { isListInTree } from '../merge/named-items';
import type { Merged, Variable } from '../merge/variable';
import { namesSecret } from '../secrets/names';
import { isAtOrBelow, isIndex, nameBelow, namesAbove } from '../names/key-path';
import { membersOf } from './collections';
import { hasComputed } from './compute';
import { itemNamedBy, memberAt } from './members';
import { environmentOverride, leavesLockedOut, type Resolution } from './resolution';
import { standInFor } from './stand-ins';

/** Finds what a dotted name stands for. */
export function lookUp(resolution: Resolution, name: string): Found {
  const { merged } = resolution;
  const variable = name ? merged.variables.get(name) : merged.root;
  if (!variable) return lookUpRule(resolution, name) ?? lookUpIndirectly(resolution, name);
  const spelledOtherwise =
    !variable.winner && !variable.members && !variable.removed && lookUpWithInnerValue(resolution, name);
  if (spelledOtherwise) return spelledOtherwise;
  const list = replacedListAbove(resolution, variable);
  if (!list) return resolution.resolve(variable);
  return computedMember(resolution, list, name.slice(list.name.length + 1)) ?? resolution.absent('missing', name);
}

/** The environment replaces a list whole, with all that the tree has in its items. Only a caller's value beats it. */
function replacedListAbove({ merged, sources }: Resolution, variable: Variable): Variable | undefined {
  if (variable.winner?.layer.byCaller) return undefined;
  let outermost: Variable | undefined;
  for (let up = variable.parent; up; up = up.parent)
    if (up.winner?.node.kind === 'list' && environmentOverride(up, merged.metadata.get(up.name), sources))
      outermost = up;
  return outermost;
}

function lookUpRule({ rules, declared, lookup, absent }: Resolution, name: string): Found | undefined {
  if (name === RULES) {
    return {
      kind: 'group',
      name,
      members: rules.map((rule) => ({ key: rule.name, read: () => lookup(`${RULES}.${rule.name}`) })),
    };
  }
  if (!name.startsWith(`${RULES}.`)) return undefined;
  const own = name.slice(RULES.length + 1);
  const several = declared.find((one) => one.multiple && isAtOrBelow(own, one.name))?.name;
  const rule = rules.find((one) => one.name === (several ?? own));
  if (!several) return rule ? scalar(name, rule.value, 'quoted') : absent('unset', name);
  const listName = `${RULES}.${several}`;
  const items = (rule ? valuesOfRule(rule, declared) : []).map((value, index) => ({
    key: String(index),
    read: () => scalar(`${listName}.${index}`, value, 'quoted'),
  }));
  const list: Found = { kind: 'list', name: listName, items };
  return own === several ? list : (memberAt(list, own.slice(several.length + 1)) ?? absent('missing', name));
}

/** `x.value` is another spelling of `x`. */
function lookUpThroughValue({ merged, lookup, absent }: Resolution, name: string): Found | undefined {
  const plain = name.replace(/\.value(?=\.|$)/g, '');
  if (plain === name) return undefined;
  const found = lookup(plain);
  if (!name.endsWith('.value') || !isValue(found)) return found;
  if (found.kind === 'list') return { ...found, members: undefined, isRecord: false };
  if (found.kind === 'scalar') return { ...found, members: undefined };
  const wrapped = found.members.find(({ key }) => key === 'value');
  if (wrapped) return wrapped.read();
  if (merged.variables.get(plain)?.members?.size) return found;
  return absent('missing', name);
}

/** `x.codec` finds `x.value.codec`, where a dotted key spelled that and there is no `x.codec`. */
function lookUpWithInnerValue({ merged, resolve }: Resolution, name: string): Found | undefined {
  if (!merged.beforeInnerValue.size) return undefined;
  for (let cut = name.indexOf('.'); cut > 0; cut = name.indexOf('.', cut + 1)) {
    const variable =
      merged.beforeInnerValue.has(name.slice(0, cut)) &&
      merged.variables.get(`${name.slice(0, cut)}.value${name.slice(cut)}`);
    if (variable) return resolve(variable);
  }
  return undefined;
}

/** A name that is not in the tree may lie below one that is, or be another spelling of one. */
function lookUpIndirectly(resolution: Resolution, name: string): Found {
  const { variables, root } = resolution.merged;
  let cut = name.lastIndexOf('.');
  while (cut > 0 && !variables.has(name.slice(0, cut))) cut = name.lastIndexOf('.', cut - 1);
  const above = (cut > 0 && variables.get(name.slice(0, cut))) || root;
  const path = above === root ? name : name.slice(cut + 1);
  const found =
    computedMember(resolution, above, path) ??
    namedItem(resolution, above, path) ??
    lookUpThroughValue(resolution, name) ??
    lookUpWithInnerValue(resolution, name) ??
    dottedGroup(resolution, above, path);
  if (found) return found;
  const { standIns, hasLocked } = resolution;
  if ((standIns === 'secrets' && namesSecret(name)) || (leavesLockedOut(standIns) && hasLocked))
    return standInFor(name, undefined, name);
  return resolution.absent('missing', name);
}

function computedMember({ merged, chain, resolve }: Resolution, above: Variable, path: string): Found | undefined {
  if (!hasComputed(merged, above) || chain.includes(above)) return undefined;
  return memberAt(resolve(above), path);
}

function namedItem(resolution: Resolution, list: Variable, path: string): Found | undefined {
  if (!path.includes('=') || !isListInTree(list) || hasComputed(resolution.merged, list)) return undefined;
  const named = itemNamedBy({ kind: 'list', name: list.name, items: membersOf(resolution, list, isIndex) }, path);
  if (!named?.ok) return named?.error;
  return resolution.lookup(`${list.name}.${named.value.item.key}${named.value.rest}`);
}

/** A name with the index of each item that it names by a field, as far as the tree has those. */
export function withIndexes(
  { variables, lookup }: Pick<Merged, 'variables'> & Pick<Resolution, 'lookup'>,
  name: string,
): string {
  const list =
    name.includes('=') && !variables.has(name) ? namesAbove(name).find((one) => variables.has(one)) : undefined;
  const found = list ? lookup(list) : undefined;
  const named = list && found?.kind === 'list' ? itemNamedBy(found, name.slice(list.length + 1)) : undefined;
  if (!named?.ok) return name;
  const indexed = `${list}.${named.value.item.key}${named.value.rest}`;
  // In `{name: LOG, value: info}`, the `value` is the item's own.
  return withIndexes({ variables, lookup }, variables.has(indexed) ? indexed : indexed.replace(/\.value$/, ''));
}

/** The group that some dotted keys of `above` make. */
function dottedGroup(resolution: Resolution, above: Variable, path: string): Found | undefined {
  if (!above.dotted) return undefined;
  const dotted = membersOf(resolution, above, (key) => key.startsWith(`${path}.`));
  if (!dotted.length) return undefined;
  const members = dotted.map(({ key, read }) => ({ key: key.slice(path.length + 1), read }));
  return { kind: 'group', name: nameBelow(above.name, path), members };
}
