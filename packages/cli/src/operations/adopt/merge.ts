import { quoteDelimiters, type Rendered, type Syntax, type Template } from '@overmodel/render';
import { changesBetween, linesOf, type Change } from '../../line-diff';
import { linesFrom, stretchOf, valuesOf, type Line, type Piece } from './lines';
import { hasKey, readAround, readByKey, readInPlace, type Reading, type ValueEdit } from './match';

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
  readonly conflicts: readonly Conflict[];
}

interface Edit {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

interface Pairing extends Reading {
  /** The index of the line in the base. */
  readonly origin: number;
}

const MOST_PAIRS = 1_000_000;

const indexes = (start: number, end: number): number[] =>
  Array.from({ length: end - start }, (_, offset) => start + offset);

/** Finds, for each changed line that held values, the edited line that it became. The surest readings go first. */
function pairLines(
  base: readonly Line[],
  edited: readonly string[],
  changes: readonly Change[],
  spaceSeparates: boolean,
): Map<number, Pairing> {
  const pairings = new Map<number, Pairing>();
  const waiting = new Map(
    changes.flatMap((change) =>
      indexes(change.from, change.to).flatMap((index) =>
        valuesOf(base[index]!).length ? [[index, change] as const] : [],
      ),
    ),
  );
  const everywhere = changes.flatMap(({ start, end }) => indexes(start, end));
  const widely = waiting.size * everywhere.length <= MOST_PAIRS;
  const inPlace = (line: Line, text: string): Reading | undefined =>
    hasKey(line) ? readInPlace(line, text, spaceSeparates) : undefined;
  const unedited = (line: Line, text: string): Reading | undefined =>
    text === line.text ? readInPlace(line, text, spaceSeparates) : undefined;
  const keyedAround = (line: Line, text: string): Reading | undefined =>
    readByKey(line, text) && readAround(line, text);
  const sameSlot = (line: Line, text: string): Reading | undefined => readInPlace(line, text, spaceSeparates);
  const readers = [
    [unedited, widely],
    [inPlace, false],
    [keyedAround, widely],
    [inPlace, widely],
    [readAround, false],
    [readByKey, widely],
    [sameSlot, false],
  ] as const;

  for (const [read, anywhere] of readers) {
    for (const [origin, { start, end }] of waiting) {
      for (const index of anywhere ? [...indexes(start, end), ...everywhere] : indexes(start, end)) {
        const reading = pairings.has(index) ? undefined : read(base[origin]!, edited[index]!);
        if (!reading) continue;
        pairings.set(index, { ...reading, origin });
        waiting.delete(origin);
        break;
      }
    }
  }
  return pairings;
}

/** Carries the difference between a template's output and an edited copy of it back into the template. */
export function mergeEdits(
  template: Template,
  rendered: Rendered,
  editedText: string,
  syntax: Syntax,
  spaceSeparates: boolean,
): Merge {
  const base = linesFrom(rendered, template);
  const edited = linesOf(editedText);
  const changes = changesBetween(
    base.map(({ text }) => text),
    edited,
  );
  const pairings = pairLines(base, edited, changes, spaceSeparates);
  const edits: Edit[] = [];
  const conflicts: Conflict[] = [];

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
      conflicts.push({ line: index + 1, piece: origin.pieces.find(({ span }) => span.repeated) ?? origin.pieces[0] });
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
          line: (partner ?? start) + 1,
          piece: line.pieces.find(({ span }) => span.repeated) ?? line.pieces[0],
        });
      return { stretch, partner };
    });
    let next = start;
    for (const [position, { stretch, partner }] of stretches.entries()) {
      const until = partner !== undefined && partner >= next ? partner : next;
      const takes = partner !== undefined && partner >= next && !settled.has(partner);
      insert(indexes(next, until), stretch?.from ?? insertionPoint(from + position));
      if (stretch) edits.push({ ...stretch, text: takes ? templateLine(partner) : '' });
      next = partner !== undefined && partner >= next ? partner + 1 : next;
      anchor = stretch?.to;
    }
    insert(indexes(next, end), anchor ?? insertionPoint(to));

    function insert(lines: readonly number[], at: number | undefined): void {
      const open = lines.filter((index) => !settled.has(index));
      if (!open.length) return;
      if (at === undefined) conflicts.push({ line: open[0]! + 1, piece: base[Math.max(0, from - 1)]?.pieces.at(-1) });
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
      pairing.edits.map((edit) => ({ ...edit, line: index + 1 })),
    ),
    conflicts: [...new Map(conflicts.map((conflict) => [conflict.line, conflict])).values()],
  };
}
