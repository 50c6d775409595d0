// What psql reads by its own rules: its backslash commands, and the rows of a COPY.
import { followsBackslash } from '../../outline/outline';
import { doubt, endOfLine, lookAt, passTo, type Enclosure, type Place, type Reader } from './reader';
import { doubled, innerPlaces, withBackslashes } from './strings';

const ROW_ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Such a value may be meant as NULL, or as whole rows. */
const AS_ROWS = doubt(/[\\\t\r\n]/, 'among the rows of a COPY');
const FIELD: Place = [
  {
    kind: 'row',
    spell: (text) => (text === '\\N' ? text : text.replace(/[\\\t\r\n]/g, (c) => ROW_ESCAPES[c] ?? c)),
    doubts: [doubt(/^\\N$/, 'in a row of a COPY, where it means NULL')],
  },
];
const WITH_OPTIONS: Place = [{ doubts: [doubt(/^$|[^\p{L}\p{N}_.@+-]/u, 'in a row of a COPY with options')] }];

const NEAR = 20_000;

/** A field that starts with a bracket is JSON or an array. */
function placeInField(reader: Reader, at: number): Place {
  const { text, mark } = reader;
  let start = at;
  while (start > 0 && at - start < NEAR && !'\t\n'.includes(text.charAt(start - 1))) start--;
  if (!'{[("'.includes(text.charAt(start))) return FIELD;
  const [before, after] = [text.slice(start, at), /^[^\t\r\n]*/.exec(text.slice(at, at + NEAR))?.[0] ?? ''];
  const { places } = innerPlaces(reader, (before + after).replaceAll('\\\\"', ''));
  return [...(places[before.split(mark).length - 1] ?? []), ...FIELD];
}

/** Reads the rows, if this statement or `\copy` has some. The reader stands at its end. */
export function readRows(reader: Reader, statement: string): void {
  const { text } = reader;
  const options = /^\\?copy\b.*\bfrom stdin\b(.*)/is.exec(statement)?.[1];
  if (options === undefined) return;
  const ending = /^\\\.[ \t\r]*$/gm;
  ending.lastIndex = reader.at;
  const found = ending.exec(text);
  passTo(reader, found ? ending.lastIndex : text.length, (at) => {
    if (/[^\s;]/.test(options)) return WITH_OPTIONS;
    const isAlone = text[at - 1] === '\n' && /^(?:\r?\n|$)/.test(text.slice(at + 1, at + 3));
    if (followsBackslash(text, at)) return [{ doubts: [{ ...AS_ROWS, matters: () => true }] }];
    return isAlone ? [{ doubts: [AS_ROWS] }] : placeInField(reader, at);
  });
}

const COMMAND = /\\([^\s\\]*)/y;
const ARGUMENT = /'(?:[^'\\\n]|\\.|'')*'|"[^"\n]*"|`[^`\n]*`|['"`].*|[^'"`\\\n]+/y;
const WHERE = 'in a command of psql';

const QUOTED: Enclosure = {
  spell: (text) => withBackslashes(text).replaceAll('\n', '\\n').replaceAll('\r', '\\r'),
};
const IN_NAME: Place = [{ spell: (text) => doubled(text, '"'), doubts: [doubt(/["\r\n]/, WHERE)] }];
const IN_COPY: Place = [{ spell: doubled, doubts: [doubt(/[\r\n]/, WHERE)] }];
const IN_MESSAGE: Place = [{ doubts: [doubt(/^:|\s:|["'`\\\r\n]/, WHERE)] }];
const IN_WORD: Place = [{ doubts: [doubt(/^$|^:|[^\p{L}\p{N}_@%+=:,./-]/u, WHERE)] }];

function readArgument(reader: Reader, command: string, argument: string): void {
  const end = reader.at + argument.length;
  const isClosed = /^(['"])[^]*\1$/.test(argument);
  if (command === '!' || !isClosed)
    return passTo(reader, end, () => (/^q?echo|warn/.test(command) ? IN_MESSAGE : IN_WORD));
  if (argument.startsWith('"')) return passTo(reader, end, () => IN_NAME);
  if (command === 'copy') return passTo(reader, end, () => IN_COPY);
  const inner = innerPlaces(reader, argument.slice(1, -1).replace(/[\\']'/g, "'")).places.reverse();
  passTo(reader, end, () => [...(inner.pop() ?? []), QUOTED]);
}

/** Gives the name of the command that stands here. It ends with its line, or at the next backslash. */
export function readCommand(reader: Reader): string {
  const { text, at } = reader;
  if (/[\\;:]/.test(text.charAt(at + 1))) return ((reader.at += 2), '');
  const [whole = '', command = ''] = lookAt(reader, COMMAND) ?? [];
  passTo(reader, at + whole.length, () => IN_WORD);
  for (let found; (found = lookAt(reader, ARGUMENT));) readArgument(reader, command, found[0]);
  if (command === '!' || command === 'copy') passTo(reader, endOfLine(reader), () => IN_WORD);
  readRows(reader, text.slice(at, reader.at).replace(/\s+/g, ' '));
  return command;
}
