import {
  editorNamed,
  partReader,
  sharedText,
  soleDocument,
  type KeyValue,
  type Part,
  type Target,
} from '@overmodel/core';
import { editDocument, encode, failure, pairAt, success, type KeyEdit, type Result } from '@overmodel/text';

/** A zero that a program dropped is no edit. */
const isAsWanted = (held: KeyValue, wanted: KeyValue | undefined): boolean =>
  held.exact === wanted?.exact || (held.loose === wanted?.loose && held.isTidy());

/** What a template that owns parts would have had to render, for its parts to be as the file has them. */
export function fragmentOf({ parts = [], bytes: fragment }: Target, file: Uint8Array): Result<Uint8Array, string> {
  const [own, whole] = [sharedText(fragment), sharedText(file)];
  if (!own.ok || !whole.ok) return failure('it is not text');
  const reader = partReader(file);
  const edited: Extract<Part, { kind: 'key' }>[] = [];
  for (const { owned, content: wanted, value } of parts) {
    const content = reader.contentOf(owned);
    if (!content.ok) return failure(content.error.cause);
    const held = content.value;
    if (typeof held === 'object' ? isAsWanted(held, value) : held === wanted) continue;
    if (owned.kind === 'key') edited.push(owned);
    else if (typeof held !== 'string') return failure('its block is gone');
    else return success(encode(held, own.value.encoding));
  }
  const editor = edited[0] && editorNamed(edited[0].format);
  if (!editor) return success(fragment);
  const { text } = whole.value;
  const document = soleDocument(editor.parser, text);
  const edits = edited.map(({ keys }): KeyEdit => {
    const pair = document.ok ? pairAt(document.value, keys) : undefined;
    return { keys, madeFrom: 0, value: pair && editor.spelledIn(text, pair) };
  });
  const changed = editDocument(editor, own.value.text, edits);
  if (!changed.ok) return failure(changed.error.cause);
  return success(encode(changed.value, own.value.encoding));
}
