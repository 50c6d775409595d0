// The lines of comment right above a key are about that key, and go where it goes.
import { leavesOfFile, type ModelFile, type NamedPair } from '@overmodel/core';
import { isAtOrBelow, nameBelow } from '@overmodel/model';
import { dottedName } from '@overmodel/render';
import {
  indentAt,
  insertAt,
  linesOf,
  lineStartOf,
  startsLine,
  withSplices,
  type Node,
  type Pair,
  type Span,
} from '@overmodel/text';

const COMMENT_LINE = /^[ \t]*(?:[#;]|\/\/).*\r?\n$/;

export interface CommentAbove extends Span {
  readonly name: string;
  readonly document: number;
  /** Without their indentation and line ends. */
  readonly lines: readonly string[];
}

/** Every pair that starts a line, groups too, in the order of the text. */
function pairsOfFile({ text, documents }: ModelFile): Omit<NamedPair, 'keys'>[] {
  const below = (node: Node, above: string, document: number): Omit<NamedPair, 'keys'>[] =>
    (node.kind === 'map' ? node.pairs : []).flatMap((pair) => {
      const name = nameBelow(above, dottedName(pair.key));
      return [...(startsLine(text, pair.start) ? [{ pair, name, document }] : []), ...below(pair.node, name, document)];
    });
  return documents.flatMap((node, document) => below(node, '', document));
}

/** The comment on the line that opens a YAML group, or after a group in brackets. A value takes the one beside it along by itself. */
function besideGroup({ text, format }: ModelFile, { end, node }: Pair): Span[] {
  if (node.kind !== 'map' || !node.pairs.length || (format !== 'yaml' && text[node.start] !== '{')) return [];
  const start = text[node.start] === '{' ? node.end : end + 1;
  const comment = /^[ \t]+#.*/.exec(text.slice(start, start + 500))?.[0];
  return comment ? [{ start, end: start + comment.length }] : [];
}

/** Those above a name and its members. One that starts the file is about the file. */
export function commentsAbove(file: ModelFile, outer: string): CommentAbove[] {
  const { text } = file;
  const values = leavesOfFile(file).map(({ pair }) => pair.node);
  const isComment = (start: number, end: number): boolean =>
    COMMENT_LINE.test(text.slice(start, end)) && !values.some((node) => node.start <= start && start < node.end);
  return pairsOfFile(file).flatMap(({ pair, name, document }) => {
    if (!isAtOrBelow(name, outer)) return [];
    const end = lineStartOf(text, pair.start);
    let start = end;
    while (start > 0 && isComment(lineStartOf(text, start - 1), start)) start = lineStartOf(text, start - 1);
    const above = start > 0 && start < end ? [{ start, end }] : [];
    const spans = [...above, ...besideGroup(file, pair)];
    return spans.map((span) => ({
      ...span,
      name,
      document,
      lines: linesOf(text.slice(span.start, span.end)).map((line) => line.trim()),
    }));
  });
}

/** The file with each comment above the first key of its name. Nothing if one of those does not start a line. */
export function withCommentsAbove(file: ModelFile, comments: readonly CommentAbove[]): string | undefined {
  const pairs = pairsOfFile(file);
  const splices = comments.flatMap(({ name, document, lines }) => {
    const start = pairs.find((one) => one.document === document && isAtOrBelow(one.name, name))?.pair.start;
    return start === undefined
      ? []
      : insertAt(start, lines.map((line) => `${line}\n${indentAt(file.text, start)}`).join(''));
  });
  return splices.length === comments.length ? withSplices(file.text, splices) : undefined;
}
