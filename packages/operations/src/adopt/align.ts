import { findWord } from '@overmodel/core';
import { changesBetween, linesOf, type Change } from '@overmodel/text';
import { templateSpanOf, valuesOf, type Line, type ValueSegment } from './lines';
import {
  hasKey,
  readAround,
  readByKey,
  readInPlace,
  readReflowed,
  readRelaid,
  squeezed,
  type LineMatch,
} from './match';

export interface BaseLine extends Line {
  /** The INI section and the less indented lines that it stands under. */
  readonly heading: string;
}

export interface EditedLine {
  readonly text: string;
  readonly number: number;
  readonly heading: string;
  /** For a line that holds values: the line of the output that it came from. */
  pairing?: LineMatch & { readonly origin: BaseLine };
}

/** Lines of the output, and the lines of the edited copy that stand in their place. */
export interface Hunk {
  /** The index of the first removed line, or of the line that the added ones come before. */
  readonly from: number;
  readonly removed: readonly BaseLine[];
  readonly added: readonly EditedLine[];
  /** The number of the edited file's line at which it starts. */
  readonly line: number;
}

/** A tag whose line is gone, with other text in its place. */
export interface Dropped {
  readonly segment: ValueSegment;
  /** In the edited file. */
  readonly line: number;
  /** Its value is still there, as plain text. */
  readonly baked: boolean;
}

/** Which line of an output became which line of an edited copy. Lines that were joined or split count as one. */
export interface Alignment {
  readonly base: readonly BaseLine[];
  readonly edited: readonly EditedLine[];
  readonly hunks: readonly Hunk[];
  readonly dropped: readonly Dropped[];
}

type Matcher = (line: Line, text: string) => LineMatch | undefined;

const MOST_PAIRS = 1_000_000;
/** In a hunk too large to try every pair, how far from its own position a line is looked for. */
const NEAR = 60;

function withHeadings<T extends { readonly text: string }>(lines: readonly T[]): (T & { heading: string })[] {
  const open: { indent: number; heading: string }[] = [];
  let section = '';
  return lines.map((line) => {
    const [text, indent] = [line.text.trim(), line.text.search(/\S/)];
    if (/^\[[^\]]*\]$/.test(text) && !indent) section = text;
    while (text && (open.at(-1)?.indent ?? -1) >= indent) open.pop();
    const heading = open.at(-1)?.heading ?? section;
    if (text) open.push({ indent, heading: `${heading.slice(-300)}/${text.slice(0, 60)}` });
    return { ...line, heading };
  });
}

/** Lines are compared without their white space. One with a tag is the same only under the same heading. */
function compareLines(
  lines: readonly Line[],
  texts: readonly string[],
): Omit<Alignment, 'dropped'> & { changes: Change[] } {
  let next = 1;
  const base = withHeadings(lines);
  const edited = withHeadings(
    texts.map((text) => {
      const number = next;
      next += linesOf(text).length;
      return { text, number };
    }),
  );
  const tagged = new Set(base.filter((line) => valuesOf(line).length).map(({ text }) => squeezed(text)));
  const keyOf = ({ text, heading }: BaseLine | EditedLine): string =>
    squeezed(tagged.has(squeezed(text)) ? `${heading}\0${text}` : text);
  const changes = changesBetween(base.map(keyOf), edited.map(keyOf));
  const hunks = withRelaid(changes, base, edited).map(({ from, to, start, end }) => ({
    from,
    removed: base.slice(from, to),
    added: edited.slice(start, end),
    line: edited[start]?.number ?? next,
  }));
  return { base, edited, changes, hunks };
}

/** The changes, and between them one for each line that differs only in its layout. */
function withRelaid(changes: readonly Change[], base: readonly Line[], edited: readonly EditedLine[]): Change[] {
  const all: Change[] = [];
  let [from, start] = [0, 0];
  for (const change of [...changes, undefined]) {
    for (; from < (change?.from ?? base.length); from++, start++)
      if (base[from]?.text !== edited[start]?.text) all.push({ from, to: from + 1, start, end: start + 1 });
    if (change) all.push(change);
    [from, start] = [change?.to ?? from, change?.end ?? start];
  }
  return all;
}

/** The added lines among which a removed one may be. */
function nearby({ removed, added }: Hunk, position: number): readonly EditedLine[] {
  if (removed.length * added.length <= MOST_PAIRS / 10) return added;
  const middle = Math.round((position * added.length) / removed.length);
  return added.slice(Math.max(0, middle - NEAR), middle + NEAR);
}

/** Makes one line of each run that was joined or split, on both sides. */
function joinReflowed(lines: Line[], texts: string[], keyed: Matcher): void {
  for (const { from, to, start, end } of compareLines(lines, texts).changes.reverse()) {
    const [removed, added] = [lines.slice(from, to), texts.slice(start, end)];
    if (removed.length === added.length || removed.length * added.length > MOST_PAIRS) continue;
    const joined = {
      text: removed.map(({ text }) => text).join(''),
      segments: removed.flatMap(({ segments }) => segments),
    };
    if (!valuesOf(joined).length || !templateSpanOf(joined)) continue;
    const keepsALine = removed.some((line) => valuesOf(line).length && added.some((text) => keyed(line, text)));
    if (keepsALine || !readReflowed(joined, added.join(''))) continue;
    lines.splice(from, removed.length, joined);
    texts.splice(start, added.length, added.join(''));
  }
}

/** Pairs each removed line that holds values with an added one, and gives those that found none. */
function pairLines(hunks: readonly Hunk[], inPlace: Matcher, keyed: Matcher): Map<BaseLine, readonly EditedLine[]> {
  const waiting = new Map<BaseLine, readonly EditedLine[]>();
  for (const hunk of hunks)
    for (const [position, line] of hunk.removed.entries())
      if (valuesOf(line).length) waiting.set(line, nearby(hunk, position));
  const everywhere = hunks.flatMap(({ added }) => added);
  const widely = waiting.size * everywhere.length <= MOST_PAIRS;
  const unedited: Matcher = (line, text) => (text === line.text ? inPlace(line, text) : undefined);
  const keyedAround: Matcher = (line, text) => readByKey(line, text) && readAround(line, text);

  // The surest matches go first. A line is looked for under the same heading, in its own place, or anywhere.
  const matchers: readonly (readonly [Matcher, 'heading' | 'place' | 'anywhere'])[] = [
    [unedited, 'heading'],
    [readRelaid, 'heading'],
    [keyed, 'heading'],
    [readRelaid, 'place'],
    [unedited, 'anywhere'],
    [readRelaid, 'anywhere'],
    [keyed, 'place'],
    [readReflowed, 'place'],
    [keyedAround, 'anywhere'],
    [readAround, 'place'],
    [readByKey, 'heading'],
    [inPlace, 'place'],
    [readByKey, 'place'],
  ];
  for (const [match, where] of matchers) {
    for (const [origin, added] of waiting) {
      for (const line of where !== 'place' && widely ? [...added, ...everywhere] : added) {
        if (line.pairing || (where === 'heading' && origin.heading !== line.heading)) continue;
        const found = match(origin, line.text);
        if (!found) continue;
        line.pairing = { ...found, origin };
        waiting.delete(origin);
        break;
      }
    }
  }
  return waiting;
}

function droppedTags(origin: BaseLine, added: readonly EditedLine[]): Dropped[] {
  const plainTextOf = ({ pairing, text }: EditedLine): string =>
    pairing?.parts.filter((part) => typeof part === 'string').join('\0') ?? text;
  return valuesOf(origin).flatMap((segment) => {
    const baked = added.find((line) => findWord(plainTextOf(line), segment.text) >= 0);
    const line = baked ?? added.find(({ pairing, text }) => !pairing && text.trim());
    if (!line || segment.repeated) return [];
    return { segment, line: line.number, baked: baked !== undefined };
  });
}

export function align(output: readonly Line[], editedText: string, spaceSeparates: boolean): Alignment {
  const [lines, texts] = [[...output], linesOf(editedText)];
  const inPlace: Matcher = (line, text) => readInPlace(line, text, spaceSeparates);
  const keyed: Matcher = (line, text) => (hasKey(line) ? inPlace(line, text) : undefined);
  joinReflowed(lines, texts, keyed);
  const { base, edited, hunks } = compareLines(lines, texts);
  const dropped = [...pairLines(hunks, inPlace, keyed)].flatMap(([origin, added]) => droppedTags(origin, added));
  return { base, edited, hunks, dropped };
}
