// A rename in one model file.
import { keysForNew, leavesOfFile, nameOfKeys, openModelFile, type ModelFile, type NamedPair } from '@overmodel/core';
import { isAtOrBelow, nameBelow, splitKey } from '@overmodel/model';
import { dottedName } from '@overmodel/render';
import {
  chainTo,
  editDocument,
  groupsOf,
  lineStartOf,
  membersOfNode,
  spliced,
  success,
  tomlFlaw,
  withSplices,
  type Flaw,
  type KeyEdit,
  type Node,
  type Pair,
  type Result,
  type Splice,
} from '@overmodel/text';
import { commentsAbove, withCommentsAbove } from './comments-above';
import { renamed, respelled, type Renaming } from './rename-uses';

interface Walk {
  readonly file: ModelFile;
  readonly renaming: Renaming;
  readonly splices: Map<number, Splice>;
  /** The names that cannot be changed where they stand. */
  readonly moves: string[];
}

/** A TOML table that only headers name moves by its headers alone, and so keeps its comments. */
function inHeaders(text: string, pair: Pair, to: string): Splice[] {
  const splices = [pair, ...(pair.repeats ?? [])].map(({ start, end }) => {
    const line = lineStartOf(text, start);
    const opening = /^\s*\[\[?\s*(?=[^\]=]*$)/.exec(text.slice(line, start))?.[0];
    return opening === undefined ? undefined : { start: line + opening.length, end, text: to };
  });
  const all = splices.filter((splice) => splice !== undefined);
  const isValid = (): boolean => !tomlFlaw(spliced(text, all));
  return all.length === splices.length && isValid() ? all : [];
}

function renameKey({ file, renaming, splices, moves }: Walk, pair: Pair, name: string): void {
  const headers = file.format === 'toml' && name === renaming.from ? inHeaders(file.text, pair, renaming.to) : [];
  for (const splice of headers) splices.set(splice.start, splice);
  if (headers.length) return;
  const written = file.text.slice(pair.start, pair.end);
  const [, quote = '', key = ''] = /^(["']?)(.*)\1$/s.exec(written) ?? [];
  const above = name.slice(0, name.length - dottedName(key).length);
  const now = renamed(name, renaming);
  // What follows the renamed part stays as it is written, brackets and all.
  const newKey = key.includes('[')
    ? respelled(key, { name, above: above.slice(0, -1) }, renaming)
    : now.slice(above.length);
  const mayHaveDots = key.includes('.') || !file.editor.typed;
  if (
    name.endsWith(dottedName(key)) &&
    now.startsWith(above) &&
    (mayHaveDots || !newKey.includes('.')) &&
    !(file.format === 'toml' && newKey.includes('.') && !quote)
  )
    for (const { start, end } of [pair, ...(pair.repeats ?? [])])
      splices.set(start, { start, end, text: quote + newKey + quote });
  else moves.push(name);
}

function visit(walk: Walk, node: Node, above: string): void {
  const { renaming } = walk;
  for (const pair of membersOfNode(node)) {
    const name = nameBelow(above, dottedName(pair.key));
    if (isAtOrBelow(name, renaming.from) && !isAtOrBelow(above, renaming.from)) renameKey(walk, pair, name);
    visit(walk, pair.node, name);
  }
}

/** Between brackets, taking out only the leaves would leave `{}` under the old name. */
function keysToRemove({ text, documents }: ModelFile, { keys, document }: NamedPair, from: string): readonly string[] {
  const depth = chainTo(documents[document], keys).findIndex(
    ({ node }, index) => text[node.start] === '{' && isAtOrBelow(nameOfKeys(keys.slice(0, index + 1)), from),
  );
  return depth < 0 ? keys : keys.slice(0, depth + 1);
}

/** Takes each leaf out, and puts it in under its new name, with the comment beside it. */
function moveLeaves(path: string, text: string, renaming: Renaming): Result<string, Flaw> {
  const opened = openModelFile(path, text);
  if (!opened.ok) return opened;
  const file = opened.value;
  const leaves = leavesOfFile(file).filter(({ name }) => isAtOrBelow(name, renaming.from));
  const removals = leaves.map((leaf) => ({ keys: keysToRemove(file, leaf, renaming.from), document: leaf.document }));
  const removed = editDocument(
    file.editor,
    text,
    groupsOf(removals, (one) => JSON.stringify(one)).map(([one]) => ({ ...one, value: undefined })),
  );
  const now = removed.ok ? openModelFile(path, removed.value) : removed;
  if (!now.ok) return now;
  const edits = leaves.map(({ keys, name, document, pair }): KeyEdit => {
    const [top = '', ...inner] = keys;
    const parts = [...splitKey(top), ...inner];
    const depth = parts.findIndex((_, index) => nameOfKeys(parts.slice(0, index + 1)) === renaming.from);
    const newPath =
      depth < 0 ? renamed(name, renaming).split('.') : [...renaming.to.split('.'), ...parts.slice(depth + 1)];
    const { text: spelled, node } = file.editor.spelledIn(text, pair);
    const comment = spelled.includes('\n') ? '' : (/^[ \t]+#.*/.exec(text.slice(node.end, node.end + 500))?.[0] ?? '');
    const form = top.includes('=') ? 'key' : undefined;
    return { keys: keysForNew(now.value, document, newPath, form), document, value: { node, text: spelled + comment } };
  });
  return editDocument(file.editor, now.value.text, edits);
}

/** As `moveLeaves`, with the comments above them. Where those have no place to go, they stay. */
function moveWithComments(path: string, text: string, renaming: Renaming): Result<string, Flaw> {
  const file = openModelFile(path, text);
  const comments = file.ok ? commentsAbove(file.value, renaming.from) : [];
  if (!comments.length) return moveLeaves(path, text, renaming);
  const moved = moveLeaves(
    path,
    spliced(
      text,
      comments.map(({ start, end }) => ({ start, end, text: '' })),
    ),
    renaming,
  );
  const after = moved.ok ? openModelFile(path, moved.value) : moved;
  const commented =
    after.ok &&
    withCommentsAbove(
      after.value,
      comments.map((comment) => ({ ...comment, name: renamed(comment.name, renaming) })),
    );
  return commented ? success(commented) : moveLeaves(path, text, renaming);
}

/** Changes the keys of a name. `references` are the changes to the names in its values. */
export function renameInModelFile(
  path: string,
  text: string,
  renaming: Renaming,
  references: readonly Splice[],
): Result<string, Flaw> {
  const file = openModelFile(path, text);
  if (!file.ok) return file;
  const walk: Walk = { file: file.value, renaming, splices: new Map(), moves: [] };
  for (const document of file.value.documents) visit(walk, document, '');
  const changed = withSplices(text, [...references, ...walk.splices.values()]);
  return walk.moves.length ? moveWithComments(path, changed, renaming) : success(changed);
}
