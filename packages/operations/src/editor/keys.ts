// The keys of a layer or a settings file, with what each may be.
import { FILE_KEYS, nameOfKeys, projectKeysAt } from '@overmodel/core';
import { METADATA_KEYS, parserFor, type KeyReader } from '@overmodel/model';
import { membersOfNode, parseDocuments, type Node, type Pair } from '@overmodel/text';
import type { Role } from './view';

export interface Key {
  /** From the top of its document. In a layer, a key with dots is split, and the group of its file comes first. */
  readonly path: readonly string[];
  readonly pair: Pair;
  readonly isItem: boolean;
}

function keysBelow(node: Node, above: readonly string[], split: (key: string) => string[]): Key[] {
  return membersOfNode(node).flatMap((pair) => {
    const path = [...above, ...split(pair.key)];
    return [{ path, pair, isItem: node.kind === 'list' }, ...keysBelow(pair.node, path, split)];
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

/** The settings that the mapping at this path may have. */
export function tableAt({ kind }: Role, path: readonly string[]): Readonly<Record<string, KeyReader>> | undefined {
  if (kind === 'layer') return path.at(-1) === '_metadata' ? METADATA_KEYS : undefined;
  if (kind === 'project') return projectKeysAt(path);
  return path.length === 1 ? FILE_KEYS : undefined;
}
