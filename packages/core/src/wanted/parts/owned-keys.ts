import {
  failure,
  fieldOf,
  itemKey,
  itemPair,
  labelOfKeys,
  pairsByKey,
  success,
  xmlEditor,
  type Editor,
  type Flaw,
  type LeafPair,
  type MapNode,
  type Node,
  type Pair,
  type Result,
  type ScalarNode,
} from '@overmodel/text';

// Which keys a fragment owns: its leaves, also those in the items that `mergeBy` names.

interface Walk {
  readonly text: string;
  readonly mergeBy: readonly string[];
  /** There every element is an item, and one that `mergeBy` does not name is the only one of its kind. */
  readonly isXml: boolean;
  readonly leaves: LeafPair[];
  flaw?: Flaw;
}

function fieldsNaming({ mergeBy, isXml }: Walk, item: Node): (readonly [string, ScalarNode])[] {
  return mergeBy.flatMap((name) => {
    const key = isXml && fieldOf(item, `@${name}`) ? `@${name}` : name;
    const field = fieldOf(item, key);
    return field ? [[key, field] as const] : [];
  });
}

/** A loop over nothing gives an empty list, and that must not take the user's items. */
function isOwnedWhole({ text, mergeBy, isXml }: Walk, { node }: Pair): boolean {
  if (isXml && node.kind === 'blank') return node.start === node.end && text[node.start - 2] !== '/';
  return !mergeBy.length || (node.kind !== 'blank' && (node.kind !== 'list' || node.items.length > 0));
}

function visitItem(walk: Walk, item: Node, above: readonly string[]): void {
  const fields = fieldsNaming(walk, item);
  if (item.kind !== 'map' || (!fields.length && !walk.isXml)) {
    walk.flaw ??= {
      offset: item.start,
      cause: `this item of ${labelOfKeys(above)} has no ${walk.mergeBy.join(' or ')}`,
    };
    return;
  }
  const [key, before] = [itemKey(fields), walk.leaves.length];
  const others = item.pairs.filter((pair) => !fields.some(([name]) => name === pair.key));
  visit(walk, { ...item, pairs: others }, [...above, key]);
  // With nothing else in it, what is owned is that the item is there.
  if (walk.leaves.length === before) walk.leaves.push({ keys: [...above, key], pair: itemPair(key, item) });
}

function visit(walk: Walk, map: MapNode, above: readonly string[]): void {
  for (const pair of pairsByKey(map).values()) {
    const [{ node }, keys] = [pair, [...above, pair.key]];
    if (node.kind === 'map') visit(walk, node, keys);
    else if (node.kind === 'list' && node.items.some((item) => walk.isXml || fieldsNaming(walk, item).length))
      for (const item of node.items) visitItem(walk, item, keys);
    else if (isOwnedWhole(walk, pair)) walk.leaves.push({ keys, pair });
  }
}

export function ownedKeys(
  editor: Editor,
  text: string,
  root: MapNode,
  mergeBy: readonly string[],
): Result<LeafPair[], Flaw> {
  const walk: Walk = { text, mergeBy, isXml: editor === xmlEditor, leaves: [] };
  visit(walk, root, []);
  return walk.flaw ? failure(walk.flaw) : success(walk.leaves);
}
