// The diagnostics that the client has, and their quick fixes. A file may have them from several projects.
import { fileKey, type Mark, type MarkedFile, type OpenProject } from '@overmodel/operations';
import { getOrAdd, groupsOf } from '@overmodel/text';
import {
  CodeActionKind,
  DiagnosticSeverity,
  type CodeAction,
  type CodeActionParams,
  type Connection,
  type Diagnostic,
  type Position,
} from 'vscode-languageserver';
import type { Documents } from './documents';
import type { Lines } from './lines';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  notice: DiagnosticSeverity.Information,
};

function diagnosticOf(mark: Mark, lines: Lines): Diagnostic {
  const { code, severity, message } = mark;
  return { range: lines.rangeOf(mark), severity: SEVERITIES[severity], code, source: 'overmodel', message };
}

export class Published {
  private readonly byProject = new Map<OpenProject, Map<string, MarkedFile>>();
  /** By file, the URI that has diagnostics. */
  private readonly uris = new Map<string, string>();

  constructor(
    private readonly connection: Connection,
    private readonly documents: Documents,
  ) {}

  /** They take the place of all that the project had. */
  setAll(project: OpenProject, files: readonly MarkedFile[]): void {
    const before = [...(this.byProject.get(project)?.values() ?? [])];
    const own = groupsOf(files, ({ path }) => fileKey(path)).map(
      (same) => [fileKey(same[0].path), { ...same[0], marks: same.flatMap(({ marks }) => marks) }] as const,
    );
    if (own.length) this.byProject.set(project, new Map(own));
    else this.byProject.delete(project);
    for (const [{ path }] of groupsOf([...before, ...files], (one) => fileKey(one.path))) this.send(path);
  }

  setOne(project: OpenProject, file: MarkedFile): void {
    getOrAdd(this.byProject, project, () => new Map()).set(fileKey(file.path), file);
    this.send(file.path);
  }

  fixesFor({ textDocument: { uri }, range, context }: CodeActionParams): CodeAction[] {
    const document = this.documents.get(uri);
    if (!document || context?.only?.includes(CodeActionKind.QuickFix) === false) return [];
    const { lines, path } = document;
    const marks = this.marksOf(path, lines.text).map(({ mark }) => mark);
    function marksWithin(from: Position, to: Position): Mark[] {
      const [first, last] = [lines.offsetOf(from), lines.offsetOf(to)];
      return marks.filter(({ start, end }) => start <= last && first <= end);
    }
    const touched = marksWithin(range.start, range.end);
    const near = touched.length
      ? touched
      : marksWithin({ ...range.start, character: 0 }, { ...range.end, character: Infinity });
    return near.flatMap((mark): CodeAction | [] => {
      const { fix } = mark;
      if (!fix) return [];
      return {
        title: `Change to ${fix.text}`,
        kind: CodeActionKind.QuickFix,
        diagnostics: [diagnosticOf(mark, lines)],
        isPreferred: true,
        edit: { changes: { [uri]: [{ range: lines.rangeOf(fix), newText: fix.text }] } },
      };
    });
  }

  /** With `text`, only those that were found in it. */
  private marksOf(path: string, text: string | undefined): { mark: Mark; lines: Lines }[] {
    const files = [...this.byProject.values()].flatMap((own) => own.get(fileKey(path)) ?? []);
    const all = files
      .filter((file) => text === undefined || file.text === text)
      .flatMap((file) => {
        const lines = this.documents.linesOf(file);
        return file.marks.map((mark) => ({ mark, lines }));
      });
    // A typo in a loop is found once for each item.
    return groupsOf(
      all,
      ({ mark }) => `${mark.start} ${mark.code} ${mark.fix?.text ?? mark.message.split('\n', 1)}`,
    ).map(([first]) => first);
  }

  private send(path: string): void {
    const [key, uri, open] = [fileKey(path), this.documents.uriOf(path), this.documents.at(path)];
    const diagnostics = this.marksOf(path, open?.lines.text).map(({ mark, lines }) => diagnosticOf(mark, lines));
    const earlier = this.uris.get(key) ?? uri;
    if (earlier !== uri) void this.connection.sendDiagnostics({ uri: earlier, diagnostics: [] });
    if (diagnostics.length) this.uris.set(key, uri);
    else this.uris.delete(key);
    void this.connection.sendDiagnostics({ uri, version: open?.version, diagnostics });
  }
}
