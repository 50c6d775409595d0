import { parserOf, type Parser, type Place } from '@overmodel/text';
import type { Metadata } from '../metadata/metadata';
import { placeOfSetting, type Annotation, type Setting } from '../settings/setting';

/** One name after all layers. `members` are keyed and ordered as the file that declared them spelled them. */
export interface Variable {
  readonly name: string;
  readonly parent: Variable | undefined;
  readonly members: ReadonlyMap<string, Variable> | undefined;
  /** Everything that any layer said of its value, weakest first. */
  readonly settings: readonly Setting[];
  /** The setting that gives its value: a scalar, a list or a source. */
  readonly winner: Setting | undefined;
  /** How many members came before its own value, which is where `value` stands when it is written as a group. */
  readonly valueAt: number;
  /** A later layer took its value away, so loops and exports pass over it. */
  readonly removed: boolean;
  /** An item of an appended list that was written as text, not as an item. */
  readonly appendedAsText: boolean;
  /** It is a `null` that is data: an item of a list, or a part of `verbatim` data. */
  readonly isNull: boolean;
  /** Its layer wrote it as an item of a list. */
  readonly isItem: boolean;
  /** It was written as `{value: …}`. An item is also written out so. */
  readonly underValueKey: boolean;
  /** Rises with each value or `null` that the merge gives any variable, so that it tells which of two came later. */
  readonly wonAt: number;
  /** Some member's key holds a dot. */
  readonly dotted: boolean;
}

export interface Merged {
  readonly root: Variable;
  readonly variables: ReadonlyMap<string, Variable>;
  /** Kept apart from the tree, so that a replaced list or group is still as secret and as typed as it was. */
  readonly metadata: ReadonlyMap<string, Metadata>;
  readonly annotations: readonly Annotation[];
  /** For each scalar with a YAML anchor, the variable that it was first written for. */
  readonly anchors: ReadonlyMap<Setting['node'], Variable>;
  /** The names that a dotted key goes on from with `.value.`. A lookup may leave that part out. */
  readonly beforeInnerValue: ReadonlySet<string>;
  /** The names that no stronger source may set, each with the metadata that says so. */
  readonly finals: ReadonlyMap<string, Annotation>;
}

/** A scalar's text, as its layer wrote it. */
export const writtenText = (variable: Variable | undefined): string | undefined =>
  variable?.winner?.node.kind === 'scalar' ? variable.winner.node.text : undefined;

/** Where the strongest layer that gives this key of a variable's metadata does so. */
export function placeOfMetadata({ annotations }: Merged, name: string, key: keyof Metadata): Place {
  const annotation = annotations.findLast((one) => one.name === name && one.key === key);
  return annotation ? placeOfSetting(annotation) : {};
}

/** The parser for what the variable's file or command gives, if its `format` names one. */
export function replyParser({ metadata }: Pick<Merged, 'metadata'>, { name, winner }: Variable): Parser | undefined {
  if (winner?.node.kind !== 'file' && winner?.node.kind !== 'command') return undefined;
  const format = metadata.get(name)?.format;
  if (format === undefined) return undefined;
  return parserOf(`.${format}`);
}
