// Statements that change how the strings after them are read.
import type { Reader } from './reader';

const SQL_MODE = /(?<![@\w]|global[.\s]+)(?:@@(?:\w+\.)?)?sql_mode\s*:?=\s*(?:(['"])(.*?)\1|(.*))/is;
const CONFORMING = /\bstandard_conforming_strings\b(?:\s*(?:=|to)\s*'?(on|off)\b)?/i;

/** Whether a flag of MySQL's `sql_mode` is on after this assignment. */
function flagAfter(
  { mark, session }: Reader,
  [, , literal, other = '']: RegExpExecArray,
  flag: RegExp,
): boolean | undefined {
  if ((literal ?? other).includes(mark)) return undefined;
  if (literal !== undefined) return flag.test(literal);
  if (/^concat/i.test(other) && flag.test(other)) return true;
  return flag.test(session.script) ? undefined : false;
}

/** Takes note of the statement that ends where the reader is. */
export function followModes(reader: Reader): void {
  const { text, at, statement, session, depth } = reader;
  if (depth || !/^(?:set|reset|select (?:pg_catalog\.)?set_config)\b/i.test(statement.head)) return;
  const found = (session.isMySql ? SQL_MODE : CONFORMING).exec(text.slice(statement.start, at));
  if (!found) return;
  if (!session.isMySql) {
    session.backslashes = found[1] === undefined ? undefined : /off/i.test(found[1]);
    return;
  }
  const isLiteral = flagAfter(reader, found, /NO_BACKSLASH_ESCAPES/i);
  session.backslashes = isLiteral === undefined ? undefined : !isLiteral;
  session.ansiQuotes = flagAfter(reader, found, /\bANSI(?:_QUOTES)?\b/i);
}
