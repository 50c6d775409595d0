import type { Rendered, Template } from '@overmodel/render';
import { linesOf } from '../../line-diff';
import { type LinePart } from '../../pieces';

/** The part of a span that lies on one line. */
export interface Piece extends LinePart {
  /** Its place in the span's template. Text that was rewritten on its way out has only the whole span's. */
  readonly from: number;
  readonly to: number;
  /** Written once, and just as the template has it. */
  readonly literal: boolean;
  /** The span starts or ends on another line. */
  readonly cut: boolean;
}

export interface Line {
  /** With its line end. */
  readonly text: string;
  readonly pieces: readonly Piece[];
}

/** The lines of an output, each with where its pieces came from. */
export function linesFrom(rendered: Rendered, template: Template): Line[] {
  const lines: Line[] = [];
  let pieces: Piece[] = [];
  function endLine(): void {
    lines.push({ text: pieces.map(({ text }) => text).join(''), pieces });
    pieces = [];
  }
  for (const span of rendered.spans()) {
    const whole = rendered.text.slice(span.start, span.end);
    const exact = !span.value && span.source.text.slice(span.from, span.to) === whole;
    const literal = exact && !span.repeated && span.source === template;
    const parts = whole ? linesOf(whole) : [''];
    let from = span.from;
    for (const text of parts) {
      pieces.push({
        text,
        span,
        literal,
        from: exact ? from : span.from,
        to: exact ? from + text.length : span.to,
        cut: !exact && parts.length > 1,
      });
      from += text.length;
      if (text.endsWith('\n')) endLine();
    }
  }
  if (pieces.some(({ text }) => text)) endLine();
  return lines;
}

export const valuesOf = ({ pieces }: Line): Piece[] => pieces.filter(({ span }) => span.value);

/** The stretch of the template that makes this line and nothing else, if there is one. */
export function stretchOf({ pieces }: Line): { readonly from: number; readonly to: number } | undefined {
  const unbroken = pieces.every(
    ({ span, cut, from }, index) => !span.repeated && !cut && (!index || pieces[index - 1]!.to === from),
  );
  return unbroken ? { from: pieces[0]!.from, to: pieces.at(-1)!.to } : undefined;
}
