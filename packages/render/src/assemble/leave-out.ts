// Takes the entries out of a finished output for which `optional` found no value.
import {
  failure,
  layoutOf,
  leaveOut,
  leavesOfEntry,
  partitionPoint,
  success,
  without,
  type Entry,
  type Flaw,
  type Layout,
  type LayoutKind,
  type Result,
  type Span,
} from '@overmodel/text';
import { formatOf, FORMATS } from '../formats/table';
import type { DraftSegment } from '../outline/segment';

/** A piece of a segment's text. That of the template's own text keeps its place there. */
function pieceOf(segment: DraftSegment, start: number, end: number): DraftSegment {
  const { text, from, to, value } = segment;
  const origin = !value && text.length === to - from ? { from: from + start, to: from + end } : {};
  return { ...segment, ...origin, text: text.slice(start, end) };
}

function withoutSpans(segments: readonly DraftSegment[], spans: readonly Span[]): DraftSegment[] {
  const kept: DraftSegment[] = [];
  let [offset, next] = [0, 0];
  for (const segment of segments) {
    const end = offset + segment.text.length;
    let done = offset;
    for (let span; (span = spans[next]) && span.start < end; next++) {
      if (span.start > done) kept.push(pieceOf(segment, done - offset, span.start - offset));
      done = Math.max(done, span.end);
      if (span.end > end) break;
    }
    if (done === offset) kept.push(segment);
    else if (done < end) kept.push(pieceOf(segment, done - offset, end - offset));
    offset = end;
  }
  return kept;
}

/** A value's own line breaks end no line of the template. Digits take its place, so that it goes or stays as a whole. */
function textToLayOut({ text, value, escaped }: DraftSegment, kind: LayoutKind): string {
  const mayHoldEntries = !escaped && kind !== 'text' && kind !== 'code';
  return value && !mayHoldEntries && text.includes('\n') ? '1'.repeat(text.length) : text;
}

const moved = ({ start, end }: Span, by: number): Span => ({ start: start + by, end: end + by });

/** The lines of a YAML block whose key names a file, as in a ConfigMap, with how that file is read. */
function fileIn(text: string, { key, value }: Entry): (Span & { readonly kind: LayoutKind }) | undefined {
  const kind = text[value.start] === '|' ? FORMATS[formatOf(key, '')].layout : undefined;
  const pastLineOf = (offset: number): number => text.indexOf('\n', offset) + 1 || text.length;
  return kind && { kind, start: pastLineOf(value.start), end: pastLineOf(value.end) };
}

/** A file inside YAML loses entries, with their commas. If it cannot be read, or nothing would be left, it loses lines. */
function spansToCut(layout: Layout, places: readonly Span[]): Span[] {
  const leaves = layout.kind === 'yaml' ? layout.documents.flatMap(leavesOfEntry) : [];
  const outside = new Set(places);
  const placesBefore = (offset: number): number => partitionPoint(places, ({ start }) => start < offset);
  const inFiles = leaves.flatMap((leaf) => {
    const file = fileIn(layout.text, leaf);
    const inside = file ? places.slice(placesBefore(file.start), placesBefore(file.end)) : [];
    if (!file || !inside.length) return [];
    const inner = layoutOf(file.kind, layout.text.slice(file.start, file.end), false);
    if (!inner.ok) return [];
    const spans = spansToCut(
      inner.value,
      inside.map((place) => moved(place, -file.start)),
    );
    if (!without(inner.value.text, spans).trim()) return [];
    for (const place of inside) outside.delete(place);
    return spans.map((span) => moved(span, file.start));
  });
  return [...inFiles, ...leaveOut(layout, [...outside])].sort((a, b) => a.start - b.start);
}

/** A flaw has an offset of the output as it was given. Some lines of a file, which need not parse, are taken as text. */
export function withoutLeftOut(
  segments: readonly DraftSegment[],
  kind: LayoutKind,
  mayBePiece: boolean,
): Result<DraftSegment[], Flaw> {
  const places: Span[] = [];
  let text = '';
  for (const segment of segments) {
    if (segment.isLeftOut) places.push({ start: text.length, end: text.length + segment.text.length });
    text += textToLayOut(segment, kind);
  }
  const layout = layoutOf(kind, text, false);
  if (!layout.ok) return mayBePiece ? withoutLeftOut(segments, 'text', false) : layout;
  const kept = withoutSpans(segments, spansToCut(layout.value, places));
  const hasAliases = kind === 'yaml' && /[\s[,]\*[\w-]/.test(text);
  if (hasAliases && !layoutOf(kind, kept.map((segment) => segment.text).join('')).ok)
    return failure({
      offset: places[0]?.start ?? 0,
      cause: 'an entry that is left out has an anchor that an alias needs',
    });
  return success(kept);
}
