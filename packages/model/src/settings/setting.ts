import { NOWHERE, type MapNode, type Node, type NonEmpty, type Place } from '@overmodel/text';
import type { Layer } from '../layers/layer';

/** Where a variable's value comes from when its metadata names a file or a command. */
export type SourceNode =
  { readonly kind: 'file'; readonly path: string } | { readonly kind: 'command'; readonly argv: NonEmpty<string> };

/** What one layer says of one variable's value. A `map` only declares the name. */
export interface Setting {
  readonly name: string;
  /** The name with a NUL for each dot that lies inside one key, as in `app.kubernetes.io/name`. */
  readonly keys: string;
  readonly layer: Layer;
  readonly line: number;
  readonly node: Node | SourceNode;
  /** It was spelled with `.value` after this group's name, which is left out unless the group has such a member. */
  readonly throughValueOf?: string;
}

/** What one layer says of one key of a variable's metadata. */
export interface Annotation {
  readonly name: string;
  readonly key: string;
  /** `undefined` where the layer wrote `null`, which removes the key. */
  readonly value: unknown;
  readonly layer: Layer;
  readonly line: number;
}

/** One document of a layer, flattened to dotted names. */
export interface Flattened {
  readonly settings: readonly Setting[];
  readonly annotations: readonly Annotation[];
}

/** The node of a setting that comes from metadata alone. */
export const DECLARED: MapNode = { kind: 'map', ...NOWHERE, pairs: [] };

/** The layer wrote a mapping here, be it empty or keyed by numbers. */
export function spellsGroup({ node }: Setting): boolean {
  return node.kind === 'map' && node !== DECLARED;
}

export function givesValue({ node: { kind } }: Setting): boolean {
  return kind !== 'map' && kind !== 'null' && kind !== 'blank';
}

export function placeOfSetting({ layer, line }: Setting | Annotation): Place {
  return line ? { file: layer.file, line } : { file: layer.file };
}

/** Brackets keep a key whole: `hosts[0]`, `labels[app.kubernetes.io/name]`. */
export function topLevelKeys(key: string): string {
  if (!key.includes('[')) return key;
  return key.replace(
    /\.?\[([^[\]]+)\]/g,
    (_all, inner: string, at: number) => (at ? '.' : '') + inner.replaceAll('.', '\0'),
  );
}
