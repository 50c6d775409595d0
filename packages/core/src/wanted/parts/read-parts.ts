import { FORMAT_NAMES, FORMATS } from '@overmodel/render';
import {
  decode,
  encode,
  failure,
  foreignIniEditor,
  getOrAdd,
  meaningOf,
  pairAt,
  parseDocuments,
  success,
  type Decoded,
  type Editor,
  type Flaw,
  type Node,
  type Result,
} from '@overmodel/text';
import { sameBytes } from '../../record/hash';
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

export function soleDocument({ parser }: Editor, text: string): Result<Node | undefined, Flaw> {
  const parsed = parseDocuments(parser, text);
  if (!parsed.ok) return failure({ ...parsed.error, cause: `it is not valid ${parser.label}: ${parsed.error.cause}` });
  const [document, another] = parsed.value.filter(({ kind }) => kind !== 'blank');
  if (another) return failure({ offset: another.start, cause: 'it holds several documents' });
  return !document || document.kind === 'map'
    ? success(document)
    : failure({ offset: document.start, cause: 'it does not hold keys with values' });
}

/** Some readers of INI take the last of a repeated key, and others, such as systemd and git, add them up. */
export function repeatedKey(editor: Editor, document: Node | undefined, keys: readonly string[]): Flaw | undefined {
  const parent = keys.length > 1 ? pairAt(document, keys.slice(0, -1))?.node : document;
  const again =
    editor === foreignIniEditor && parent?.kind === 'map' && parent.pairs.filter(({ key }) => key === keys.at(-1))[1];
  return again
    ? { offset: again.start, cause: `it repeats ${keys.join('.')}, so no one line is that key; use \`own: block\`` }
    : undefined;
}

/** What a part holds, if it is there: a block's lines, or the meaning of a value. */
export type PartContent = Result<string | undefined, Flaw>;

function linesOfBlock(text: string, name: string): PartContent {
  const block = findBlock(text, name);
  if (!block.ok) return block;
  return success(block.value && text.slice(block.value.inner.start, block.value.inner.end).replaceAll('\r\n', '\n'));
}

function meaningOfKey(editor: Editor, document: Node | undefined, keys: readonly string[]): PartContent {
  const repeated = repeatedKey(editor, document, keys);
  if (repeated) return failure(repeated);
  const pair = pairAt(document, keys);
  return success(pair && meaningOf(pair.node, editor.typed));
}

/** Reads any parts of one file, which is parsed once. */
export function partReader(bytes: Uint8Array): (part: Part) => PartContent {
  const decoded = sharedText(bytes);
  const documents = new Map<Editor, Result<Node | undefined, Flaw>>();
  return (part) => {
    if (!decoded.ok) return decoded;
    const { text } = decoded.value;
    if (part.kind === 'block') return linesOfBlock(text, part.name);
    const editor = editorNamed(part.format);
    if (!editor) return success(undefined);
    const document = getOrAdd(documents, editor, () => soleDocument(editor, text));
    return document.ok ? meaningOfKey(editor, document.value, part.keys) : document;
  };
}
