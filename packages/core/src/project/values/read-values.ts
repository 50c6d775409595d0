import { nameBelow, type Model } from '@overmodel/model';
import { dataOf, dottedName, readWhole, type Data, type Failed, type Found, type Value } from '@overmodel/render';

export type Leaf = readonly [name: string, data: Data];

/** A secret, or a list with one among its items. */
export function isSecretWhole(found: Found): boolean {
  if (found.kind === 'list') return !found.members && found.items.some((item) => isSecretWhole(item.read()));
  return found.kind === 'scalar' && found.secret && !found.members;
}

/** Every variable that has a value. */
export function readModel(model: Model, omitSecrets = false): Data | Failed {
  const skips = (found: Found): boolean => found.kind === 'unset' || (omitSecrets && isSecretWhole(found));
  const data = readWhole(model.lookup('') as Value, skips);
  return data.kind === 'failed' ? data : withoutHollowGroups(data, model);
}

/** A group whose members were all left out goes too. One that the model wrote as `{}` stays. */
function withoutHollowGroups(data: Data, model: Model): Data {
  if (data.kind !== 'entries') return data;
  const isHollow = (item: Data): boolean =>
    item.kind === 'entries' && !item.entries.length && Boolean(model.variables.get(item.name)?.members?.size);
  const entries = data.entries.map(([key, item]) => [key, withoutHollowGroups(item, model)] as const);
  return { ...data, entries: entries.filter(([, item]) => !isHollow(item)) };
}

/** By dotted name. A list is one leaf, unless `intoLists`. */
export function leavesOf(data: Data, intoLists: boolean, name = ''): Leaf[] {
  if (data.kind === 'items' && intoLists)
    return data.items.flatMap((item, index) => leavesOf(item, true, `${name}[${index}]`));
  if (data.kind !== 'entries') return [[name, data]];
  const isOwnValue = (key: string, item: Data): boolean =>
    key === 'value' && item.name === data.name && !name.endsWith(']');
  return data.entries.flatMap(([key, item]) =>
    leavesOf(item, intoLists, name && isOwnValue(key, item) ? name : nameBelow(name, key)),
  );
}

/** One variable, whole. A name that has a value and children means its own value, as it does in a tag. */
export function readVariable(model: Model, name: string): Data | Failed {
  const found = model.lookup(dottedName(name));
  return dataOf(
    found.kind === 'scalar' || found.kind === 'list' ? { ...found, members: undefined } : found,
    (member) => member.kind === 'unset',
  );
}
