import type { Result } from '@overmodel/text';
import type { Format } from '../../outline/outline';

/** Where a value stands inside a string literal. */
export interface Surroundings {
  /** What opened the literal, with the groups of its `open` pattern. */
  readonly opening: RegExpExecArray;
  /** The literal's own text, as far as it is near. In `after`, another value reads as `UNKNOWN_NEXT`. */
  readonly before: string;
  readonly after: string;
  /** All that lies between its delimiters, and what closed it. */
  body(): string;
  readonly closing: string;
}

/** One kind of string literal. */
export interface Literal {
  readonly open: RegExp;
  /** The source of a pattern for what ends it. */
  close(opening: RegExpExecArray): string;
  /** The source of a pattern for what is passed over inside it, such as an escaped quote. */
  readonly skip?: string;
  /** What starts code inside it. That code ends at the bracket that matches the last character of this. */
  readonly interpolation?: string;
  /** A line break that no backslash escapes is an error. */
  readonly oneLine?: boolean;
  /**
   * The value as it has to be written: itself, wherever the reader takes it so. A failure says why nothing can be
   * written, and no result at all says that the literal's meaning is not known here.
   */
  spell(text: string, surroundings: Surroundings): Result<string, string> | undefined;
}

/** All that the scanner needs to know of a programming language. */
export interface Language extends Pick<Format, 'needsLineFeed' | 'foldsLineEnds'> {
  readonly label: string;
  readonly extensions: RegExp;
  /** Comments, and anything else in which a quote opens nothing. */
  readonly comments: RegExp;
  readonly comment?: string;
  /** What the start of the file is, if it is not code. */
  readonly prelude?: RegExp;
  /** Code after which the scanner cannot be sure of the rest of the line. */
  readonly doubtful?: RegExp;
  /** The first that opens at a place counts. */
  readonly literals: readonly Literal[];
  /** A text in the usual escapes of the language. */
  escapedForms(text: string): readonly string[];
}

/** Stands for a value that follows, which may start with anything. */
export const UNKNOWN_NEXT = '\ufffc';

export const BACKSLASH_PAIR = '\\\\(?:\\r\\n|[^])';

const NAMED_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\0': '\\x00' };

/** Puts a backslash before each match, and spells line breaks and NUL by name. */
export function backslashed(text: string, special: RegExp): string {
  return text.replace(special, (c) => NAMED_ESCAPES[c] ?? `\\${c}`);
}
