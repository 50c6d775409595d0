import type { ItemForm, Workspace } from '@overmodel/core';
import { joinRules, selectorOf, withIndexes, type Annotation, type Layer, type Model } from '@overmodel/model';

// How a layer is to spell a value of a named item: inside its list, or as a key such as `images[name=web].tag`.

/** Whether a layer that counts beside this one only under narrower rules may take items out of the list. */
function mayLoseItems({ catalog }: Workspace, model: Model, layer: Layer, list: string): boolean {
  const drops = ({ name, key, value }: Annotation): boolean =>
    name === list && (key === 'remove' || (key === 'merge' && value === 'reset'));
  return catalog.layers
    .filter((other) => !model.layers.includes(other) && joinRules(layer.rules, other.rules))
    .some((other) => catalog.read(other).documents.some(({ annotations }) => annotations.some(drops)));
}

/** An item that the layer lacks is written into its list where that merges by these very keys, or where it is new. */
export function itemFormFor(
  workspace: Workspace,
  model: Model,
  layer: Layer,
  path: readonly string[],
): ItemForm | undefined {
  const at = path.findIndex(
    (key, depth) => selectorOf(key) && model.lookup(path.slice(0, depth).join('.')).kind === 'list',
  );
  if (at < 0) return undefined;
  const nameTo = (length: number): string => withIndexes(model, path.slice(0, length).join('.'));
  const [list, item] = [nameTo(at), nameTo(at + 1)];
  const fields = selectorOf(path[at] ?? '')?.map(([field]) => field);
  const { mergeBy, merge } = model.metadata.get(list) ?? {};
  const isOwnList = model.variables.get(list)?.winner?.layer.file === layer.file;
  if (!model.variables.has(item) && (isOwnList || merge === 'append' || merge === 'unique')) return 'item';
  // Written into the list, it would come back where it was taken out, with just this one field.
  if (model.variables.has(item) && mayLoseItems(workspace, model, layer, list)) return 'key';

  const merges = merge !== 'replace' && mergeBy?.toSorted().join() === fields?.sort().join();
  return merges && !path.slice(0, at).some(selectorOf) ? 'item' : 'key';
}
