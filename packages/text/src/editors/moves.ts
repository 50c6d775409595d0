import type { Pair } from '../documents/node';
import type { Flaw } from '../documents/parser';
import { TEXT_KEY } from '../parsers/xml-elements';
import { failure, success, type Result } from '../problems/result';
import type { Editor, Reach, Spelled, Ways } from './editor';
import { isItemKey, itemOfKey, labelOfKeys } from './item-keys';
import { membersOfNode, pairsByKey } from './paths';

// The next change to the text that one edit needs. An edit may take several: an item has to be there before its member.

export interface Move {
  readonly ways: Ways;
  /** More moves follow it. */
  readonly isFirstOfMore?: boolean;
  /** What it makes that other edits may need too. Those wait for it. */
  readonly opens?: string;
}

type Planned = Result<Move | undefined, Flaw>;

export const pathOf = (keys: readonly string[]): string => JSON.stringify(keys);

const keysOf = (chain: readonly Pair[]): string[] => chain.map(({ key }) => key);

/** `why` goes on from the name of the last key that is there. */
function refusal({ chain }: Reach, why: string): Planned {
  return failure({ offset: chain.at(-1)?.start ?? 0, cause: `${labelOfKeys(keysOf(chain))} ${why}` });
}

/** Whether a pair is written where its parent is, and not merged in from elsewhere. */
export function isWrittenThere({ root, chain }: Reach): boolean {
  const parent = chain.at(-2)?.node ?? root;
  return (chain.at(-1)?.start ?? 0) >= (parent?.start ?? 0);
}

const isListItem = ({ chain }: Reach): boolean => chain.at(-2)?.node.kind === 'list';

/** Nothing else can be added to a parent that has no member yet, until this one is in. */
function openedBy(editor: Editor, reach: Reach, value: Spelled): string | undefined {
  const parent = reach.chain.at(-1)?.node ?? reach.root;
  const isEmpty = parent?.kind !== 'map' || !parent.pairs.length;
  const first = isEmpty
    ? ''
    : (editor.opens?.(reach, value) ?? (reach.missing.length > 1 ? pathOf(reach.missing.slice(0, 1)) : undefined));
  return first === undefined ? undefined : pathOf(keysOf(reach.chain)) + first;
}

function toAddItem(editor: Editor, reach: Reach, at: number): Planned {
  const { chain, missing } = reach;
  const [last, item] = [chain.at(-1), itemOfKey(missing[at] ?? '')];
  if (!editor.items) return refusal(reach, 'cannot hold a list in this format');
  if (at) {
    const list = editor.items.listOf(item);
    const ways = editor.add({ ...reach, missing: missing.slice(0, at) }, list);
    return success({ ways, isFirstOfMore: true, opens: openedBy(editor, reach, list) });
  }
  const path = pathOf(keysOf(chain));
  if (last?.node.kind === 'blank')
    return success({ ways: editor.replace(reach, last, editor.items.listOf(item)), isFirstOfMore: true, opens: path });
  if (last?.node.kind !== 'list') return refusal(reach, 'is no list');
  const opens = last.node.items.length ? path + missing[0] : path;
  return success({ ways: editor.items.add(reach, last.node, item), isFirstOfMore: true, opens });
}

function toAdd(editor: Editor, reach: Reach, value: Spelled): Planned {
  const parent = reach.chain.at(-1)?.node;
  const at = reach.missing.findIndex(isItemKey);
  if (at && parent && parent.kind !== 'map' && parent.kind !== 'blank')
    return refusal(reach, `is no group, so it cannot hold ${labelOfKeys(reach.missing)}`);
  if (at >= 0) return toAddItem(editor, reach, at);
  return success({ ways: editor.add(reach, value), opens: openedBy(editor, reach, value) });
}

function toReplace(editor: Editor, reach: Reach, pair: Pair, value: Spelled): Planned {
  if (isListItem(reach)) return success({ ways: [[{ ...pair.node, text: value.text }]] });
  if (pair.node.kind === 'map' && pair.node.pairs.length)
    return refusal(reach, 'is a group, whose members a value would replace');
  if (isWrittenThere(reach)) return success({ ways: editor.replace(reach, pair, value) });
  return success({ ways: editor.add({ ...reach, chain: reach.chain.slice(0, -1), missing: [pair.key] }, value) });
}

export function moveToSet(editor: Editor, reach: Reach, value: Spelled): Planned {
  const last = reach.missing.length ? undefined : reach.chain.at(-1);
  if (last && isItemKey(last.key)) return success(undefined);
  const unsharing = editor.unshare?.(reach);
  if (unsharing) return success({ ways: [[unsharing]], isFirstOfMore: true, opens: JSON.stringify(unsharing) });
  return last ? toReplace(editor, reach, last, value) : toAdd(editor, reach, value);
}

/** Whether a pair holds nothing but `next`, and the fields that name it if it is an item. */
function holdsOnly({ key, node }: Pair, next: Pair | undefined): boolean {
  if (node.kind === 'list') return node.items.length === 1;
  const naming = isItemKey(key) ? pairsByKey(itemOfKey(key)) : undefined;
  const isBare = (pair: Pair): boolean => pair.key === TEXT_KEY && pair.node.kind === 'blank';
  return membersOfNode(node).every((pair) => pair === next || naming?.has(pair.key) || isBare(pair));
}

/** The ways to take out a named item that would be left with only its name, outermost first. */
function waysWithItem(editor: Editor, reach: Reach, spare: ReadonlySet<string>): Ways {
  const { chain } = reach;
  const ways: Ways[] = [];
  for (const [depth, pair] of [...chain.entries()].reverse()) {
    const list = chain[depth - 1]?.node;
    const isLeaf = depth === chain.length - 1 && !isItemKey(pair.key);
    if (!isLeaf && !holdsOnly(pair, chain[depth + 1])) break;
    if (!isItemKey(pair.key) || list?.kind !== 'list' || pair.node.kind !== 'map') continue;
    const own = chain.slice(0, depth + 1);
    if (!spare.has(pathOf(keysOf(own)))) break;
    ways.unshift(editor.items?.remove({ ...reach, chain: own }, list, pair.node) ?? []);
  }
  return ways.flat();
}

/** `spare` has the paths of the items that may go once they are empty. */
export function moveToRemove(editor: Editor, reach: Reach, spare: ReadonlySet<string>): Planned {
  const last = reach.missing.length ? undefined : reach.chain.at(-1);
  if (!last) return success(undefined);
  const withItem = reach.chain.some(({ key }) => isItemKey(key)) ? waysWithItem(editor, reach, spare) : [];
  if (isItemKey(last.key) || (last.key === TEXT_KEY && last.node.kind === 'blank'))
    return success(withItem.length ? { ways: withItem } : undefined);
  if (isListItem(reach)) return refusal(reach, 'is an item of a list, which cannot go without moving the others');
  // A key that was there twice has to go twice.
  return success({
    ways: isWrittenThere(reach) ? [...withItem, ...editor.remove(reach, last)] : [],
    isFirstOfMore: true,
  });
}
