import {
  NOWHERE,
  type MapNode,
  type Node,
  type NonEmpty,
  type Notice,
  type Place,
  type Problem,
} from '@overmodel/text';
import type { Layer } from '../layers/layer';
import type { KeyPath } from '../names/key-path';

/** Where a variable's value comes from when its metadata names a file or a command. */
export type SourceNode =
  { readonly kind: 'file'; readonly path: string } | { readonly kind: 'command'; readonly argv: NonEmpty<string> };

/** What one layer says of one variable's value. A `map` only declares the name. */
export interface Setting {
  readonly name: string;
  /** From the root, or from the list item that it stands in. */
  readonly path: KeyPath;
  readonly layer: Layer;
  readonly line: number;
  readonly node: Node | SourceNode;
  /** It lies in plain data, whose keys start at this index of `path`. */
  readonly verbatimFrom?: number;
  /** The key to show it under, where that says more than its name does: `serializer.value` beside `serializer.key`. */
  readonly shownKey?: string;
  /** The name that its key starts with, if a colon without a space follows that. */
  readonly meantName?: string;
  /** The metadata `each` made it, so nobody typed its name. */
  readonly byEach?: boolean;
}

/** What one layer says of one key of a variable's metadata. */
export interface Annotation {
  readonly name: string;
  readonly path: KeyPath;
  readonly key: string;
  /** `undefined` where the layer wrote `null`, which removes the key. */
  readonly value: unknown;
  readonly node: Node;
  readonly layer: Layer;
  readonly line: number;
}

/** One document of a layer, flattened to dotted names. */
export interface Flattened {
  readonly settings: readonly Setting[];
  readonly annotations: readonly Annotation[];
  readonly problems: readonly Problem[];
  readonly notices: readonly Notice[];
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
