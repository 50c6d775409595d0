import type { Splice } from '@overmodel/text';
import { insertedAt, type DraftSegment } from '../outline/segment';

/** The part of a segment between two offsets of the outline, with `text` in its place. */
function cut(segment: DraftSegment, start: number, end: number, text: string): DraftSegment[] {
  const { from, to, at, value } = segment;
  const exact = segment.text.length === to - from && !value;
  const origin = exact ? { from: from + start - at, to: from + end - at } : {};
  return text || end > start ? [{ ...segment, ...origin, text }] : [];
}

/** Rewrites come in order, and never cover a slot. */
export function applyRewrites(segments: readonly DraftSegment[], rewrites: readonly Splice[]): DraftSegment[] {
  const result: DraftSegment[] = [];
  let next = 0;
  let done = 0;
  for (const segment of segments) {
    const { at, text, value, escaped } = segment;
    const end = at + (escaped ? 1 : text.length);
    // A raw secret that a rewrite swallowed makes that rewrite secret.
    const swallowing = done > at && value?.secret ? result.pop() : undefined;
    if (swallowing) result.push({ ...swallowing, value });
    for (let rewrite; (rewrite = rewrites[next]) && rewrite.start < end; next++) {
      if (escaped) {
        result.push(insertedAt(segment, segment.from, rewrite.text));
        continue;
      }
      result.push(
        ...cut(segment, done, rewrite.start, text.slice(done - at, rewrite.start - at)),
        ...cut(segment, rewrite.start, Math.min(rewrite.end, end), rewrite.text),
      );
      done = rewrite.end;
    }
    if (escaped) result.push(segment);
    else if (done < end) result.push(...cut(segment, done, end, text.slice(done - at)));
    done = Math.max(done, end);
  }
  const last = segments.at(-1);
  if (last) for (const { text } of rewrites.slice(next)) result.push(insertedAt(last, last.to, text));
  return result;
}
