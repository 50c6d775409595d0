// The keys of a layer or a settings file, with what each may be.
import { FILE_KEYS, nameOfKeys, projectKeysAt } from '@overmodel/core';
import { METADATA_KEYS, nameBelow, parserFor, type KeyReader, type Model } from '@overmodel/model';
import { membersOfNode, parseDocuments, type Node, type Pair } from '@overmodel/text';
import type { Role } from './view';

export interface Key {
  /** From the top of its document. In a layer, a key with dots is split, and the group of its file comes first. */
  readonly path: readonly string[];
  readonly pair: Pair;
  readonly isItem: boolean;
  /** The key that it stands in. */
  readonly parent: Key | undefined;
}

function keysBelow(node: Node, above: readonly string[], split: (key: string) => string[], parent?: Key): Key[] {
  return membersOfNode(node).flatMap((pair) => {
    const key = { path: [...above, ...split(pair.key)], pair, isItem: node.kind === 'list', parent };
    return [key, ...keysBelow(pair.node, key.path, split, key)];
  });
}

/** Nothing if the text does not parse. */
export function keysIn(role: Role, text: string): Key[] | undefined {
  const parser = parserFor(role.file);
  const parsed = parser && parseDocuments(parser, text);
  if (!parsed?.ok) return undefined;
  if (role.kind !== 'layer') return parsed.value.flatMap((node) => keysBelow(node, [], (key) => [key]));
  return parsed.value.flatMap((node) => keysBelow(node, role.layer.group ?? [], (key) => nameOfKeys([key]).split('.')));
}

/** The variable that a path of a layer gives a value or metadata to. */
export function variableAt(path: readonly string[]): string {
  const own = path.includes('_metadata') ? path.slice(0, path.indexOf('_metadata')) : path;
  return (own.length > 1 && own.at(-1) === 'value' ? own.slice(0, -1) : own).join('.');
}

/**
 * The names of the variable that a key of a layer is about. An item of a list has two: first by the fields of its
 * list's `mergeBy`, which hold in every layer, and then by its index.
 */
export function namesOfKey({ path, pair, isItem, parent }: Key, { metadata }: Pick<Model, 'metadata'>): string[] {
  if (!parent) return [variableAt(path)];
  const [outer, own] = [namesOfKey(parent, { metadata }), path.slice(parent.path.length)];
  if (parent.path.includes('_metadata')) return outer;
  if (!isItem) {
    // In `{name: LOG, value: info}`, the `value` is the item's own.
    const rest = parent.isItem && pair.key === 'value' ? 'value' : variableAt(['*', ...own]).slice(2);
    return outer.map((name) => (rest ? nameBelow(name, rest) : name));
  }
  const fields = membersOfNode(pair.node).flatMap(({ key, node }) =>
    node.kind === 'scalar' && outer.some((list) => metadata.get(list)?.mergeBy?.includes(key))
      ? `${key}=${node.text}`
      : [],
  );
  return [fields.join(), pair.key].filter(Boolean).flatMap((item) => outer.map((list) => nameBelow(list, item)));
}

/** The settings that the mapping at this path may have. */
export function tableAt({ kind }: Role, path: readonly string[]): Readonly<Record<string, KeyReader>> | undefined {
  if (kind === 'layer') return path.at(-1) === '_metadata' ? METADATA_KEYS : undefined;
  if (kind === 'project') return projectKeysAt(path);
  return path.length === 1 ? FILE_KEYS : undefined;
}
