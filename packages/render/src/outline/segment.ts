import type { Source, Span } from '@overmodel/text';
import type { Data } from '../values/value';

/** A run of output, and the span of a template, `from` to `to`, that made it. */
interface Origin {
  readonly source: Source;
  readonly from: number;
  readonly to: number;
  /** Made in a loop or a partial, where one span of a template can be written many times. */
  readonly repeated: boolean;
  /** The value written here; none for the template's own text. */
  readonly value: Data | undefined;
}

/** A span of the finished output, with where it came from. */
export interface Segment extends Origin, Span {
  readonly text: string;
  readonly secret: boolean;
}

/** A segment before the output is joined. */
export interface DraftSegment extends Origin {
  /** For a value that needs escaping, empty until its format has spelled it. */
  text: string;
  /** Whether the format has to spell the value. */
  readonly escaped: boolean;
  /** It only stands in for a value that `optional` did not find. */
  readonly isLeftOut?: boolean;
  /** Its offset in the outline. */
  at: number;
}

/** Text that is put in at one offset of a segment's template, and that no value made. */
export function insertedAt({ source, repeated, at }: DraftSegment, offset: number, text: string): DraftSegment {
  return { source, from: offset, to: offset, repeated, text, value: undefined, escaped: false, at };
}

/** The place of one value. A format sets `text` to its spelling. */
export interface Slot extends DraftSegment {
  /** Where one format lies inside another, the inner one leaves here what the outer one has to spell. */
  value: Data;
}
