import { between, findWord } from '@overmodel/core';
import { firstWord } from '@overmodel/text';
import { valuesOf, type Line, type LineSegment, type ValueSegment } from './lines';

/** A value that reads differently in the edited file. */
export interface ValueEdit {
  readonly segment: ValueSegment;
  /** As it stands in the file, escapes and all. None if it cannot be told apart from the text around it. */
  readonly text: string | undefined;
}

/** An edited line, as text with the segments of its values in between. */
export interface LineMatch {
  readonly parts: readonly (string | LineSegment)[];
  readonly edits: readonly ValueEdit[];
}

/** The literal text before each value, and last the text after them all. */
function literalsOf({ segments }: Line): string[] {
  return between(segments, ({ value }) => value);
}

/** Each value of a line, with the literal text on either side of it. */
function valuesInPlace(line: Line): { readonly lead: string; readonly segment: ValueSegment; readonly next: string }[] {
  const literals = literalsOf(line);
  return valuesOf(line).map((segment, index) => ({
    lead: literals[index] ?? '',
    segment,
    next: literals[index + 1] ?? '',
  }));
}

export const hasKey = (line: Line): boolean => literalsOf(line).some(firstWord);

/** What may follow a value without being part of it: a comment, a comma or, where spaces separate arguments, another one. */
function additionAfter(isQuoted: boolean, spaceSeparates: boolean): RegExp {
  if (isQuoted) return /^["']/;
  return spaceSeparates ? /^(?:[,;]\s*$|[,;]?\s)/ : /^(?:[,;]\s*$|,?\s+(?:#|\/\/))/;
}

/** The text in a value's place, as that value with what was put around it. Nothing if the value itself was edited. */
function aroundValue(
  text: string,
  lead: string,
  segment: ValueSegment,
  spaceSeparates: boolean,
): LineMatch['parts'] | undefined {
  if (text === segment.text) return [segment, ''];
  const isQuoted = /["']$/.test(lead);
  const quote = text.charAt(0);
  if (!isQuoted && /["']/.test(quote) && text === quote + segment.text + quote) return [quote, segment, quote];
  if (!segment.text || !text.startsWith(segment.text)) return undefined;
  const added = text.slice(segment.text.length);
  return additionAfter(isQuoted, spaceSeparates).test(added) ? [segment, added] : undefined;
}

/** The line's own text is all still there, so whatever differs stands in the place of a value. */
export function readInPlace(line: Line, edited: string, spaceSeparates: boolean): LineMatch | undefined {
  const values = valuesInPlace(line);
  const first = values[0]?.lead ?? line.text;
  const last = values.at(-1)?.next ?? line.text;
  if (!edited.startsWith(first) || !edited.endsWith(last)) return undefined;
  const parts: (string | LineSegment)[] = [first];
  const edits: ValueEdit[] = [];
  let at = first.length;
  for (const [index, { lead, segment, next }] of values.entries()) {
    const beforeNext = edited.startsWith(segment.text + next, at) ? at + segment.text.length : edited.indexOf(next, at);
    const end = index === values.length - 1 ? edited.length - last.length : beforeNext;
    if (end < at) return undefined;
    const text = edited.slice(at, end);
    const kept = aroundValue(text, lead, segment, spaceSeparates);
    if (!kept) edits.push({ segment, text });
    parts.push(...(kept ?? [segment, '']), next);
    at = end + next.length;
  }
  return { parts, edits };
}

export const squeezed = (text: string): string => text.replace(/\s+/g, '');

/** How much of the white space that starts `rest` is not the value's. What lies inside quotes is all the value's. */
function gapBefore(value: string, lead: string, rest: string): number {
  if (/["']$/.test(lead)) return 0;
  if (!value) return rest.search(/[^ \t]|$/);
  return Math.max(0, rest.search(/\S|$/) - value.search(/\S|$/));
}

/** Only white space outside the values differs. */
export function readRelaid(line: Line, edited: string): LineMatch | undefined {
  const parts: (string | LineSegment)[] = [];
  let at = 0;
  for (const { lead, segment } of valuesInPlace(line)) {
    let start = at;
    for (let solid = squeezed(lead).length; solid && start < edited.length; start++)
      if (/\S/.test(edited.charAt(start))) solid--;
    const found = start + gapBefore(segment.text, lead, edited.slice(start));
    if (squeezed(edited.slice(at, start)) !== squeezed(lead) || !edited.startsWith(segment.text, found))
      return undefined;
    parts.push(edited.slice(at, found), segment);
    at = found + segment.text.length;
  }
  const [tail, rest] = [literalsOf(line).at(-1) ?? '', edited.slice(at)];
  const isSame = squeezed(rest) === squeezed(tail) && (!/^["']/.test(tail) || rest.startsWith(tail.charAt(0)));
  return isSame ? { parts: [...parts, rest], edits: [] } : undefined;
}

/** Every value is still there, in order, and the text around them changed. */
export function readAround(line: Line, edited: string): LineMatch | undefined {
  const parts: (string | LineSegment)[] = [];
  let at = 0;
  for (const { lead: whole, segment } of valuesInPlace(line)) {
    const lead = whole.slice(-12);
    const anchored = edited.indexOf(lead + segment.text, at) + lead.length;
    const followsLead =
      anchored >= at + lead.length && (!segment.text || !lead || findWord(edited, segment.text, anchored) === anchored);
    const found = followsLead ? anchored : findWord(edited, segment.text, at);
    if (found < 0) return undefined;
    parts.push(edited.slice(at, found), segment);
    at = found + segment.text.length;
  }
  return { parts: [...parts, edited.slice(at)], edits: [] };
}

/** The line has the same key, but both its text and a value changed. */
export function readByKey(line: Line, edited: string): LineMatch | undefined {
  const [lead = ''] = literalsOf(line);
  const key = firstWord(lead);
  if (!key || key !== firstWord(edited)) return undefined;
  const values = valuesOf(line);
  const guess = /^["']?\s*[=:>]?\s*["']?([^\s"',;<:=][^\s"',;<]*)/.exec(
    edited.slice(edited.indexOf(key) + key.length),
  )?.[1];
  const text = values.length === 1 && /^\W*$/.test(lead.replace(key, '')) ? guess : undefined;
  const gone = values.filter((segment) => findWord(edited, segment.text) < 0);
  return {
    parts: line.segments.map((segment) => (segment.value ? segment : segment.text)),
    edits: (gone.length ? gone : values).map((segment) => ({ segment, text })),
  };
}

/** Lines were joined or split, and each value still follows its key. */
export function readReflowed(line: Line, edited: string): LineMatch | undefined {
  const parts: (string | LineSegment)[] = [];
  let at = 0;
  for (const { lead, segment } of valuesInPlace(line)) {
    const key = /([\w.-]*\w)\W*$/.exec(lead.slice(-200))?.[1] ?? '';
    const keyAt = key ? findWord(edited, key, at) : at;
    if (keyAt < 0) return undefined;
    const found = findWord(edited, segment.text, keyAt + key.length);
    if (found < 0 || /\w/.test(edited.slice(keyAt + key.length, found))) return undefined;
    parts.push(edited.slice(at, found), segment);
    at = found + segment.text.length;
  }
  return { parts: [...parts, edited.slice(at)], edits: [] };
}
