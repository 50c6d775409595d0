import { offsetsOf } from '@overmodel/text';

// A pass over SQL text, which notes what encloses each value.

/** One thing around a value, such as a string or a comment. */
export interface Enclosure {
  /** The value as it has to be written there. With none around it, a value is code. */
  readonly spell?: (text: string) => string;
  readonly doubts?: readonly Doubt[];
  /** PostgreSQL's `$$…$$`, with its own text on both sides of the value. */
  readonly dollars?: { readonly delimiter: string; readonly before: string; readonly after: string };
  readonly kind?: 'plain-string' | 'after-minus' | 'row';
}

/** A place whose meaning is not followed. */
export interface Doubt {
  readonly matters: (text: string) => boolean;
  /** It completes "it stands". */
  readonly where: string;
  /** Where no format is named, its notice is `unknown-reader`. */
  readonly isOfReader?: boolean;
}

/** Innermost first. */
export type Place = readonly Enclosure[];

/** What the statements so far have set. A mode is `undefined` once it may be either. */
export interface Session {
  readonly isMySql: boolean;
  /** The whole file. */
  readonly script: string;
  /** A backslash in a plain string starts an escape. */
  backslashes: boolean | undefined;
  /** MySQL takes double quotes for those of a name. */
  ansiQuotes: boolean | undefined;
  nestsComments: boolean;
}

export interface Statement {
  readonly start: number;
  /** Its first and its latest code, without comments, and with `'` for each string. */
  head: string;
  lead: string;
  /** A quote that one of its strings has opened, and that the next may go on with. */
  openQuote?: string;
}

export interface Reader {
  readonly text: string;
  readonly mark: string;
  readonly session: Session;
  /** How many strings lie around this text. Only at the top does the client read it. */
  readonly depth: number;
  /** One for each mark so far. */
  readonly places: Place[];
  /** The places of a text inside this one, such as the body of a function. */
  placesIn(code: string): Place[];
  at: number;
  statement: Statement;
  /** What MySQL's `DELIMITER` has set. */
  delimiter: string;
  /** Inside one of MySQL's comments whose text is run. */
  isConditional: boolean;
}

const HEAD = 100;
const LEAD = 300;

export const doubt = (matters: RegExp, where: string): Doubt => ({ matters: (text) => matters.test(text), where });

export const ofReader = (own: Doubt): Place => [{ doubts: [{ ...own, isOfReader: true }] }];

/** Goes on to `end`, with one place for each mark on the way. */
export function passTo(reader: Reader, end: number, placeAt: (offset: number) => Place): void {
  const { text, mark, at, places } = reader;
  for (const offset of offsetsOf(text.slice(at, end), mark)) places.push(placeAt(at + offset));
  reader.at = Math.min(end, text.length);
}

export function addCode({ statement }: Reader, code: string): void {
  const own = code.replace(/\s+/g, ' ');
  if (statement.head.length < HEAD) statement.head = (statement.head + own).trimStart().slice(0, HEAD);
  if (own !== ' ' || !statement.lead.endsWith(' ')) statement.lead = (statement.lead + own).slice(-LEAD);
}

/** What a sticky pattern finds where the reader is. */
export function lookAt({ text, at }: Reader, pattern: RegExp): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

export function endOfLine({ text, at }: Reader): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}
