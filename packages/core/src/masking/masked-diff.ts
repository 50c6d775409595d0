import { changesBetween, formatHunks, linesOf } from '@overmodel/text';
import type { Piece } from './between';
import { lineAt, maskOldLines, type Lines } from './old-lines';
import { searchFor, type Search } from './search';
import { secretLinesOf } from './secret-lines';

/** One side of a diff. */
export interface Side {
  /** None for binary content. */
  readonly text: string | undefined;
  /** Known for rendered text, not for a file on disk. */
  readonly segments?: readonly Piece[];
  /** It may hold a secret anywhere, so every line that only this side has is masked. */
  readonly opaque?: boolean;
}

function linesIn({ text = '', segments = [] }: Partial<Side> = {}): Lines {
  return { lines: linesOf(text).map((line) => line.replace(/\r\n$/, '\n')), secrets: secretLinesOf(segments) };
}

/** A unified diff. After masking by position, removed lines go through `searchOld` and the rest through `searchNew`. */
export function maskedDiff(
  name: string,
  before: Side | undefined,
  after: Side | undefined,
  searchOld: Search,
  searchNew: Search,
): string {
  const header = `--- ${before ? `a/${name}` : '/dev/null'}\n+++ ${after ? `b/${name}` : '/dev/null'}\n`;
  if ((before && before.text === undefined) || (after && after.text === undefined))
    return `${header}Binary files differ\n`;
  const [old, now] = [linesIn(before), linesIn(after)];
  const changes = changesBetween(old.lines, now.lines);
  if (!changes.length)
    return `${header}${before && after ? 'Only the line ends or the encoding differ' : 'An empty file'}\n`;

  const { shown, found } = maskOldLines(changes, old, now, before?.opaque ?? false);
  const searchFound = searchFor(found);
  const oldLine = (index: number): string => searchFound(searchOld(shown.get(index) ?? lineAt(old, index)));
  const newLine = (index: number, same: number | undefined): string =>
    searchNew((now.secrets.get(index) ?? old.secrets.get(same ?? -1))?.masked ?? lineAt(now, index));
  return header + formatHunks(changes, now.lines.length, oldLine, newLine);
}
