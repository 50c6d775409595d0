// Takes the entries out of a finished output for which `optional` found no value.
import {
  failure,
  layoutOf,
  leaveOut,
  success,
  type Flaw,
  type LayoutKind,
  type Result,
  type Span,
} from '@overmodel/text';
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
    text += segment.text;
  }
  const layout = layoutOf(kind, text, false);
  if (!layout.ok) return mayBePiece ? withoutLeftOut(segments, 'text', false) : layout;
  const kept = withoutSpans(segments, leaveOut(layout.value, places));
  const hasAliases = kind === 'yaml' && /[\s[,]\*[\w-]/.test(text);
  if (hasAliases && !layoutOf(kind, kept.map((segment) => segment.text).join('')).ok)
    return failure({
      offset: places[0]?.start ?? 0,
      cause: 'an entry that is left out has an anchor that an alias needs',
    });
  return success(kept);
}
