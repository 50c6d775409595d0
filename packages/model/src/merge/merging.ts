import type { MapNode, Node } from '@overmodel/text';
import type { Layer } from '../layers/layer';
import type { Metadata } from '../metadata/metadata';
import type { Findings } from '../settings/annotations';
import { flatten } from '../settings/flatten';
import type { Annotation, Flattened, Setting } from '../settings/setting';
import type { Finals } from './finals';
import { nameAt, type OpenVariable, type Tree } from './tree';
import type { Variable } from './variable';

export interface MergeOptions {
  readonly verbatimNames: ReadonlySet<string>;
  /** What any layer writes into a list, whatever its rules. */
  itemsAnywhere(list: string): readonly Node[];
  /** `remove` does nothing, so that all layers together have every item. */
  readonly keepsItems?: boolean;
}

/** The state of one merge. */
export interface Merging extends Tree, Findings, MergeOptions {
  readonly metadata: Map<string, Metadata>;
  readonly annotations: Annotation[];
  readonly anchors: Map<Setting['node'], Variable>;
  /** The groups with `merge: replace`. */
  readonly replacing: Set<string>;
  /** The variables with `merge: reset` in the document at hand. */
  readonly resetting: Set<string>;
  /** Every `each` so far, weakest first. */
  readonly forEachMember: ForEachMember[];
  /** Spring's blanks that took no value's place. */
  readonly blanks: Map<OpenVariable, Setting>;
  readonly finals: Finals;
  wins: number;
}

export interface ForEachMember {
  group: string;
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

/** Gives the annotations under the names that they have in the tree. */
export function annotate(merging: Merging, base: OpenVariable, added: readonly Annotation[]): Annotation[] {
  const { metadata, annotations, replacing } = merging;
  return added.map((given) => {
    const { key, value, layer, path } = given;
    const name = nameAt(merging, base, path);
    const annotation = name === given.name ? given : { ...given, name };
    const own: Metadata = { [key]: value };
    annotations.push(annotation);
    merging.finals.note(annotation);
    if (own.merge === 'reset') {
      merging.resetting.add(name);
      return annotation;
    }
    metadata.set(name, { ...metadata.get(name), ...own });
    if (own.merge === 'replace') replacing.add(name);
    else if (key === 'merge') replacing.delete(name);
    if (own.each) merging.forEachMember.push({ group: name, node: own.each, layer, reached: new Set() });
    return annotation;
  });
}
