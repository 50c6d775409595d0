import { lineStartsOf, type Span } from '@overmodel/text';

/** A span of a file, with the text that its offsets count in. */
export interface Spot extends Span {
  /** Absolute. */
  readonly path: string;
  readonly text: string;
}

/** Without its indentation and its end. */
export function spanOfLine(text: string, line = 1, starts = lineStartsOf({ file: '', text })): Span {
  const start = starts[Math.max(line, 1) - 1] ?? text.length;
  const own = text.slice(start, starts[Math.max(line, 1)]);
  const end = start + own.trimEnd().length;
  return { start: end - own.trim().length, end };
}
