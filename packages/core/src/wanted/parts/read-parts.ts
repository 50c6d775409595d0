import { FORMAT_NAMES, FORMATS } from '@overmodel/render';
import {
  chainTo,
  decode,
  encode,
  failure,
  fieldOf,
  foreignIniEditor,
  getOrAdd,
  groupsOf,
  isItemKey,
  itemOfKey,
  itemsNamed,
  labelOfKeys,
  NOWHERE,
  pairAt,
  parseDocuments,
  success,
  TEXT_KEY,
  xmlEditor,
  type Decoded,
  type Editor,
  type Flaw,
  type MapNode,
  type Node,
  type Pair,
  type Parser,
  type Result,
} from '@overmodel/text';
import { sameBytes } from '../../record/hash';
import { keyValueOf, type KeyValue } from '../../record/key-value';
import type { Part } from '../../record/owned';
import { findBlock } from './blocks';

/** The text of a file that others write too. */
export function sharedText(bytes: Uint8Array): Result<Decoded, Flaw> {
  const decoded = decode(bytes);
  return decoded && sameBytes(encode(decoded.text, decoded.encoding), bytes)
    ? success(decoded)
    : failure({ offset: 0, cause: 'it is not text' });
}

export function editorNamed(own: string): Editor | undefined {
  const name = FORMAT_NAMES.find((one) => one === own);
  return name && FORMATS[name].editor;
}

export function soleDocument(parser: Parser, text: string): Result<Node | undefined, Flaw> {
  const parsed = parseDocuments(parser, text);
  if (!parsed.ok) return failure({ ...parsed.error, cause: `it is not valid ${parser.label}: ${parsed.error.cause}` });
  const [document, another] = parsed.value.filter(({ kind }) => kind !== 'blank');
  if (another) return failure({ offset: another.start, cause: 'it holds several documents' });
  return !document || document.kind === 'map'
    ? success(document)
    : failure({ offset: document.start, cause: 'it does not hold keys with values' });
}

const repeats = new WeakMap<MapNode, Map<string, Pair>>();

/** The second pair of each key that a mapping has twice. */
function repeatsIn(map: MapNode): ReadonlyMap<string, Pair> {
  return getOrAdd(repeats, map, () => {
    const seconds = groupsOf(map.pairs, ({ key }) => key).flatMap(([, second]) => second ?? []);
    return new Map(seconds.map((pair) => [pair.key, pair]));
  });
}

/** Why some keys do not lead to one place. */
export function repeatedKey(editor: Editor, document: Node | undefined, keys: readonly string[]): Flaw | undefined {
  // Some readers of INI take the last of a repeated key, and others, such as systemd and git, add them up.
  const again = editor === foreignIniEditor && document?.kind === 'map' && repeatsIn(document).get(keys[0] ?? '');
  if (again)
    return { offset: again.start, cause: `it repeats ${again.key}, so no one line is that key; use \`own: block\`` };
  for (const [depth, key] of keys.entries()) {
    const list = isItemKey(key) ? pairAt(document, keys.slice(0, depth))?.node : undefined;
    const second = list?.kind === 'list' && itemsNamed(list, key)[1];
    const label = second && labelOfKeys(keys.slice(0, depth + 1));
    if (second)
      return { offset: second.start, cause: `it has ${label} twice; list under \`mergeBy\` what tells them apart` };
  }
  return undefined;
}

/** What an item holds is not part of it, where only its presence is owned. */
export function valueAt({ typed }: Editor, keys: readonly string[], node: Node): KeyValue {
  const isItem = node.kind === 'map' && isItemKey(keys.at(-1) ?? '');
  return keyValueOf(isItem ? { ...node, pairs: [] } : node, typed);
}

/** What a part holds, if it is there: a block's lines, or a key's value. */
type PartContent = Result<string | KeyValue | undefined, Flaw>;

function linesOfBlock(text: string, name: string): PartContent {
  const block = findBlock(text, name);
  if (!block.ok) return block;
  return success(block.value && text.slice(block.value.inner.start, block.value.inner.end).replaceAll('\r\n', '\n'));
}

function valueOfKey(editor: Editor, document: Node | undefined, keys: readonly string[]): PartContent {
  const repeated = repeatedKey(editor, document, keys);
  if (repeated) return failure(repeated);
  const chain = chainTo(document, keys);
  const last = chain.at(-1)?.node;
  if (last && chain.length === keys.length) return success(valueAt(editor, keys, last));
  // An element with other elements in it has no text.
  const hasNoText = last && chain.length === keys.length - 1 && keys.at(-1) === TEXT_KEY && editor === xmlEditor;
  return success(hasNoText ? valueAt(editor, keys, { ...NOWHERE, kind: 'blank' }) : undefined);
}

export interface PartReader {
  contentOf(part: Part): PartContent;
  /** How many of a part's keys the file has. */
  depthOf(part: Part): number;
  /** The fields that name the items on the way to a part. */
  namingOf(part: Part): Node[];
}

/** Reads any parts of one file, which is parsed once. */
export function partReader(bytes: Uint8Array): PartReader {
  const decoded = sharedText(bytes);
  const documents = new Map<Editor, Result<Node | undefined, Flaw>>();
  const documentFor = (editor: Editor): Result<Node | undefined, Flaw> =>
    decoded.ok ? getOrAdd(documents, editor, () => soleDocument(editor.parser, decoded.value.text)) : decoded;
  function chainOf(part: Part): Pair[] {
    const editor = part.kind === 'key' && editorNamed(part.format);
    const document = editor && documentFor(editor);
    return document && document.ok ? chainTo(document.value, part.keys) : [];
  }
  return {
    contentOf(part) {
      if (!decoded.ok) return decoded;
      if (part.kind === 'block') return linesOfBlock(decoded.value.text, part.name);
      const editor = editorNamed(part.format);
      if (!editor) return success(undefined);
      const document = documentFor(editor);
      return document.ok ? valueOfKey(editor, document.value, part.keys) : document;
    },
    depthOf: (part) => chainOf(part).length,
    namingOf: (part) =>
      chainOf(part).flatMap(({ key, node }) =>
        isItemKey(key) ? itemOfKey(key).pairs.flatMap((field) => fieldOf(node, field.key) ?? []) : [],
      ),
  };
}
