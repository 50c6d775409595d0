import { fieldOfNode, isIndex, namesAbove, select, selectorOf, type FieldReader } from '@overmodel/model';
import { dottedName } from '@overmodel/render';
import { getOrAdd, itemKey, membersOfNode, NOWHERE, type Node, type Pair, type ScalarNode } from '@overmodel/text';
import type { ModelFile } from './model-file';

// Under which keys a model file has a name, or is to have it.

interface Members {
  /** By the dotted name that each key makes. */
  readonly byName: ReadonlyMap<string, Pair>;
  /** Every start of those names, and the names themselves. */
  readonly starts: ReadonlySet<string>;
}

const known = new WeakMap<Node, Members>();

function membersIn(node: Node): Members {
  return getOrAdd(known, node, () => {
    const byName = new Map(membersOfNode(node).map((pair) => [dottedName(pair.key), pair]));
    return { byName, starts: new Set([...byName.keys()].flatMap((name) => [name, ...namesAbove(name)])) };
  });
}

const writtenText: FieldReader<Pair> = ({ node }, field) => fieldOfNode(node, field);

/** The item that a name starts with, and the name inside it. */
export function itemIn(list: Node, name: string): readonly [item: Pair, rest: string] | undefined {
  const selected = list.kind === 'list' ? select(name, membersOfNode(list), writtenText) : undefined;
  return selected?.items[0] && [selected.items[0], selected.rest.slice(1)];
}

const isLeaf = (node: Node): boolean => node.kind !== 'map' || !node.pairs.length;

/** The keys under which a document has a name's own value, also inside a list. */
export function keysOfValue(node: Node, name: string): string[] | undefined {
  const [item, inItem] = itemIn(node, name) ?? [];
  if (item) {
    const deeper = inItem ? keysOfValue(item.node, inItem) : ['value'];
    return deeper && [item.key, ...deeper];
  }
  const { byName } = membersIn(node);
  const pairs = [name, `${name}.value`, 'value', ...namesAbove(name)].flatMap((one) => byName.get(one) ?? []);
  for (const { key, node: inner } of pairs.sort((a, b) => b.start - a.start)) {
    const own = dottedName(key);
    if (isLeaf(inner) && (own === name || own === `${name}.value`)) return [key];
    if (own === name) return [key, 'value'];
    const below = name.startsWith(`${own}.`) ? name.slice(own.length + 1) : key === 'value' && name;
    const deeper = below && keysOfValue(inner, below);
    if (deeper) return [key, ...deeper];
  }
  return undefined;
}

/** As a flat format spells a path: a key with dots goes in brackets, and so does a selector. */
function flatKey(path: readonly string[]): string {
  const spelled = (key: string, depth: number): string => (depth ? `.${key}` : key);
  return path.map((key, depth) => (/[.=]/.test(key) ? `[${key}]` : spelled(key, depth))).join('');
}

/** The member that holds the start of a path, with the number of keys that it stands for. */
function groupFor(node: Node, path: readonly string[]): readonly [Pair, number] | undefined {
  const [first = ''] = path;
  const [item] = itemIn(node, first) ?? [];
  if (item) return [item, 1];
  const { byName } = membersIn(node);
  for (let length = path.length - 1; length > 0; length--) {
    const pair = byName.get(path.slice(0, length).join('.'));
    if (pair && pair.node.kind !== 'scalar') return [pair, length];
  }
  const own = byName.get('value');
  return own?.node.kind === 'list' && (isIndex(first) || selectorOf(first)) ? [own, 0] : undefined;
}

function asItemKey(key: string): string {
  const scalarOf = (text: string): ScalarNode => ({ kind: 'scalar', ...NOWHERE, text, quoted: false });
  const selector = selectorOf(key);
  return selector ? itemKey(selector.map(([field, text]) => [field, scalarOf(text)])) : key;
}

/** How a path reaches an item that the file lacks: as a new item of its list, or by a key such as `images[name=web].tag`. */
export type ItemForm = 'item' | 'key';

/** A list that has metadata stands under `value`, and so does the item's own value. */
function keysOfNewItem(node: Node | undefined, path: readonly string[]): string[] {
  const [first = '', last = ''] = [path[0], path.at(-1)];
  const above = node?.kind === 'map' && selectorOf(first) ? ['value'] : [];
  return [...above, ...path.map(asItemKey), ...(selectorOf(last) ? ['value'] : [])];
}

/** Nested, or as one key where the neighbours are flat. Only a key at the top is split at its dots. */
function keysBelow(node: Node | undefined, path: readonly string[], isAtTop: boolean): readonly string[] {
  const [first = ''] = path;
  const members = node && membersIn(node);
  const isFlat = path.some(isIndex) || members?.starts.has(first);
  if (isAtTop) return isFlat || first.includes('.') ? [flatKey(path)] : path;
  const keepsDots = path.some((key) => key.includes('.')) && !members?.byName.has(first);
  return isFlat && !keepsDots ? [path.join('.')] : path;
}

/** Where a new name goes: below as many groups as the document has for it, and flat where its neighbours are. */
export function keysForNew(
  { editor, documents }: ModelFile,
  document: number,
  path: readonly string[],
  form?: ItemForm,
): string[] {
  if (!editor.typed) return [flatKey(path)];
  const keys: string[] = [];
  let [node, rest] = [documents[document], path];
  for (let group; (group = node && groupFor(node, rest));) {
    keys.push(group[0].key);
    [node, rest] = [group[0].node, rest.slice(group[1])];
  }
  if (!form || !rest.some(selectorOf)) return [...keys, ...keysBelow(node, rest, !keys.length)];
  return form === 'key' ? [flatKey(path)] : [...keys, ...keysOfNewItem(node, rest)];
}
