import type { Rendered } from '@overmodel/render';
import { changesBetween, firstWord, formatHunks, linesOf, once } from '@overmodel/text';
import type { Piece } from './between';
import { foreignMask } from './foreign';
import { lineAt, maskOldLines, type Lines } from './old-lines';
import { searchFor, type Search } from './search';
import { secretLinesOf } from './secret-lines';

/** One side of a diff. */
export interface Side {
  /** None for binary content. */
  readonly text: string | undefined;
  /** Known for rendered text, not for a file on disk. */
  readonly segments?: readonly Piece[];
  /** What a template gave, with or without a secret. Any other text may hold secrets that the model does not know. */
  readonly rendered?: Pick<Rendered, 'segments'>;
  /** It may hold a secret anywhere, so every line that only this side has is masked. */
  readonly opaque?: boolean;
}

function linesIn({ text = '', segments = [] }: Partial<Side> = {}): Lines {
  return { lines: linesOf(text).map((line) => line.replace(/\r\n$/, '\n')), secrets: secretLinesOf(segments) };
}

interface Searches {
  /** For removed lines. */
  readonly old: Search;
  readonly now: Search;
  /** Whether metadata says that a variable is no secret. */
  isOpen(name: string): boolean;
}

/** How each line starts that has a value which is declared open. Its old form is no likely secret either. */
function openLeads(side: Side | undefined, isOpen: Searches['isOpen']): Set<string | undefined> {
  const segments = side?.rendered?.segments() ?? [];
  const leads = segments.flatMap(({ value }, index) =>
    value && isOpen(value.name) ? (firstWord(segments[index - 1]?.text.split('\n').at(-1) ?? '') ?? []) : [],
  );
  return new Set(leads);
}

/** A unified diff. Without `searches`, nothing in it is masked. */
export function maskedDiff(
  name: string,
  before: Side | undefined,
  after: Side | undefined,
  searches?: Searches,
): string {
  const header = `--- ${before ? `a/${name}` : '/dev/null'}\n+++ ${after ? `b/${name}` : '/dev/null'}\n`;
  if ((before && before.text === undefined) || (after && after.text === undefined))
    return `${header}Binary files differ\n`;
  const [old, now] = [linesIn(before), linesIn(after)];
  const changes = changesBetween(old.lines, now.lines);
  if (!changes.length)
    return `${header}${before && after ? 'Only the line ends or the encoding differ' : 'An empty file'}\n`;

  if (!searches)
    return (
      header +
      formatHunks(
        changes,
        now.lines.length,
        (index) => lineAt(old, index),
        (index) => lineAt(now, index),
      )
    );

  const { shown, found } = maskOldLines(changes, old, now, before?.opaque ?? false);
  const searchFound = searchFor(found);
  const open = once(() => openLeads(after, searches.isOpen));
  const foreignIn = (side: Side | undefined): ReturnType<typeof foreignMask> => {
    const mask = once(() => foreignMask(name, side?.text ?? ''));
    return (index, line) =>
      side?.segments || side?.rendered || open().has(firstWord(line)) ? line : mask()(index, line);
  };
  const [foreignOld, foreignNew] = [foreignIn(before), foreignIn(after)];
  const oldLine = (index: number): string =>
    foreignOld(index, searchFound(searches.old(shown.get(index) ?? lineAt(old, index))));
  const newLine = (index: number, same: number | undefined): string =>
    foreignNew(
      index,
      searches.now((now.secrets.get(index) ?? old.secrets.get(same ?? -1))?.masked ?? lineAt(now, index)),
    );
  return header + formatHunks(changes, now.lines.length, oldLine, newLine);
}
