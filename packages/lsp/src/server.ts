// The life of a session, and the client's news.
import { basename } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Editor } from '@overmodel/operations';
import { causeOf } from '@overmodel/text';
import {
  CodeActionKind,
  createConnection,
  DidChangeWatchedFilesNotification,
  TextDocumentSyncKind,
  type ClientCapabilities,
  type InitializeParams,
  type ServerCapabilities,
} from 'vscode-languageserver/node';
import { Documents, pathOf, type Document } from './documents';
import { agreedEncoding } from './lines';
import { Published } from './published';
import { answerRequests } from './requests';
import { Scheduler } from './scheduler';

/** The bundler fills it in. */
declare const OVERMODEL_VERSION: string;

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  completionProvider: { triggerCharacters: ['{', '<', '.', '@', '#', '('] },
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

function foldersOf({ workspaceFolders, rootUri, rootPath }: InitializeParams): string[] {
  const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
  return uris.length || !rootPath ? uris.flatMap((uri) => pathOf(uri) ?? []) : [rootPath];
}

/** Serves the client on standard input and output. The process ends when that has gone. */
export function serve(): void {
  // It runs for days. V8 would otherwise let its heap grow to four times what is in use.
  setFlagsFromString('--heap-growing-percent=30');
  const connection = createConnection(process.stdin, process.stdout);
  const log = (message: string): void => connection.console.error(message);
  const documents = new Documents();
  const published = new Published(connection, documents);
  const editor = new Editor({
    onChange: (project) => scheduler.changed([project]),
    onProblem: ({ message }) => log(message),
  });
  const scheduler = new Scheduler(editor, documents, published, log);
  let client: ClientCapabilities = {};
  let folders: readonly string[] = [];

  // A client that has gone cannot be told.
  process.stdout.on('error', () => process.exit(1));
  process.on('unhandledRejection', (cause) => process.stderr.write(`${causeOf(cause)}\n`));

  connection.onInitialize((params) => {
    [client, folders] = [params.capabilities, foldersOf(params)];
    documents.encoding = agreedEncoding(client.general?.positionEncodings);
    return {
      capabilities: { ...CAPABILITIES, positionEncoding: documents.encoding },
      serverInfo: { name: 'overmodel', version: OVERMODEL_VERSION },
    };
  });

  /** A project file may have come, for files that had none. */
  function lookForProjects(): void {
    const found = [...editor.setWorkspace(folders), ...editor.findProjects(documents.all().map(({ path }) => path))];
    scheduler.changed([...new Set(found)]);
  }

  connection.onInitialized(() => {
    // A project watches its own files. Only a new one has to be told of.
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration)
      void connection.client.register(DidChangeWatchedFilesNotification.type, {
        watchers: [{ globPattern: '**/overmodel.{yaml,yml}' }],
      });
    if (client.workspace?.workspaceFolders)
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        const [come = [], gone = []] = [added, removed].map((all) => all.flatMap(({ uri }) => pathOf(uri) ?? []));
        folders = [...folders.filter((folder) => !gone.includes(folder)), ...come];
        for (const project of editor.dropBelow(gone)) scheduler.forget(project);
        lookForProjects();
      });
    lookForProjects();
  });

  function onDisk(uris: readonly string[]): void {
    for (const project of editor.openProjects()) project.lookAtDisk();
    if (uris.some((uri) => /^overmodel\.ya?ml$/.test(basename(uri)))) lookForProjects();
  }

  function edited(document: Document | undefined, isOpen = true): void {
    if (document)
      scheduler.changed(editor.setText(document.path, isOpen ? document.lines.text : undefined), document.path);
  }

  connection.onDidOpenTextDocument(({ textDocument: { uri, version, text } }) =>
    edited(documents.open(uri, version, text)),
  );
  connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) =>
    edited(documents.change(uri, version, contentChanges)),
  );
  connection.onDidCloseTextDocument(({ textDocument }) => edited(documents.close(textDocument.uri), false));
  connection.onDidSaveTextDocument(({ textDocument }) => onDisk([textDocument.uri]));
  connection.onDidChangeWatchedFiles(({ changes }) => onDisk(changes.map(({ uri }) => uri)));
  connection.onCodeAction((params) => published.fixesFor(params));
  answerRequests(connection, editor, documents, () => client);
  connection.listen();
}
