import type { Data, Rendered, Segment, Template } from '@overmodel/render';
import { isNonEmpty, lastOf, linesOf, type Span } from '@overmodel/text';

/** The part of a segment that lies on one line. Text that was rewritten on its way out keeps the whole segment's `from` and `to`. */
export interface LineSegment extends Segment {
  /** Written once, and just as the template has it. */
  readonly literal: boolean;
  /** The segment starts or ends on another line. */
  readonly cut: boolean;
}

export interface ValueSegment extends LineSegment {
  readonly value: Data;
}

export interface Line {
  /** With its line end. */
  readonly text: string;
  readonly segments: readonly LineSegment[];
}

/** The lines of an output, each with where its segments came from. */
export function linesFrom(rendered: Rendered, template: Template): Line[] {
  const lines: Line[] = [];
  let segments: LineSegment[] = [];
  function endLine(): void {
    lines.push({ text: segments.map(({ text }) => text).join(''), segments });
    segments = [];
  }
  for (const whole of rendered.segments()) {
    const exact = !whole.value && whole.source.text.slice(whole.from, whole.to) === whole.text;
    const literal = exact && !whole.repeated && whole.source === template;
    const texts = whole.text ? linesOf(whole.text) : [''];
    let done = 0;
    for (const text of texts) {
      const origin = exact && { from: whole.from + done, to: whole.from + done + text.length };
      const start = whole.start + done;
      const cut = !exact && texts.length > 1;
      segments.push({ ...whole, ...origin, start, end: start + text.length, text, literal, cut });
      done += text.length;
      if (text.endsWith('\n')) endLine();
    }
  }
  if (segments.some(({ text }) => text)) endLine();
  return lines;
}

export const valuesOf = ({ segments }: Line): ValueSegment[] =>
  segments.filter((segment): segment is ValueSegment => segment.value !== undefined);

/** The span of the template that makes this line and nothing else, if there is one. */
export function templateSpanOf({ segments }: Line): Span | undefined {
  const unbroken = segments.every(
    ({ repeated, cut, from }, index) => !repeated && !cut && (segments[index - 1]?.to ?? from) === from,
  );
  if (!unbroken || !isNonEmpty(segments)) return undefined;
  return { start: segments[0].from, end: lastOf(segments).to };
}
