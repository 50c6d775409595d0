// The files that the client has open, by its own URIs.
import { fileURLToPath, pathToFileURL } from 'node:url';
import { fileKey } from '@overmodel/operations';
import { TextDocumentContentChangeEvent, type TextDocumentPositionParams } from 'vscode-languageserver';
import { Lines, type Encoding } from './lines';

export interface Document {
  readonly uri: string;
  readonly path: string;
  readonly version: number;
  /** Of its text without a byte-order mark, as overmodel reads a file. */
  readonly lines: Lines;
  readonly lead: string;
}

/** Nothing for a URI that names no file of this machine. */
export function pathOf(uri: string): string | undefined {
  try {
    const path = fileURLToPath(uri);
    return path.includes('\0') ? undefined : path;
  } catch {
    return undefined;
  }
}

export class Documents {
  encoding: Encoding = 'utf-16';
  private readonly byKey = new Map<string, Document>();
  private readonly keys = new Map<string, string>();

  all(): Document[] {
    return [...this.byKey.values()];
  }

  get(uri: string): Document | undefined {
    const path = pathOf(uri);
    return path === undefined ? undefined : this.byKey.get(this.keys.get(uri) ?? fileKey(path));
  }

  at(path: string): Document | undefined {
    return this.byKey.get(fileKey(path));
  }

  /** The path and the offset that a request is about. */
  cursorOf({ textDocument, position }: TextDocumentPositionParams): [path: string, offset: number] | undefined {
    const document = this.get(textDocument.uri);
    return document && [document.path, document.lines.offsetOf(position)];
  }

  /** As the client spells it, if it has the file open. */
  uriOf(path: string): string {
    return this.at(path)?.uri ?? pathToFileURL(path).href;
  }

  linesOf({ path, text }: { readonly path: string; readonly text: string }): Lines {
    const open = this.at(path)?.lines;
    return open?.text === text ? open : new Lines(text, this.encoding);
  }

  open(uri: string, version: number, whole: string): Document | undefined {
    const path = pathOf(uri);
    if (path === undefined) return undefined;
    const lead = whole.startsWith('\ufeff') ? '\ufeff' : '';
    const document = { uri, path, version, lead, lines: new Lines(whole.slice(lead.length), this.encoding, lead) };
    const key = this.keys.get(uri) ?? fileKey(path);
    this.keys.set(uri, key);
    this.byKey.set(key, document);
    return document;
  }

  change(uri: string, version: number, changes: readonly TextDocumentContentChangeEvent[]): Document | undefined {
    let document = this.get(uri);
    for (const change of changes) {
      if (!document) return undefined;
      const { lead, lines } = document;
      const range = TextDocumentContentChangeEvent.isIncremental(change) ? change.range : undefined;
      const [before, after] = range
        ? [lead + lines.text.slice(0, lines.offsetOf(range.start)), lines.text.slice(lines.offsetOf(range.end))]
        : ['', ''];
      document = this.open(document.uri, version, before + change.text + after);
    }
    return document;
  }

  close(uri: string): Document | undefined {
    const document = this.get(uri);
    this.byKey.delete(this.keys.get(document?.uri ?? '') ?? '');
    this.keys.delete(document?.uri ?? '');
    return document;
  }
}
