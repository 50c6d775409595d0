// Offsets in a text, and the protocol's positions.
import { lineStartsOf, partitionPoint, type Span } from '@overmodel/text';
import type { Position, Range } from 'vscode-languageserver';

/** How many of its units a character counts for. */
const WIDTHS = {
  'utf-16': (character: string): number => character.length,
  'utf-8': (character: string): number => Buffer.byteLength(character),
  'utf-32': (): number => 1,
};

export type Encoding = keyof typeof WIDTHS;

/** The first of the client's, which lists them in its order of preference. */
export const agreedEncoding = (offered: readonly string[] = []): Encoding =>
  offered.find((one): one is Encoding => Object.hasOwn(WIDTHS, one)) ?? 'utf-16';

export class Lines {
  private readonly starts: readonly number[];

  /** `lead` stands before the text in the client's copy, as a byte-order mark may. */
  constructor(
    readonly text: string,
    private readonly encoding: Encoding,
    private readonly lead = '',
  ) {
    this.starts = lineStartsOf({ file: '', text });
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.positionOf(start), end: this.positionOf(end) };
  }

  /** A position past the end of its line stands for that end. */
  offsetOf({ line, character }: Position): number {
    const start = this.starts[Math.max(line, 0)];
    if (start === undefined) return this.text.length;
    let [offset, left] = [start, character - this.widthOf(line ? '' : this.lead)];
    for (const one of this.text.slice(start, this.starts[line + 1]).replace(/\r?\n$|\r$/, '')) {
      if ((left -= WIDTHS[this.encoding](one)) < 0) break;
      offset += one.length;
    }
    return offset;
  }

  private positionOf(offset: number): Position {
    const line = Math.max(partitionPoint(this.starts, (start) => start <= offset) - 1, 0);
    return { line, character: this.widthOf((line ? '' : this.lead) + this.text.slice(this.starts[line], offset)) };
  }

  private widthOf(text: string): number {
    if (this.encoding === 'utf-32') return [...text].length;
    return WIDTHS[this.encoding](text);
  }
}
