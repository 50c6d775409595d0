import { groupsOf } from '@overmodel/text';
import type { Layer } from '../layers/layer';
import type { Flattened } from '../settings/setting';
import type { ParsedLayer } from './catalog';
import { keyOfRules } from './split';

interface Placed {
  readonly document: Flattened;
  readonly layer: Layer;
  /** In its file. */
  readonly position: number;
  /** The slot of the first layer that was split from the same file of the same entry. */
  readonly source: number;
  /** Among the layers. */
  slot: number;
}

/**
 * The documents of some layers, weakest first. One that two of them have counts once. Under `precedence: entries`, it
 * moves down until it is below the later documents of its file.
 */
export function documentsInOrder(layers: readonly Layer[], parsed: readonly ParsedLayer[]): Flattened[] {
  if (parsed.filter(({ positions }) => positions).length < 2) return parsed.flatMap(({ documents }) => documents);
  const all = layers.flatMap((layer, slot) => {
    const { documents = [], positions } = parsed[slot] ?? {};
    const source = positions
      ? layers.findIndex(({ entry, file }) => entry === layer.entry && file === layer.file)
      : slot;
    // A `when` moves no document.
    const isSibling = (other: Layer): boolean =>
      other.entry === layer.entry && other.file === layer.file && keyOfRules(other) === keyOfRules(layer);
    return documents.map((document, at): Placed => ({
      document,
      layer,
      source,
      slot: layer.whensOfFile ? layers.findIndex(isSibling) : slot,
      position: positions?.[at] ?? at,
    }));
  });
  const kept = groupsOf(all, ({ source }) => String(source)).flatMap((ofFile) => {
    const own = [...new Map(ofFile.map((one) => [one.position, one])).values()].sort((a, b) => b.position - a.position);
    if (ofFile[0].layer.entry?.rank !== undefined)
      for (const [at, one] of own.entries()) one.slot = Math.min(one.slot, own[at - 1]?.slot ?? one.slot);
    return own;
  });
  return kept.sort((a, b) => a.slot - b.slot || a.position - b.position).map(({ document }) => document);
}
