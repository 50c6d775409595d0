import type { MapNode } from '@overmodel/text';
import type { Layer } from '../layers/layer';
import type { Metadata } from '../metadata/metadata';
import type { Findings } from '../settings/annotations';
import { flatten } from '../settings/flatten';
import type { Annotation, Flattened, Setting } from '../settings/setting';
import { nameAt, type OpenVariable, type Tree } from './tree';
import type { Variable } from './variable';

/** The state of one merge. */
export interface Merging extends Tree, Findings {
  readonly metadata: Map<string, Metadata>;
  readonly annotations: Annotation[];
  readonly anchors: Map<Setting['node'], Variable>;
  readonly verbatimNames: ReadonlySet<string>;
  /** The groups with `merge: replace`. */
  readonly replacing: Set<string>;
  /** What each list holds so far, for `merge: unique`. */
  readonly listed: Map<Variable, Set<string>>;
  /** Every `each` so far, weakest first. */
  readonly forEachMember: ForEachMember[];
  wins: number;
}

export interface ForEachMember {
  readonly group: string;
  readonly node: MapNode;
  readonly layer: Layer;
  /** The members that have had it. */
  readonly reached: Set<Variable>;
}

/** Flattens a list item, or what `each` sets, as a part of the variable that it is for. */
export function flattenFor(
  merging: Merging,
  { name }: Variable,
  node: MapNode,
  layer: Layer,
  verbatim = false,
): Flattened {
  const flattened = flatten(node, { layer, under: name, verbatimNames: merging.verbatimNames, verbatim });
  for (const problem of flattened.problems) merging.problems.push(problem);
  for (const one of flattened.notices) merging.notices.push(one);
  return flattened;
}

export function annotate(merging: Merging, base: OpenVariable, added: readonly Annotation[]): void {
  const { metadata, annotations, replacing } = merging;
  for (const annotation of added) {
    const { key, value, layer, path } = annotation;
    const name = nameAt(merging, base, path);
    const given: Metadata = { [key]: value };
    metadata.set(name, { ...metadata.get(name), ...given });
    annotations.push(name === annotation.name ? annotation : { ...annotation, name });
    if (key === 'merge' && value === 'replace') replacing.add(name);
    else if (key === 'merge') replacing.delete(name);
    if (given.each) merging.forEachMember.push({ group: name, node: given.each, layer, reached: new Set() });
  }
}
