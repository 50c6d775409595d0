import type { Event } from 'js-yaml';
import { partitionPoint } from '../../collections/sorted';

/** A line that starts with a closing bracket, unless it is the first of a block scalar, whose indentation it would set. */
const CLOSING_LINE = /^(?=[ \t]*[\]}])(?<![|>][-+\d]{0,2}[ \t]*(?:#.*)?\s*\n)/gm;

const OFFSETS = ['start', 'valueStart', 'valueEnd', 'anchorStart', 'anchorEnd', 'tagStart', 'tagEnd'];

/** A YAML text with some lines indented further than any key, and the way back to its own offsets. */
export class Indenter {
  /** Where each of those lines starts in the source, in rising order. */
  private readonly starts: number[];
  /** The same in the indented text. */
  private shifted: number[] | undefined;
  private readonly padding: string;
  private latest = -1;

  /** The lines with a closing bracket are the usual ones, and are all taken at once. */
  constructor(private readonly source: string) {
    this.starts = Array.from(source.matchAll(CLOSING_LINE), ({ index }) => index);
    const widths = Array.from(source.matchAll(/^[ ?:-]+/gm), ([lead]) => lead.length);
    this.padding = ' '.repeat(Math.min(200, widths.reduce((most, width) => Math.max(most, width), 0) + 2));
  }

  text(): string {
    const cuts = [0, ...this.starts];
    return cuts.map((start, index) => this.source.slice(start, cuts[index + 1])).join(this.padding);
  }

  /** Takes the line at an offset of the source too. False if it has it already, or if there is none. */
  indent(offset: number): boolean {
    const start = this.lineStart(offset);
    if (offset >= this.source.length || this.starts.includes(start)) return false;
    this.starts.splice(
      partitionPoint(this.starts, (one) => one < start),
      0,
      start,
    );
    [this.latest, this.shifted] = [start, undefined];
    return true;
  }

  /** Whether nothing has closed a bracket or a quote between the line that was taken last and that of this offset. */
  followsLatest(offset: number): boolean {
    return !/[\]}"'][ \t]*(?:#.*)?$/m.test(this.source.slice(this.latest, this.lineStart(offset)));
  }

  original(offset: number): number {
    const { length } = this.padding;
    this.shifted ??= this.starts.map((start, earlier) => start + earlier * length);
    const before = partitionPoint(this.shifted, (start) => start < offset);
    return Math.max(this.starts[before - 1] ?? -1, offset - before * length);
  }

  restored(event: Event): Event {
    const moved = Object.entries(event).map(([key, value]) => [
      key,
      OFFSETS.includes(key) ? this.original(value) : value,
    ]);
    return Object.fromEntries(moved) as Event;
  }

  private lineStart(offset: number): number {
    return this.source.lastIndexOf('\n', offset - 1) + 1;
  }
}
