import { isAtOrBelow, selectorOf, withBrackets } from '@overmodel/model';
import {
  editDocument,
  failure,
  fieldOf,
  itemKey,
  leafPairs,
  type Flaw,
  type KeyEdit,
  type Result,
} from '@overmodel/text';
import { itemIn } from './keys-in-file';
import { leavesOfFile, nameOfKeys, type ModelFile, type NamedPair } from './model-file';

// Takes a variable or a group out of a model file.

type Removal = Pick<KeyEdit, 'keys' | 'document' | 'madeFrom'>;

/** The first of a leaf's keys that belongs to the name alone. */
function outermostOf({ keys, document }: NamedPair, name: string): Removal {
  const depth = keys.findIndex((_, index) => isAtOrBelow(nameOfKeys(keys.slice(0, index + 1)), name));
  return { keys: keys.slice(0, depth + 1), document };
}

/** What a name such as `images[name=web].tag` stands for in a list that the file writes out. */
function inItemOf({ keys, name: list, pair, document }: NamedPair, name: string, isOverride: boolean): Removal[] {
  const owner = [list, list.replace(/\.value$/, '')].find((one) => name.startsWith(`${one}.`));
  const path = owner === undefined ? '' : name.slice(owner.length + 1);
  const [item, rest = ''] = itemIn(pair.node, path) ?? [];
  if (item?.node.kind !== 'map') return [];
  const { node } = item;
  const fields = (selectorOf(rest ? path.slice(0, -rest.length - 1) : path) ?? []).map(([field]) => field);
  const key = itemKey(
    fields.flatMap((field) => {
      const value = fieldOf(node, field);
      return value ? [[field, value] as const] : [];
    }),
  );
  const members = rest
    ? leafPairs(node)
        .filter((leaf) => isAtOrBelow(nameOfKeys(leaf.keys), rest))
        .map((leaf) => leaf.keys)
    : [...node.pairs.map((one) => [one.key]), []];
  // An item that only overrides a weaker one has no more to say once its last field is gone.
  const madeFrom = isOverride || !rest ? keys.length : undefined;
  const own = members.filter(([first = '']) => !fields.includes(first));
  return own.map((inner) => ({ keys: [...keys, key, ...inner], document, madeFrom }));
}

/** Whether a file has a name with a selector in it, as a key or in a list. */
export const hasItemName = (file: ModelFile, name: string): boolean =>
  leavesOfFile(file).some((leaf) => isAtOrBelow(leaf.name, name) || inItemOf(leaf, name, false).length > 0);

interface Removing {
  /** Those to take it from. With none, it goes from all, and its metadata too. */
  readonly documents?: readonly number[];
  /** A weaker layer has the item that the name lies in. */
  readonly isOverride?: boolean;
}

export function withoutName(
  file: ModelFile,
  name: string,
  { documents, isOverride = false }: Removing = {},
): Result<string, Flaw> {
  const all = leavesOfFile(file).filter((leaf) => documents?.includes(leaf.document) ?? true);
  const leaves = all.filter((leaf) => isAtOrBelow(leaf.name, name));
  const values = documents ? leaves.filter((leaf) => !/\._metadata(?:\.|$)/.test(leaf.name)) : leaves;
  const inItems = name.includes('=') ? all.flatMap((leaf) => inItemOf(leaf, name, isOverride)) : [];
  if (!values.length && !inItems.length)
    return failure({ offset: 0, cause: `${withBrackets(name)} comes from its metadata, or lies in a list` });
  function without(removals: readonly Removal[]): Result<string, Flaw> {
    const edits = new Map([...removals, ...inItems].map((one) => [JSON.stringify(one), { ...one, value: undefined }]));
    return editDocument(file.editor, file.text, [...edits.values()]);
  }
  // Taking out only the leaves would leave `{}` between brackets, which is still a member of its group.
  const whole = values.length === leaves.length ? without(values.map((leaf) => outermostOf(leaf, name))) : undefined;
  return whole?.ok ? whole : without(values);
}
