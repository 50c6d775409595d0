import { editorNamed, partReader, sharedText, soleDocument, type Target } from '@overmodel/core';
import { editDocument, encode, failure, pairAt, success, type KeyEdit, type Result } from '@overmodel/text';

/** What a template that owns parts would have had to render, for its parts to be as the file has them. */
export function fragmentOf({ parts = [], bytes: fragment }: Target, file: Uint8Array): Result<Uint8Array, string> {
  const [own, whole] = [sharedText(fragment), sharedText(file)];
  if (!own.ok || !whole.ok) return failure('it is not text');
  const { text } = whole.value;
  const editor = editorNamed(parts[0]?.own ?? '');
  const read = partReader(file);
  const edits: KeyEdit[] = [];
  const document = editor && soleDocument(editor, text);
  for (const part of parts) {
    const content = read(part);
    if (!content.ok) return failure(content.error.cause);
    if (content.value === part.content) continue;
    if (!editor)
      return content.value === undefined
        ? failure('its block is gone')
        : success(encode(content.value, own.value.encoding));
    const pair = document?.ok ? pairAt(document.value, part.key) : undefined;
    edits.push({ keys: part.key, value: pair && editor.spelledIn(text, pair) });
  }
  const edited = editor ? editDocument(editor, own.value.text, edits) : success(own.value.text);
  return edited.ok ? success(encode(edited.value, own.value.encoding)) : failure(edited.error.cause);
}
