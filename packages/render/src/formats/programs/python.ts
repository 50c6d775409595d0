import { failure, success, type Result } from '@overmodel/text';
import { followsBackslash } from '../../outline/outline';
import { BACKSLASH_PAIR, backslashed, UNKNOWN_NEXT, type Surroundings } from './language';
import { programFormat } from './program';

/** Python keeps a backslash before anything else, so `\d` needs no escape. */
const ESCAPE = /\\(?:[\r\n\\'"abfnrtv0-7xNuU{}]|$)/;

function endsLiteral(text: string, delimiter: string, { before, after }: Surroundings): boolean {
  const quote = delimiter.charAt(0);
  if (delimiter.length === 1) return text.includes(quote) || text.includes('\n');
  const next = after === '' ? quote : after.slice(0, 2).replace(UNKNOWN_NEXT, quote + quote);
  return (
    text.includes(quote) &&
    ((before.slice(-2) + text + next).includes(delimiter) || (after === '' && text.endsWith(quote)))
  );
}

const escape = (text: string, delimiter: string): string =>
  backslashed(text, new RegExp(`[\\\\${delimiter.charAt(0)}\\r\\0${delimiter.length === 1 ? '\\n' : ''}]`, 'g'));
const asBytes = (text: string): string =>
  text.replace(/[^\0-\x7f]+/g, (wide) => Buffer.from(wide).toString('hex').replace(/../g, '\\x$&'));

function spell(value: string, surroundings: Surroundings): Result<string, string> | undefined {
  const { opening, before } = surroundings;
  const [, letters = '', delimiter = ''] = opening;
  const prefix = letters.toLowerCase();
  const formatted = /[ft]/.test(prefix);
  if (formatted && /\{[^}]*$/.test(before.replaceAll('{{', ''))) return undefined;
  const text = formatted ? value.replace(/[{}]/g, '$&$&') : value;
  const tooWide = prefix.includes('b') && /[^\0-\x7f]/.test(text);
  if (prefix.includes('r')) {
    const ends =
      endsLiteral(text.replace(/\\[^]/g, '__'), delimiter, surroundings) || followsBackslash(text, text.length);
    if (ends || tooWide || /[\r\0]/.test(text)) return failure('a raw string cannot hold it');
    return success(text);
  }
  if (tooWide) return success(asBytes(escape(text, delimiter)));
  const isSafe = !ESCAPE.test(text) && !/[\r\0]/.test(text) && !endsLiteral(text, delimiter, surroundings);
  return success(isSafe ? text : escape(text, delimiter));
}

const PREFIX = '((?:\\b(?:[rR][bBfFtT]?|[bBfFtT][rR]?|[uU]))?)';
const STRING = { close: (opening: RegExpExecArray) => opening[2] ?? '', skip: BACKSLASH_PAIR, spell };

export const pythonFormat = programFormat({
  label: 'Python',
  foldsLineEnds: true,
  extensions: /\.py$/i,
  comments: /#.*/,
  literals: [
    { ...STRING, open: new RegExp(`${PREFIX}("""|''')`) },
    { ...STRING, open: new RegExp(`${PREFIX}(["'])`), oneLine: true },
  ],
  escapedForms: (text) => [escape(text, '"'), escape(text, "'")],
});
