// A rename in one model file.
import { keysForNew, leavesOfFile, nameOfKeys, openModelFile, type ModelFile } from '@overmodel/core';
import { isAtOrBelow, nameBelow } from '@overmodel/model';
import { dottedName } from '@overmodel/render';
import {
  editDocument,
  membersOfNode,
  spliced,
  success,
  withSplices,
  type Flaw,
  type Node,
  type Pair,
  type Result,
  type Splice,
} from '@overmodel/text';
import { commentsAbove, withCommentsAbove } from './comments-above';
import { renamed, type Renaming } from './rename-uses';

interface Walk {
  readonly file: ModelFile;
  readonly renaming: Renaming;
  readonly splices: Map<number, Splice>;
  /** The names that cannot be changed where they stand. */
  readonly moves: string[];
}

function renameKey({ file, renaming, splices, moves }: Walk, pair: Pair, name: string): void {
  const written = file.text.slice(pair.start, pair.end);
  const [, quote = '', key = ''] = /^(["']?)(.*)\1$/s.exec(written) ?? [];
  const above = name.slice(0, name.length - dottedName(key).length);
  const now = renamed(name, renaming);
  const newKey = now.slice(above.length);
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

/** Takes each leaf out, and puts it in under its new name, with the comment beside it. */
function moveLeaves(path: string, text: string, renaming: Renaming): Result<string, Flaw> {
  const opened = openModelFile(path, text);
  if (!opened.ok) return opened;
  const file = opened.value;
  const leaves = leavesOfFile(file).filter(({ name }) => isAtOrBelow(name, renaming.from));
  let result = editDocument(
    file.editor,
    text,
    leaves.map(({ keys, document }) => ({ keys, document, value: undefined })),
  );
  for (const { keys, name, document, pair } of leaves) {
    const now = result.ok ? openModelFile(path, result.value) : result;
    if (!now.ok) return now;
    const depth = keys.findIndex((_, index) => nameOfKeys(keys.slice(0, index + 1)) === renaming.from);
    const newPath =
      depth < 0 ? renamed(name, renaming).split('.') : [...renaming.to.split('.'), ...keys.slice(depth + 1)];
    const { text: spelled, node } = file.editor.spelledIn(text, pair);
    const comment = spelled.includes('\n') ? '' : (/^[ \t]+#.*/.exec(text.slice(node.end, node.end + 500))?.[0] ?? '');
    result = editDocument(file.editor, now.value.text, [
      { keys: keysForNew(now.value, document, newPath), document, value: { node, text: spelled + comment } },
    ]);
  }
  return result;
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
