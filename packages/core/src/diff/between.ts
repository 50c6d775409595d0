import type { Segment } from '@overmodel/render';

/** The text before, between and after the segments that `separates` picks. */
export function between(segments: readonly Segment[], separates: (segment: Segment) => unknown): string[] {
  const texts = [''];
  for (const segment of segments) {
    if (separates(segment)) texts.push('');
    else texts[texts.length - 1] += segment.text;
  }
  return texts;
}
