import { quoteDelimiters, type Rendered, type Syntax, type Template } from '@overmodel/render';
import { indexes, type Change } from '../../line-diff';
import { align, lineNumber, type Dropped } from './align';
import { linesFrom, stretchOf, type Line, type Piece } from './lines';
import type { ValueEdit } from './match';

export interface Conflict {
  /** In the edited file. */
  readonly line: number;
  readonly piece: Piece | undefined;
}

export interface Merge {
  readonly text: string;
  /** What the new template has to render: the edited file, with any edited values as they were. */
  readonly expected: string;
  readonly valueEdits: readonly (ValueEdit & { readonly line: number })[];
  readonly dropped: readonly Dropped[];
  readonly conflicts: readonly Conflict[];
}

interface Edit {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

/** Carries the difference between a template's output and an edited copy of it back into the template. */
export function mergeEdits(
  template: Template,
  rendered: Rendered,
  editedText: string,
  syntax: Syntax,
  spaceSeparates: boolean,
): Merge {
  const { base, edited, changes, pairings, dropped } = align(linesFrom(rendered, template), editedText, spaceSeparates);
  const edits: Edit[] = [];
  const conflicts: Conflict[] = [];

  const lineOf = (index: number): number => lineNumber(edited, index);
  const partsOf = (index: number): readonly (string | Piece)[] => pairings.get(index)?.parts ?? [edited[index]!];
  const expectedLine = (index: number): string =>
    partsOf(index)
      .map((part) => (typeof part === 'string' ? part : part.text))
      .join('');
  const quote = (text: string): string => quoteDelimiters(text, syntax);

  function templateLine(index: number): string {
    const origin = base[pairings.get(index)?.origin ?? -1];
    const stretch = origin && stretchOf(origin);
    if (stretch && origin.text === expectedLine(index)) return template.text.slice(stretch.from, stretch.to);
    if (origin && !stretch)
      conflicts.push({
        line: lineOf(index),
        piece: origin.pieces.find(({ span }) => span.repeated) ?? origin.pieces[0],
      });
    return partsOf(index)
      .map((part) => (typeof part === 'string' ? quote(part) : template.text.slice(part.from, part.to)))
      .join('');
  }

  /** In a line that has logic in it, an edit can still be placed if it lies within one piece of literal text. */
  function editWithin({ text, pieces }: Line, wanted: string): Edit | undefined {
    let offset = 0;
    for (const piece of pieces) {
      const [before, after] = [text.slice(0, offset), text.slice((offset += piece.text.length))];
      if (
        !piece.literal ||
        wanted.length < before.length + after.length ||
        !wanted.startsWith(before) ||
        !wanted.endsWith(after)
      )
        continue;
      return { from: piece.from, to: piece.to, text: quote(wanted.slice(before.length, wanted.length - after.length)) };
    }
    return undefined;
  }

  /** Where a block tag lies between two lines, new lines go outside the block. */
  function insertionPoint(index: number): number | undefined {
    const [above, below] = [base[index - 1]?.pieces.at(-1), base[index]?.pieces[0]];
    if (!above) return 0;
    const usable = (piece: Piece | undefined): boolean => piece !== undefined && !piece.span.repeated && !piece.cut;
    const after = below ? (usable(below) ? below.from : undefined) : template.text.length;
    const closes = usable(above) && /^\s*(?:\{\{|<<)[~ ]?\//.test(template.text.slice(above.to, after ?? above.to));
    return usable(above) && !closes ? above.to : after;
  }

  function mergeChange({ from, to, start, end }: Change): void {
    const removed = indexes(from, to);
    const added = indexes(start, end);
    const settled = new Set<number>();
    let anchor: number | undefined;
    const stretches = removed.map((index, position) => {
      const line = base[index]!;
      const stretch = stretchOf(line);
      const partner =
        added.find((one) => pairings.get(one)?.origin === index) ??
        (added.length === removed.length ? added[position] : undefined);
      if (stretch) return { stretch, partner };
      // A line whose only edit is to a value needs no change here.
      const same = partner !== undefined && expectedLine(partner) === line.text;
      const edit = partner === undefined || same ? undefined : editWithin(line, expectedLine(partner));
      if (edit) edits.push(edit);
      if (edit || same) settled.add(partner!);
      else
        conflicts.push({
          line: lineOf(partner ?? start),
          piece: line.pieces.find(({ span }) => span.repeated) ?? line.pieces[0],
        });
      return { stretch, partner };
    });
    let next = start;
    for (const [position, { stretch, partner }] of stretches.entries()) {
      const ahead = partner !== undefined && partner >= next;
      const takes = ahead && !settled.has(partner);
      insert(indexes(next, ahead ? partner : next), stretch?.from ?? insertionPoint(from + position));
      if (stretch) edits.push({ ...stretch, text: takes ? templateLine(partner) : '' });
      if (ahead) next = partner + 1;
      anchor = stretch?.to;
    }
    insert(indexes(next, end), anchor ?? insertionPoint(to));

    function insert(lines: readonly number[], at: number | undefined): void {
      const open = lines.filter((index) => !settled.has(index));
      if (!open.length) return;
      if (at === undefined)
        conflicts.push({ line: lineOf(open[0]!), piece: base[Math.max(0, from - 1)]?.pieces.at(-1) });
      else edits.push({ from: at, to: at, text: open.map(templateLine).join('') });
    }
  }

  changes.forEach(mergeChange);
  let text = '';
  let done = 0;
  for (const edit of edits.sort((a, b) => a.from - b.from)) {
    text += template.text.slice(done, edit.from) + edit.text;
    done = Math.max(done, edit.to);
  }
  return {
    text: text + template.text.slice(done),
    expected: edited.map((_, index) => expectedLine(index)).join(''),
    valueEdits: [...pairings].flatMap(([index, pairing]) =>
      pairing.edits.map((edit) => ({ ...edit, line: lineOf(index) })),
    ),
    dropped,
    conflicts: [...new Map(conflicts.map((conflict) => [conflict.line, conflict])).values()],
  };
}
