// Edits a document by its keys. Each edit is read back, and is made only if all other data is as it was.
import type { Node, Pair } from '../documents/node';
import { parseDocuments, type Flaw } from '../documents/parser';
import { failure, success, type Result } from '../problems/result';
import { withSplices } from '../source/splice';
import type { Editor, Reach, Spelled, Ways } from './editor';
import { chainTo, meaningOf, membersOfNode, pairAt } from './meaning';

export interface KeyEdit {
  readonly keys: readonly string[];
  /** None to take the key out. */
  readonly value: Spelled | undefined;
  /** Which of the file's documents. The default is the first. */
  readonly document?: number;
}

interface Read {
  readonly text: string;
  readonly documents: readonly Node[];
}

function read({ parser }: Editor, text: string): Result<Read, Flaw> {
  const parsed = parseDocuments(parser, text);
  if (!parsed.ok) return parsed;
  return success({ text, documents: parsed.value });
}

const pathOf = (document: number, keys: readonly string[]): string =>
  `${document}${keys.map((key) => JSON.stringify(key)).join('')}`;

/** All the data that the edits are not about. A parent that they fill, or leave empty, is theirs. */
function otherData({ typed }: Editor, { documents }: Read, edits: readonly KeyEdit[]): string {
  const edited = new Set(edits.map(({ document = 0, keys }) => pathOf(document, keys)));
  const parents = new Set(
    edits.flatMap(({ document = 0, keys }) => keys.map((_, depth) => pathOf(document, keys.slice(0, depth)))),
  );
  function linesOf(node: Node, path: string): string[] {
    if (edited.has(path) || (parents.has(path) && node.kind === 'blank')) return [];
    if ((node.kind !== 'map' && node.kind !== 'list') || !parents.has(path))
      return [`${path}=${meaningOf(node, typed)}`];
    return [...new Map(membersOfNode(node).map((pair) => [pair.key, pair]))].flatMap(([key, pair]) =>
      linesOf(pair.node, path + JSON.stringify(key)),
    );
  }
  return documents
    .flatMap((node, index) => linesOf(node, pathOf(index, [])))
    .sort()
    .join('\n');
}

/** The document after the first of the ways that gives the wanted values and keeps the rest. */
function firstThatHolds(editor: Editor, before: Read, edits: readonly KeyEdit[], ways: Ways): Read | undefined {
  const others = otherData(editor, before, edits);
  for (const splices of ways) {
    const after = read(editor, withSplices(before.text, splices));
    if (!after.ok) continue;
    const holds = ({ document = 0, keys, value }: KeyEdit): boolean => {
      if (!value) return true;
      const found = pairAt(after.value.documents[document], keys);
      return found !== undefined && meaningOf(found.node, editor.typed) === meaningOf(value.node, editor.typed);
    };
    if (edits.every(holds) && otherData(editor, after.value, edits) === others) return after.value;
  }
  return undefined;
}

/** Whether a pair is written where its parent is, and not merged in from elsewhere. */
function isWrittenThere({ root, chain }: Reach): boolean {
  const parent = chain.at(-2)?.node ?? root;
  return (chain.at(-1)?.start ?? 0) >= (parent?.start ?? 0);
}

function waysFor(
  editor: Editor,
  { text, documents }: Read,
  { keys, value, document = 0 }: KeyEdit,
): Result<Ways, Flaw> {
  const root = documents[document];
  if (root && root.kind !== 'map' && root.kind !== 'blank')
    return failure({ offset: root.start, cause: 'it does not hold keys with values' });
  const chain = chainTo(root, keys);
  const reach: Reach = {
    text,
    root: root?.kind === 'map' ? root : undefined,
    chain,
    missing: keys.slice(chain.length),
  };
  const last = chain.at(-1);
  if (!last || reach.missing.length) {
    if (!value) return success([[]]);
    return waysToAdd(editor, reach, value);
  }
  if (!value) return waysToRemove(editor, reach, last);
  return waysToReplace(editor, reach, last, value);
}

/** `why` goes on from the name of the last key that is there. */
function refusal({ chain }: Reach, why: string): Result<never, Flaw> {
  return failure({ offset: chain.at(-1)?.start ?? 0, cause: `${chain.map(({ key }) => key).join('.')} ${why}` });
}

const isListItem = ({ chain }: Reach): boolean => chain.at(-2)?.node.kind === 'list';

function waysToAdd(editor: Editor, reach: Reach, value: Spelled): Result<Ways, Flaw> {
  const parent = reach.chain.at(-1)?.node;
  if (parent && parent.kind !== 'map' && parent.kind !== 'blank')
    return refusal(reach, `is no group, so it cannot hold ${reach.missing.join('.')}`);
  return success(editor.add(reach, value));
}

function waysToRemove(editor: Editor, reach: Reach, pair: Pair): Result<Ways, Flaw> {
  if (isListItem(reach)) return refusal(reach, 'is an item of a list, which cannot go without moving the others');
  if (!isWrittenThere(reach)) return success([]);
  return success(editor.remove(reach, pair));
}

function waysToReplace(editor: Editor, reach: Reach, pair: Pair, value: Spelled): Result<Ways, Flaw> {
  if (isListItem(reach)) return success([[{ ...pair.node, text: value.text }]]);
  if (pair.node.kind === 'map' && pair.node.pairs.length)
    return refusal(reach, 'is a group, whose members a value would replace');
  if (isWrittenThere(reach)) return success(editor.replace(reach.text, pair, value));
  return success(editor.add({ ...reach, chain: reach.chain.slice(0, -1), missing: [pair.key] }, value));
}

function editOne(editor: Editor, before: Read, edit: KeyEdit): Result<Read, Flaw> {
  const { keys, value, document = 0 } = edit;
  const ways = waysFor(editor, before, edit);
  if (!ways.ok) return ways;
  const after = firstThatHolds(editor, before, [edit], ways.value);
  const offset = chainTo(before.documents[document], keys).at(-1)?.start ?? 0;
  if (!after)
    return failure({ offset, cause: `${keys.join('.')} cannot be changed alone, as happens when an alias shares it` });
  // A key that was there twice has to go twice.
  if (!value && pairAt(after.documents[document], keys)) return editOne(editor, after, edit);
  return success(after);
}

/** The text with the edits made, removals first. A flaw's offset is one of the text as it was given. */
export function editDocument(editor: Editor, text: string, edits: readonly KeyEdit[]): Result<string, Flaw> {
  const given = read(editor, text);
  if (!given.ok) return given;
  // Most edits replace a value, and those can be read back together.
  const first = given.value;
  const replacing = edits.filter(({ keys, value, document = 0 }) => value && pairAt(first.documents[document], keys));
  const splices = replacing
    .map((edit) => waysFor(editor, first, edit))
    .flatMap((ways) => (ways.ok && ways.value[0]) || []);
  const together = replacing.length > 1 ? firstThatHolds(editor, first, replacing, [splices]) : undefined;
  let now = together ?? first;
  const done = new Set(together ? replacing : []);
  for (const edit of edits
    .filter((one) => !done.has(one))
    .sort((a, b) => Number(Boolean(a.value)) - Number(Boolean(b.value)))) {
    const next = editOne(editor, now, edit);
    if (!next.ok)
      return failure({
        ...next.error,
        offset: chainTo(first.documents[edit.document ?? 0], edit.keys).at(-1)?.start ?? 0,
      });
    now = next.value;
  }
  return success(now.text);
}
