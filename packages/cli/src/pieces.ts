import type { Span } from '@overmodel/render';

/** The text that a span puts on one line. */
export interface LinePart {
  readonly text: string;
  readonly span: Span;
}

/** The text between the pieces that `separates` picks. */
export function between(pieces: readonly LinePart[], separates: (span: Span) => unknown): string[] {
  const texts = [''];
  for (const { text, span } of pieces) {
    if (separates(span)) texts.push('');
    else texts[texts.length - 1] += text;
  }
  return texts;
}
