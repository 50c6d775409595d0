// Strings and quoted names, and the code that some of them hold.
import { offsetsOf } from '@overmodel/text';
import {
  addCode,
  type Doubt,
  doubt,
  type Enclosure,
  endOfLine,
  lookAt,
  ofReader,
  passTo,
  type Place,
  type Reader,
} from './reader';

export const doubled = (text: string, quote = "'"): string => text.replaceAll(quote, quote + quote);
export const withBackslashes = (text: string, quote = "'"): string => doubled(text.replaceAll('\\', '\\\\'), quote);

const UNCLEAR = ofReader(doubt(/["'`$\\\r\n]/, 'where it is not clear which quotes are open'));
const AFTER_BACKSLASH = ofReader(doubt(/^/, 'after a backslash, which acts on its first character'));
const IN_UNKNOWN_MODE = doubt(/[\\\r]/, 'where it is not known whether a backslash is an escape');
const BEFORE_CLIENT = doubt(/\r/, "where MySQL's client drops a carriage return, and no escape stands for one");
const IN_FORMAT = doubt(/%/, 'in a format, where % has a meaning');
const IN_OTHER_LANGUAGE = doubt(/["'`$@\\\r\n]/, 'in a function of another language');
const IN_PREPARED = doubt(/[\ud800-\udfff]/, 'in the literal of a PREPARE, where MySQL makes ? of an emoji');
const IN_BYTES = doubt(/\\/, 'in a bytea, which reads a backslash as an escape');
const IN_ARRAY: Place = [{ doubts: [doubt(/["\\{}]/, 'in an array inside a string')] }];
const IN_INNER = 'in a string inside a string';

const RUNS_AS_CODE = /\b(?:execute(?: immediate| format ?\()?|do|language \w+|prepare \S+ from) ?[Ee]?$/i;
const IS_FORMAT = /\b(?:format ?\(|raise(?: \w+)?) ?[Ee]?$/i;
const OTHER_LANGUAGE = /\blanguage\s+(?!'|"?(?:plpg)?sql\b)\S/i;
const MOST_DEPTH = 8;

function holdsCode({ statement: { head, lead }, depth }: Reader, isDollars: boolean): boolean {
  const isBody =
    /\bas ?[Ee]?$/i.test(lead) && (isDollars || /^create (?:or replace )?(?:function|procedure)\b/i.test(head));
  return depth < MOST_DEPTH && (isBody || RUNS_AS_CODE.test(lead));
}

/** Data may be run later, or be JSON or an array. `open` is a quote that is open at its start. */
export function innerPlaces(
  { mark, session }: Reader,
  content: string,
  openAtStart?: string,
): { places: Place[]; open?: string } {
  const isArray = !session.isMySql && /^\{(?![^]*":)[^]*\}$/.test(content);
  const inSingleQuotes = session.isMySql ? /['\\]/ : /'/;
  const places: Place[] = [];
  let open = openAtStart;
  for (const { 0: found, index } of content.matchAll(new RegExp(`["'${mark}]`, 'g'))) {
    const before = content.slice(Math.max(0, index - 2), index);
    if (found === mark && !open) places.push(isArray ? IN_ARRAY : []);
    else if (found === mark)
      places.push([{ doubts: [doubt(open === '"' ? /["\\\0-\x1f]/ : inSingleQuotes, IN_INNER)] }]);
    else if (found === open) open = undefined;
    else if (/(?:^|[^\p{L}\p{N}])[Ee]?$/u.test(before) && !before.endsWith(mark)) open ??= found;
  }
  return { places, open };
}

/** A statement may be put together from several strings. */
function placesInData(reader: Reader, content: string): Place[] {
  const { statement } = reader;
  const goesOn = /\|\| ?[Ee]?$|\bconcat(?:_ws)? ?\(/i.test(statement.lead);
  const { places, open } = innerPlaces(reader, content, goesOn ? statement.openQuote : undefined);
  statement.openQuote = open;
  return places;
}

/** `end` is where the statement goes on after the string. */
function placesInContent(reader: Reader, content: string, end: number, isDollars: boolean): Place[] {
  const { text, statement, mark } = reader;
  const asData = placesInData(reader, content);
  if (!content.includes(mark)) return [];
  const doubts: Doubt[] = IS_FORMAT.test(statement.lead) && !reader.session.isMySql ? [IN_FORMAT] : [];
  if (/^::bytea\b/i.test(text.slice(end, end + 8))) doubts.push(IN_BYTES);
  if (!holdsCode(reader, isDollars)) return asData.map((place) => [...place, { doubts, spell: String }]);
  const rest = text.slice(end, end + 300).replace(/;[^]*/, '');
  if (OTHER_LANGUAGE.test(statement.lead + rest)) doubts.push(IN_OTHER_LANGUAGE);
  if (reader.session.isMySql) doubts.push(IN_PREPARED);
  return reader.placesIn(content).map((place) => [...place, { doubts }]);
}

const DOLLARS = /(?<![\w$\x80-\uffff])\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)?\$/y;

export function readDollars(reader: Reader): boolean {
  const { text, mark, session, places } = reader;
  const delimiter = session.isMySql ? undefined : lookAt(reader, DOLLARS)?.[0];
  if (!delimiter) return false;
  const start = reader.at + delimiter.length;
  const end = text.indexOf(delimiter, start);
  if (end < 0 || delimiter.includes(mark)) return (passTo(reader, text.length, () => UNCLEAR), true);
  const body = text.slice(start, end);
  const inner = placesInContent(reader, body, end + delimiter.length, true);
  for (const [index, at] of offsetsOf(body, mark).entries()) {
    const before = body.slice(Math.max(0, at - delimiter.length), at);
    const after = (body.slice(at + 1, at + delimiter.length) + delimiter).slice(0, delimiter.length - 1);
    places.push([...(inner[index] ?? []), { dollars: { delimiter, before, after } }]);
  }
  reader.at = end + delimiter.length;
  addCode(reader, "'");
  return true;
}

interface Quoting extends Enclosure {
  readonly spell: (text: string) => string;
  /** A backslash keeps the next character from ending it. */
  readonly skips: boolean;
}

function mySqlQuoting({ session: { backslashes, ansiQuotes }, isConditional }: Reader, quote: string): Quoting {
  const [isName, mayBeName] = [quote === '`' || (quote === '"' && ansiQuotes), quote === '"' && ansiQuotes !== false];
  if (isName || backslashes === false)
    return { skips: false, spell: (text) => doubled(text, quote), doubts: [BEFORE_CLIENT] };
  const spell = (text: string): string => withBackslashes(text, quote).replaceAll('\r', '\\r');
  return {
    skips: true,
    // A server that is too old for the comment looks only for the marks of comments.
    spell: isConditional ? (text) => spell(text).replace(/\*(?=\/)|\/(?=\*)/g, '$&\\') : spell,
    doubts: backslashes && !mayBeName ? [] : [IN_UNKNOWN_MODE],
  };
}

function standardQuoting({ text, at, session: { backslashes }, statement }: Reader, quote: string): Quoting {
  const escaped = (own: string): string => withBackslashes(own, quote);
  if (/(?<![\w$])u&$/i.test(statement.lead)) {
    const hasOwnEscape = /\buescape\b/i.test(text.slice(at, at + 2000).replace(/;\s*$[^]*/m, ''));
    return { skips: false, spell: escaped, doubts: hasOwnEscape ? [doubt(/\W/, 'before a UESCAPE')] : [] };
  }
  // A string on the next line is more of the one before it.
  const isEscaped = /(?<![\w$])e(?:' )*$/i.test(statement.lead);
  if (quote === "'" && (isEscaped || backslashes)) return { skips: true, spell: escaped };
  const plain: Quoting = { skips: false, spell: (own) => doubled(own, quote) };
  if (quote !== "'") return plain;
  return { ...plain, kind: 'plain-string', doubts: backslashes === undefined ? [IN_UNKNOWN_MODE] : [] };
}

/** The offset of the closing quote, or -1. */
function closingOf(text: string, start: number, quote: string, skips: boolean): number {
  const next = new RegExp(`${quote}{2}|${skips ? '\\\\[^]|' : ''}${quote}`, 'g');
  next.lastIndex = start;
  for (let found; (found = next.exec(text));) if (found[0] === quote) return found.index;
  return -1;
}

/** To MySQL, this string goes on. */
const MAY_BE_ESCAPED = /'[^'\n]{0,2000}(?<!\\)\\'(?![\s,;)|:]|$)/y;

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

export function readQuoted(reader: Reader): boolean {
  const { text, at, mark, session, places } = reader;
  const quote = text.charAt(at);
  if (!'\'"`'.includes(quote)) return false;
  const quoting = session.isMySql ? mySqlQuoting(reader, quote) : standardQuoting(reader, quote);
  const end = closingOf(text, at + 1, quote, quoting.skips);
  const isDoubtful = !session.isMySql && quoting.kind === 'plain-string' && lookAt(reader, MAY_BE_ESCAPED);
  if (end < 0 || isDoubtful) return (passTo(reader, end < 0 ? text.length : endOfLine(reader), () => UNCLEAR), true);
  const escaped = new Set<number>();
  let marks = 0;
  const pieces = new RegExp(`${quote}{2}|${quoting.skips ? '\\\\[^]|' : ''}${mark}`, 'g');
  const content = text.slice(at + 1, end).replace(pieces, (piece) => {
    const last = piece.slice(-1);
    if (last === mark && piece !== mark) escaped.add(marks);
    if (last === mark) marks++;
    return ESCAPES[last] ?? last;
  });
  const isName = quote === '`' || (quote === '"' && !session.isMySql);
  const inner = isName ? [] : placesInContent(reader, content, end + 1, false);
  for (let index = 0; index < marks; index++)
    places.push(escaped.has(index) ? AFTER_BACKSLASH : [...(inner[index] ?? []), quoting]);
  reader.at = end + 1;
  addCode(reader, isName ? '"' : "'");
  return true;
}
