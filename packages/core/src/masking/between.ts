import type { Segment } from '@overmodel/render';

/** As much of a segment as a diff needs. */
export type Piece = Pick<Segment, 'text' | 'secret'> & Partial<Pick<Segment, 'value'>>;

/** The text before, between and after the segments that `separates` picks. */
export function between(segments: readonly Piece[], separates: (segment: Piece) => unknown): string[] {
  const texts = [''];
  for (const segment of segments) {
    if (separates(segment)) texts.push('');
    else texts[texts.length - 1] += segment.text;
  }
  return texts;
}
