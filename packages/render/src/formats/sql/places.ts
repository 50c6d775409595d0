// Reads a script as psql and PostgreSQL do, or as MySQL and its client do.
import { literally } from '@overmodel/text';
import { followModes } from './modes';
import { readCommand, readRows } from './psql';
import { addCode, doubt, endOfLine, lookAt, ofReader, passTo, type Place, type Reader, type Session } from './reader';
import { readDollars, readQuoted } from './strings';

const CODE: Place = [];
const AFTER_MINUS: Place = [{ kind: 'after-minus' }];
const IN_COMMENT = 'in a comment that it could end';
const LINE_COMMENT = ofReader(doubt(/[\r\n]/, IN_COMMENT));
const HASH_COMMENT: Place = [{ doubts: [doubt(/['\r\n]/, 'after a #, which starts a comment only in MySQL')] }];
const IN_DELIMITER: Place = [{ doubts: [doubt(/^/, 'in a DELIMITER')] }];

function passCode(reader: Reader, end: number): void {
  const { text, at, session } = reader;
  addCode(reader, text.slice(at, end));
  passTo(reader, end, (offset) => (text[offset - 1] === '-' && !session.isMySql ? AFTER_MINUS : CODE));
}

function endStatement(reader: Reader): void {
  const { head, lead } = reader.statement;
  followModes(reader);
  if (!reader.depth && !reader.session.isMySql)
    readRows(reader, head.length < lead.length ? `${head.slice(0, 5)} ${lead}` : lead.trim());
  reader.statement = { start: reader.at, head: '', lead: '' };
}

function readEnd(reader: Reader): boolean {
  const end = [reader.delimiter, ';'].find((one) => reader.text.startsWith(one, reader.at));
  if (!end) return false;
  reader.at += end.length;
  endStatement(reader);
  return true;
}

const DELIMITER = /delimiter[ \t]+(\S+).*/iy;

function readDelimiter(reader: Reader): boolean {
  const found = reader.session.isMySql && !reader.depth && !reader.statement.head && lookAt(reader, DELIMITER);
  if (!found) return false;
  const delimiter = found[1]?.replace(/^(["'`])(.+)\1$/, '$2') ?? ';';
  reader.delimiter = delimiter.includes(reader.mark) ? ';' : delimiter;
  passTo(reader, reader.at + found[0].length, () => IN_DELIMITER);
  return true;
}

function readBackslash(reader: Reader): boolean {
  if (reader.text[reader.at] !== '\\' || reader.depth || reader.session.isMySql) return false;
  if (readCommand(reader).startsWith('g')) endStatement(reader);
  return true;
}

/** PostgreSQL has operators such as `#>>`. A line that starts with any other `#` is more likely MySQL's comment. */
const HASH_LINE = /(?<=^[ \t]*)#(?!>|-\s)/my;

function readLineComment(reader: Reader): boolean {
  const { text, at, session, statement } = reader;
  const isDashes = text.startsWith('--', at) && (!session.isMySql || !statement.head || !text.charAt(at + 2).trim());
  const isHash = text[at] === '#' && (session.isMySql || lookAt(reader, HASH_LINE));
  if (!isDashes && !isHash) return false;
  const isSure = isDashes || session.isMySql || !statement.head;
  passTo(reader, endOfLine(reader), () => (isSure ? LINE_COMMENT : HASH_COMMENT));
  return true;
}

const CONDITIONAL = /\/\*M?!\d*/y;

function readConditional(reader: Reader): boolean {
  const found = reader.session.isMySql && lookAt(reader, reader.isConditional ? /\*\//y : CONDITIONAL);
  if (!found) return false;
  reader.isConditional = !reader.isConditional;
  reader.at += found[0].length;
  addCode(reader, ' ');
  return true;
}

/** PostgreSQL's comments nest. Where one would never end so, the file is for another server. */
function endOfComment({ text, at, session }: Reader): number {
  const first = text.indexOf('*/', at + 2);
  const edges = /\/\*|\*\//g;
  edges.lastIndex = at;
  for (let open = 0, found; session.nestsComments && (found = edges.exec(text));)
    if ((open += found[0] === '/*' ? 1 : -1) === 0) return edges.lastIndex;
  session.nestsComments = false;
  return first < 0 ? text.length : first + 2;
}

function readBlockComment(reader: Reader): boolean {
  const { text, mark } = reader;
  if (!text.startsWith('/*', reader.at)) return false;
  passTo(reader, endOfComment(reader), (at) => {
    // Another value beside it may have either character.
    const sides = ['*', '/'].map((c) => [at - 1, at + 1].map((side) => text.charAt(side).replace(mark, c)));
    const matters = (own: string): boolean =>
      sides.some(([before, after]) => /\/\*|\*\//.test(`${before}${own}${after}`));
    return ofReader({ matters, where: IN_COMMENT });
  });
  addCode(reader, ' ');
  return true;
}

const READERS = [
  readEnd,
  readDelimiter,
  readConditional,
  readLineComment,
  readBlockComment,
  readQuoted,
  readDollars,
  readBackslash,
];

function placesIn(text: string, mark: string, session: Session, depth: number): Place[] {
  const reader: Reader = {
    text,
    mark,
    session,
    depth,
    places: [],
    placesIn: (code) => placesIn(code, mark, session, depth + 1),
    at: 0,
    statement: { start: 0, head: '', lead: '' },
    delimiter: ';',
    isConditional: false,
  };
  const last = text.lastIndexOf(mark);
  for (let delimiter, next; reader.at <= last;) {
    if (!next || delimiter !== reader.delimiter)
      next = new RegExp(
        `['"\`;\\\\$#]|--|/\\*|\\*/|\\bdelimiter\\b|${literally((delimiter = reader.delimiter))}`,
        'gi',
      );
    next.lastIndex = reader.at;
    passCode(reader, next.exec(text)?.index ?? text.length);
    if (reader.at <= last && !READERS.some((read) => read(reader))) passCode(reader, reader.at + 1);
  }
  return reader.places;
}

/** The place of each mark in a script, in order. */
export const placesOf = (script: string, mark: string, isMySql: boolean): Place[] =>
  placesIn(script, mark, { isMySql, script, backslashes: isMySql, ansiQuotes: false, nestsComments: !isMySql }, 0);
