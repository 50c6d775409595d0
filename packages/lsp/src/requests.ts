// Each request as one question to the editor, and its answer in the protocol's terms.
import type { Choice, Editor, FileSplices, Spot } from '@overmodel/operations';
import { markdownFence, printable } from '@overmodel/text';
import { pathToFileURL } from 'node:url';
import {
  CompletionItemKind,
  LSPErrorCodes,
  ResponseError,
  type ClientCapabilities,
  type Connection,
  type Location,
  type TextEdit,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import type { Documents } from './documents';

const KINDS: Readonly<Record<Choice['kind'], CompletionItemKind>> = {
  variable: CompletionItemKind.Variable,
  group: CompletionItemKind.Module,
  helper: CompletionItemKind.Function,
  keyword: CompletionItemKind.Keyword,
  partial: CompletionItemKind.File,
  setting: CompletionItemKind.Property,
  value: CompletionItemKind.EnumMember,
};

const refusal = (message: string): ResponseError => new ResponseError(LSPErrorCodes.RequestFailed, message);

function locationsOf(documents: Documents, spots: readonly Spot[]): Location[] {
  return spots.map((spot) => ({ uri: documents.uriOf(spot.path), range: documents.linesOf(spot).rangeOf(spot) }));
}

function workspaceEdit(
  documents: Documents,
  files: readonly FileSplices[],
  { workspace }: ClientCapabilities,
): WorkspaceEdit {
  function editsOf(file: FileSplices): TextEdit[] {
    const lines = documents.linesOf(file);
    return file.splices.map((splice) => ({ range: lines.rangeOf(splice), newText: splice.text }));
  }
  const edited = files.filter(({ splices }) => splices.length);
  const moves = files.flatMap(({ path, movedTo }) =>
    movedTo ? { kind: 'rename' as const, oldUri: documents.uriOf(path), newUri: pathToFileURL(movedTo).href } : [],
  );
  if (!moves.length)
    return { changes: Object.fromEntries(edited.map((file) => [documents.uriOf(file.path), editsOf(file)])) };
  if (!workspace?.workspaceEdit?.resourceOperations?.includes('rename'))
    throw refusal(
      'A template has this variable in its name, and this editor cannot rename files. Use overmodel rename.',
    );
  const changes = edited.map((file) => ({
    textDocument: { uri: documents.uriOf(file.path), version: documents.at(file.path)?.version ?? null },
    edits: editsOf(file),
  }));
  return { documentChanges: [...changes, ...moves] };
}

export function answerRequests(
  connection: Connection,
  editor: Editor,
  documents: Documents,
  client: () => ClientCapabilities,
): void {
  connection.onHover((params) => {
    const cursor = documents.cursorOf(params);
    const hover = cursor && editor.hover(...cursor);
    if (!hover) return null;
    const text = printable(hover.text);
    // In a fence, a value stays text. A client that names no format may still show markdown.
    const isPlain = client().textDocument?.hover?.contentFormat?.includes('markdown') === false;
    return {
      contents: isPlain ? { kind: 'plaintext', value: text } : { kind: 'markdown', value: markdownFence('text', text) },
      range: documents.at(cursor[0])?.lines.rangeOf(hover),
    };
  });

  connection.onCompletion((params) => {
    const cursor = documents.cursorOf(params);
    const found = cursor && editor.complete(...cursor);
    const range = found && documents.at(cursor[0])?.lines.rangeOf(found);
    if (!found || !range) return null;
    const items = found.choices.map(({ text, kind, detail }) => ({
      label: text,
      kind: KINDS[kind],
      detail: detail && printable(detail),
      textEdit: { range, newText: text },
    }));
    return { isIncomplete: found.isPartial === true, items };
  });

  connection.onDefinition((params) => {
    const cursor = documents.cursorOf(params);
    const spots = cursor ? editor.definitions(...cursor) : [];
    return spots.length ? locationsOf(documents, spots) : null;
  });

  connection.onReferences((params) => {
    const cursor = documents.cursorOf(params);
    const spots = cursor ? editor.references(...cursor, params.context?.includeDeclaration === true) : [];
    return spots.length ? locationsOf(documents, spots) : null;
  });

  connection.onPrepareRename((params) => {
    const cursor = documents.cursorOf(params);
    const span = cursor && editor.renamable(...cursor);
    return (span && documents.at(cursor[0])?.lines.rangeOf(span)) ?? null;
  });

  connection.onRenameRequest(async (params) => {
    const cursor = documents.cursorOf(params);
    if (!cursor || !editor.renamable(...cursor)) return null;
    const renamed = await editor.rename(...cursor, params.newName);
    if (!renamed.ok) throw refusal(renamed.error);
    const edit = workspaceEdit(documents, renamed.value.edits, client());
    for (const message of renamed.value.remarks)
      void connection.sendNotification('window/showMessage', { type: 2, message });
    return edit;
  });
}
