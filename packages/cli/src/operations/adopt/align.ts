import { changesBetween, indexes, linesOf, type Change } from '../../line-diff';
import { stretchOf, valuesOf, type Line, type Piece } from './lines';
import { findWord, hasKey, readAround, readByKey, readInPlace, readReflowed, type Reading } from './match';

export interface Pairing extends Reading {
  /** The index of the line in the base. */
  readonly origin: number;
}

/** A tag whose line is gone, with other text in its place. */
export interface Dropped {
  readonly piece: Piece;
  /** In the edited file. */
  readonly line: number;
  /** Its value is still there, as plain text. */
  readonly baked: boolean;
}

/** Which line of an output became which line of an edited copy. Lines that were joined or split count as one. */
export interface Alignment {
  readonly base: readonly Line[];
  readonly edited: readonly string[];
  readonly changes: readonly Change[];
  /** By the index of the edited line, for those that hold values. */
  readonly pairings: ReadonlyMap<number, Pairing>;
  readonly dropped: readonly Dropped[];
}

type Reader = (line: Line, text: string) => Reading | undefined;

const MOST_PAIRS = 1_000_000;

export function lineNumber(edited: readonly string[], index: number): number {
  return edited.slice(0, index).reduce((count, text) => count + linesOf(text).length, 1);
}

/** For each line, the INI section and the less indented lines that it stands under. */
function contextsOf(lines: readonly string[]): string[] {
  const open: { indent: number; context: string }[] = [];
  let section = '';
  return lines.map((line) => {
    const [text, indent] = [line.trim(), line.search(/\S/)];
    if (/^\[[^\]]*\]$/.test(text) && !indent) section = text;
    while (text && open.length && open.at(-1)!.indent >= indent) open.pop();
    const context = open.at(-1)?.context ?? section;
    if (text) open.push({ indent, context: `${context.slice(-300)}/${text.slice(0, 60)}` });
    return context;
  });
}

/** Lines that read the same but come from different tags are told apart by where they stand. */
function changesOf(base: readonly Line[], edited: readonly string[], [before, after]: readonly string[][]): Change[] {
  const tagsByText = new Map<string, Set<string>>();
  for (const line of base)
    tagsByText.set(
      line.text,
      (tagsByText.get(line.text) ?? new Set<string>()).add(
        valuesOf(line)
          .map(({ span }) => span.value!.name)
          .join(),
      ),
    );
  const keyOf = (text: string, context: string): string =>
    (tagsByText.get(text)?.size ?? 0) > 1 ? `${context}\0${text}` : text;
  return changesBetween(
    base.map(({ text }, index) => keyOf(text, before![index]!)),
    edited.map((text, index) => keyOf(text, after![index]!)),
  );
}

export function align(lines: readonly Line[], editedText: string, spaceSeparates: boolean): Alignment {
  const base = [...lines];
  const edited = linesOf(editedText);
  const contexts = (): string[][] => [contextsOf(base.map(({ text }) => text)), contextsOf(edited)];
  const inPlace: Reader = (line, text) => readInPlace(line, text, spaceSeparates);
  const keyed: Reader = (line, text) => (hasKey(line) ? inPlace(line, text) : undefined);

  for (const { from, to, start, end } of changesOf(base, edited, contexts()).reverse()) {
    const [removed, added] = [base.slice(from, to), edited.slice(start, end)];
    const joined = { text: removed.map(({ text }) => text).join(''), pieces: removed.flatMap(({ pieces }) => pieces) };
    if (
      removed.length === added.length ||
      !valuesOf(joined).length ||
      !stretchOf(joined) ||
      removed.length * added.length > MOST_PAIRS
    )
      continue;
    if (
      removed.some((line) => valuesOf(line).length && added.some((text) => keyed(line, text))) ||
      !readReflowed(joined, added.join(''))
    )
      continue;
    base.splice(from, removed.length, joined);
    edited.splice(start, added.length, added.join(''));
  }

  const [before = [], after = []] = contexts();
  const changes = changesOf(base, edited, [before, after]);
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
  const unedited: Reader = (line, text) => (text === line.text ? inPlace(line, text) : undefined);
  const keyedAround: Reader = (line, text) => readByKey(line, text) && readAround(line, text);

  // The surest readings go first. A line is looked for under the same heading, in its own place, or anywhere.
  const readers: readonly (readonly [Reader, 'heading' | 'place' | 'anywhere'])[] = [
    [unedited, 'heading'],
    [unedited, 'anywhere'],
    [keyed, 'heading'],
    [keyed, 'place'],
    [readReflowed, 'place'],
    [keyedAround, 'anywhere'],
    [readAround, 'place'],
    [readByKey, 'heading'],
    [inPlace, 'place'],
    [readByKey, 'place'],
  ];
  for (const [read, where] of readers) {
    for (const [origin, { start, end }] of waiting) {
      for (const index of where !== 'place' && widely ? [...indexes(start, end), ...everywhere] : indexes(start, end)) {
        const reading =
          pairings.has(index) || (where === 'heading' && before[origin] !== after[index])
            ? undefined
            : read(base[origin]!, edited[index]!);
        if (!reading) continue;
        pairings.set(index, { ...reading, origin });
        waiting.delete(origin);
        break;
      }
    }
  }

  const plainTextOf = (index: number): string =>
    pairings
      .get(index)
      ?.parts.filter((part) => typeof part === 'string')
      .join('\0') ?? edited[index]!;
  const dropped = [...waiting].flatMap(([origin, { start, end }]) =>
    valuesOf(base[origin]!).flatMap((piece) => {
      const baked = indexes(start, end).find((index) => findWord(plainTextOf(index), piece.text) >= 0);
      const index = baked ?? indexes(start, end).find((one) => !pairings.has(one) && edited[one]!.trim());
      return index === undefined || piece.span.repeated
        ? []
        : { piece, line: lineNumber(edited, index), baked: baked !== undefined };
    }),
  );
  return { base, edited, changes, pairings, dropped };
}
