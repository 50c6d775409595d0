import { getOrAdd } from '../collections/memo';
import type { Node } from '../documents/node';
import { parseDocuments, type Flaw } from '../documents/parser';
import { TEXT_KEY } from '../parsers/xml-elements';
import { failure, success, type Result } from '../problems/result';
import { withSplices, type Splice } from '../source/splice';
import type { Editor, KeyEdit, Reach } from './editor';
import { isItemKey, itemKey, labelOfKeys } from './item-keys';
import { meaningOf } from './meaning';
import { isWrittenThere, moveToRemove, moveToSet, pathOf, type Move } from './moves';
import { otherData } from './other-data';
import { chainTo } from './paths';

// Edits a document by its keys. Edits that do not touch each other are made in one round. Each round is read back,
// and is kept only if all other data is as it was.

interface Read {
  readonly text: string;
  readonly documents: readonly Node[];
}

interface Editing {
  readonly editor: Editor;
  /** As it was given. */
  readonly first: Read;
  /** The paths of the items that may go once they are empty. */
  readonly spare: ReadonlySet<string>;
}

interface Turn extends Move {
  readonly edit: KeyEdit;
  readonly reach: Reach;
}

function read({ parser }: Editor, text: string): Result<Read, Flaw> {
  const parsed = parseDocuments(parser, text);
  return parsed.ok ? success({ text, documents: parsed.value }) : parsed;
}

function reachOf({ text, documents }: Read, { keys, document = 0 }: KeyEdit): Reach {
  const root = documents[document];
  const chain = chainTo(root, keys);
  return { text, root: root?.kind === 'map' ? root : undefined, chain, missing: keys.slice(chain.length) };
}

const parentsOf = ({ keys, document = 0 }: KeyEdit): string[] =>
  keys.map((_, depth) => document + pathOf(keys.slice(0, depth)));

/** The last removal below each parent waits for the others. It takes the last comma, and the parent if that is left empty. */
function removalsThatWait(now: Read, removals: readonly KeyEdit[]): Set<KeyEdit> {
  const placed = removals.map((edit) => ({ edit, at: reachOf(now, edit).chain.at(-1)?.start ?? 0 }));
  const byParent = new Map<string, KeyEdit[]>();
  for (const { edit } of placed.sort((a, b) => a.at - b.at))
    for (const parent of parentsOf(edit)) getOrAdd(byParent, parent, () => []).push(edit);
  return new Set([...byParent.values()].flatMap((edits) => edits.slice(1).slice(-1)));
}

/** At the key in the text as it was given. */
function flawOf({ first }: Editing, edit: KeyEdit, cause: string): Result<never, Flaw> {
  return failure({ offset: reachOf(first, edit).chain.at(-1)?.start ?? 0, cause });
}

const whyNotIn = (text: string): string =>
  /\r(?!\n)/.test(text) ? 'cannot be changed where a line ends with CR alone' : 'cannot be changed alone';

/** Whether a key has been removed, so that what its parent merges in from elsewhere shows again. */
function isUncovered({ first }: Editing, now: Reach, edit: KeyEdit): boolean {
  return !edit.value && !isWrittenThere(now) && isWrittenThere(reachOf(first, edit));
}

/** The moves that can be made together, and the edits that are not done after them. */
function roundOf(
  editing: Editing,
  now: Read,
  edits: readonly KeyEdit[],
): Result<{ turns: Turn[]; left: KeyEdit[] }, Flaw> {
  const { editor, spare } = editing;
  const waiting = removalsThatWait(
    now,
    edits.filter(({ value }) => !value),
  );
  const [opened, filled] = [new Set<string>(), new Set<Node | undefined>()];
  const turns: Turn[] = [];
  const left: KeyEdit[] = [];
  for (const edit of edits) {
    const found = reachOf(now, edit);
    if (isUncovered(editing, found, edit)) continue;
    const parent = found.chain.at(-1)?.node ?? found.root;
    const reach = { ...found, follows: filled.has(parent) };
    const move = edit.value ? moveToSet(editor, reach, edit.value) : moveToRemove(editor, reach, spare);
    if (!move.ok) return flawOf(editing, edit, move.error.cause);
    if (!move.value) continue;
    const opens = move.value.opens && `${edit.document ?? 0}${move.value.opens}`;
    const waits = opens ? opened.has(opens) : waiting.has(edit);
    if (waits || move.value.isFirstOfMore) left.push(edit);
    if (waits) continue;
    if (opens) opened.add(opens);
    filled.add(parent);
    turns.push({ ...move.value, edit, reach });
  }
  return success({ turns, left });
}

/** Of splices at one offset, an insertion comes first, and of those the one that lies deepest. */
function firstWaysOf(turns: readonly Turn[]): Splice[] {
  const splices = turns
    .toSorted((a, b) => b.reach.chain.length - a.reach.chain.length)
    .flatMap(({ ways }) => ways[0] ?? []);
  return splices.sort((a, b) => Number(a.end > a.start) - Number(b.end > b.start));
}

/** Whether a move has given the wanted value, or has come nearer to it. */
function holds(editor: Editor, after: Read, { edit, reach, isFirstOfMore, ways }: Turn): boolean {
  const { value } = edit;
  if (!ways.length) return false;
  if (!value) return after.text !== reach.text;
  const now = reachOf(after, edit);
  const found = now.missing.length ? undefined : now.chain.at(-1)?.node;
  if (!isFirstOfMore)
    return found !== undefined && meaningOf(found, editor.typed) === meaningOf(value.node, editor.typed);
  return now.missing.length < reach.missing.length || editor.unshare?.(reach) !== undefined;
}

/** The document after a round. A move that is alone in it may take any of its ways. */
function played(editor: Editor, before: Read, turns: readonly Turn[]): Read | undefined {
  const edits = turns.map(({ edit }) => edit);
  const others = otherData(before.documents, edits, editor.typed);
  for (const splices of turns.length > 1 ? [firstWaysOf(turns)] : (turns[0]?.ways ?? [])) {
    const after = read(editor, withSplices(before.text, splices));
    if (!after.ok || !turns.every((turn) => holds(editor, after.value, turn))) continue;
    if (otherData(after.value.documents, edits, editor.typed) === others) return after.value;
  }
  return undefined;
}

/** A round that does not read back is tried again in halves, down to the edit that is at fault. */
function editAll(editing: Editing, before: Read, edits: readonly KeyEdit[]): Result<Read, Flaw> {
  const { editor } = editing;
  const round = roundOf(editing, before, edits);
  if (!round.ok) return round;
  const { turns, left } = round.value;
  const [turn, another] = turns;
  if (!turn) return left.length ? editAll(editing, before, left) : success(before);
  const after = played(editor, before, turns);
  if (after) return editAll(editing, after, left);
  if (!another) {
    const why = editor.whyNot?.(turn.reach) ?? whyNotIn(turn.reach.text);
    return flawOf(editing, turn.edit, `${labelOfKeys(turn.edit.keys)} ${why}`);
  }
  const half = editAll(editing, before, edits.slice(0, edits.length >> 1));
  return half.ok ? editAll(editing, half.value, edits.slice(edits.length >> 1)) : half;
}

const itemsAlong = (keys: readonly string[], from: number): string[] =>
  keys.flatMap((key, depth) => (depth >= from && isItemKey(key) ? pathOf(keys.slice(0, depth + 1)) : []));

/** An XML element that holds only a text is a key with its value, whoever made it. The root stays. */
function spareFrom({ keys, value, madeFrom = Infinity }: KeyEdit): number {
  const isElement = !value && keys.length > 3 && keys.at(-1) === TEXT_KEY && keys.at(-2) === itemKey([]);
  return isElement ? Math.min(madeFrom, keys.length - 2) : madeFrom;
}

/** The text with the edits made, removals first. A flaw's offset is one of the text as it was given. */
export function editDocument(editor: Editor, text: string, edits: readonly KeyEdit[]): Result<string, Flaw> {
  const given = read(editor, text);
  if (!given.ok) return given;
  const roots = edits.flatMap(({ document = 0 }) => given.value.documents[document] ?? []);
  const odd = roots.find(({ kind }) => kind !== 'map' && kind !== 'blank');
  if (odd) return failure({ offset: odd.start, cause: 'it does not hold keys with values' });
  const settings = edits.filter(({ value }) => value);
  const needed = new Set(settings.flatMap(({ keys }) => itemsAlong(keys, 0)));
  const made = edits.flatMap((edit) => itemsAlong(edit.keys, spareFrom(edit)));
  const editing = { editor, first: given.value, spare: new Set(made.filter((path) => !needed.has(path))) };
  const pruned = editAll(
    editing,
    given.value,
    edits.filter(({ value }) => !value),
  );
  const done = pruned.ok ? editAll(editing, pruned.value, settings) : pruned;
  return done.ok ? success(done.value.text) : done;
}
