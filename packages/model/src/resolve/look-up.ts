import { isValue, scalar, type Found } from '@overmodel/render';
import { namesSecret } from '../merge/secrecy';
import type { Variable } from '../merge/variable';
import { membersOf } from './collections';
import { hasComputed } from './compute';
import { memberAt } from './members';
import { environmentOverride, type Resolution } from './resolution';
import { standInFor } from './stand-ins';

const RULES = '@rules';

/** Finds what a dotted name stands for. */
export function lookUp(resolution: Resolution, name: string): Found {
  const { merged, sources } = resolution;
  const variable = name ? merged.variables.get(name) : merged.root;
  if (!variable)
    return lookUpRule(resolution, name) ?? lookUpThroughValue(resolution, name) ?? lookUpMember(resolution, name);
  // The environment replaces a list whole, the items in the tree too.
  const list = variable.parent;
  if (list?.winner?.node.kind !== 'list' || !environmentOverride(list, merged.metadata.get(list.name), sources))
    return resolution.resolve(variable);
  return below(resolution, list, name.slice(list.name.length + 1)) ?? resolution.absent('missing', name);
}

function lookUpRule({ rules, lookup, absent }: Resolution, name: string): Found | undefined {
  if (name === RULES) {
    return {
      kind: 'group',
      name,
      members: rules.map((rule) => ({ key: rule.name, read: () => lookup(`${RULES}.${rule.name}`) })),
    };
  }
  if (!name.startsWith(`${RULES}.`)) return undefined;
  const rule = rules.find((one) => one.name === name.slice(RULES.length + 1));
  return rule ? scalar(name, rule.value, 'quoted') : absent('unset', name);
}

/** `x.value` is another spelling of `x`. */
function lookUpThroughValue({ merged, lookup, absent }: Resolution, name: string): Found | undefined {
  const plain = name.replace(/\.value(?=\.|$)/g, '');
  if (plain === name) return undefined;
  const found = lookup(plain);
  if (!name.endsWith('.value') || !isValue(found)) return found;
  if (found.kind !== 'group') return { ...found, members: undefined };
  return merged.variables.get(plain)?.members?.size ? found : absent('missing', name);
}

/** A name that is not in the tree may lie below one that is. */
function lookUpMember(resolution: Resolution, name: string): Found {
  const { variables } = resolution.merged;
  let cut = name.lastIndexOf('.');
  while (cut > 0 && !variables.has(name.slice(0, cut))) cut = name.lastIndexOf('.', cut - 1);
  const above = cut > 0 ? variables.get(name.slice(0, cut)) : undefined;
  const found = above && below(resolution, above, name.slice(cut + 1));
  if (found) return found;
  return resolution.standIns === 'secrets' && namesSecret(name)
    ? standInFor(name, undefined, name)
    : resolution.absent('missing', name);
}

/** The group that some dotted keys of `above` make, or a member of its computed value. */
function below(resolution: Resolution, above: Variable, path: string): Found | undefined {
  const dotted = above.dotted ? membersOf(resolution, above, (key) => key.startsWith(`${path}.`)) : [];
  if (dotted.length) {
    return {
      kind: 'group',
      name: `${above.name}.${path}`,
      members: dotted.map(({ key, read }) => ({ key: key.slice(path.length + 1), read })),
    };
  }
  return hasComputed(resolution.merged, above) && !resolution.chain.includes(above)
    ? memberAt(resolution.resolve(above), path)
    : undefined;
}
