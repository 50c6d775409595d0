import type { Span } from './place';

/** New text for a span. */
export interface Splice extends Span {
  readonly text: string;
}

export const insertAt = (offset: number, text: string): Splice => ({ start: offset, end: offset, text });

/** `text` with the splices made, in whatever order they come. `offset` is where it starts in what their spans are of. */
export function spliced(text: string, splices: readonly Splice[], offset = 0): string {
  let result = '';
  let done = 0;
  for (const splice of splices.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(done, splice.start - offset) + splice.text;
    done = Math.max(done, splice.end - offset);
  }
  return result + text.slice(done);
}

export const without = (text: string, spans: readonly Span[]): string =>
  spliced(
    text,
    spans.map(({ start, end }) => ({ start, end, text: '' })),
  );

/** As `spliced`, for new text with LF line ends, which become those of the file. */
export function withSplices(text: string, splices: readonly Splice[]): string {
  const lineEnd = lineEndIn(text);
  return spliced(
    text,
    splices.map((splice) => ({ ...splice, text: splice.text.replace(/\r?\n/g, lineEnd) })),
  );
}

/** The first line end of a text, or LF if it has none. */
export const lineEndIn = (text: string): string => /\r?\n/.exec(text)?.[0] ?? '\n';
