import { getOrAdd } from '../collections/memo';
import type { ListNode, Node, Pair } from '../documents/node';
import type { KeyEdit } from './editor';
import { isItemKey, itemOfKey } from './item-keys';
import { meaningOf } from './meaning';
import { itemPair, memberOf, membersOfNode, pairsByKey } from './paths';

// What an edit has to leave as it was.

/** The keys of some edits, as a tree. */
interface Branch {
  readonly below: Map<string, Branch>;
  isEdited: boolean;
}

const newBranch = (): Branch => ({ below: new Map(), isEdited: false });

function treeOf(edits: readonly KeyEdit[]): Branch {
  const root = newBranch();
  for (const { document = 0, keys } of edits) {
    const end = [String(document), ...keys].reduce((branch, key) => getOrAdd(branch.below, key, newBranch), root);
    end.isEdited ||= !isItemKey(keys.at(-1) ?? '');
  }
  return root;
}

/** The items that edits name have those names. The others are counted, so that they stay the same if one goes. */
function itemsOf(list: ListNode, { below }: Branch): readonly Pair[] {
  const keys = [...below.keys()].filter(isItemKey);
  if (!keys.length) return membersOfNode(list);
  const named = keys.flatMap((key) => memberOf(list, key) ?? []);
  const taken = new Set(named.map(({ node }) => node));
  return [...named, ...membersOfNode({ ...list, items: list.items.filter((item) => !taken.has(item)) })];
}

/** All the data that the edits are not about. A parent that they fill, or leave empty, is theirs, and so are the fields that name it. */
export function otherData(documents: readonly Node[], edits: readonly KeyEdit[], typed: boolean): string {
  const lines: string[] = [];
  function visit({ key, node }: Pair, above: string, branch: Branch | undefined): void {
    const path = above + JSON.stringify(key);
    if (branch?.isEdited || (node.kind === 'blank' && (branch || !typed))) return;
    if (!branch || (node.kind !== 'map' && node.kind !== 'list'))
      return void lines.push(`${path}=${meaningOf(node, typed)}`);
    const naming = isItemKey(key) ? pairsByKey(itemOfKey(key)) : undefined;
    for (const pair of node.kind === 'map' ? pairsByKey(node).values() : itemsOf(node, branch))
      if (!naming?.has(pair.key)) visit(pair, path, branch.below.get(pair.key));
  }
  const { below } = treeOf(edits);
  for (const [index, node] of documents.entries()) visit(itemPair(String(index), node), '', below.get(String(index)));
  return lines.sort().join('\n');
}
