import { failure, literally, success, type Result } from '@overmodel/text';
import { slotsIn, type Format, type Outline } from '../../outline/outline';
import { lineBefore, remarkOnReader } from '../../outline/sparing';
import { BACKSLASH_PAIR, type Literal } from './language';
import { programFormat } from './program';

const doubled = (text: string, quote: string): string => text.replaceAll(quote, quote + quote);
const withBackslashes = (text: string, quote = "'"): string => doubled(text.replaceAll('\\', '\\\\'), quote);

function quoted(quote: string, open: RegExp, hasEscapes: boolean): Literal {
  function spell(text: string): Result<string, string> {
    if (text.includes('\0')) return failure('it holds a NUL character');
    if (hasEscapes) return success(withBackslashes(text, quote));
    return success(doubled(text, quote));
  }
  return { open, close: () => quote, skip: hasEscapes ? `${quote}${quote}|${BACKSLASH_PAIR}` : quote + quote, spell };
}

const DOLLARS = '(?<![\\w$])\\$(?:[A-Za-z_]\\w*)?\\$';

/** PostgreSQL's `$$…$$`, which has no escapes. */
const DOLLAR_QUOTED: Literal = {
  open: new RegExp(DOLLARS),
  close: ([delimiter]) => literally(delimiter),
  spell(text, { opening: [delimiter], after }) {
    const endsQuotes = `${text}${after ? '' : '$'}`.includes(delimiter);
    if (endsQuotes) return failure('it would end the dollar quotes');
    return success(text);
  },
};

const COMMON = {
  comment: '--',
  extensions: /\.sql$/i,
  escapedForms: (text: string) => [doubled(text, "'"), withBackslashes(text)],
};
const COMMENTS = '--.*|/\\*[^]*?(?:\\*/|(?![^]))';

const standard = programFormat({
  ...COMMON,
  label: 'SQL',
  comments: new RegExp(`${COMMENTS}|^[ \\t]*#.*`),
  // To MySQL, this quote is escaped.
  doubtful: /'[^'\n]{0,2000}(?<!\\)\\'(?![\s,;)]|$)/,
  literals: [
    quoted("'", /\b[Ee]'/, true),
    quoted("'", /'/, false),
    quoted('"', /"/, false),
    quoted('`', /`/, false),
    DOLLAR_QUOTED,
  ],
});

const BODY = new RegExp(`(?<=\\b(?:do|as|language\\s+\\w+)\\s{0,80})(${DOLLARS})([^]*?)\\1`, 'gi');

/** The body of `DO $$ … $$`, or of a function, is code with string literals of its own. */
function write(outline: Outline): void {
  const bodies = [...outline.text.matchAll(BODY)];
  const blank = (delimiter: string): string => ' '.repeat(delimiter.length);
  standard.write({
    ...outline,
    text: outline.text.replace(
      BODY,
      (_all, delimiter: string, body: string) => blank(delimiter) + body + blank(delimiter),
    ),
  });
  for (const { index, 0: whole, 1: delimiter = '' } of bodies) {
    for (const slot of slotsIn(outline, index, index + whole.length)) {
      if (slot.text.includes(delimiter))
        outline.refuse(slot, 'it would end the dollar quotes around the block', 'Give those a name, as in $body$.');
    }
  }
  for (const slot of outline.slots) {
    const inPlainString = /(?<![Ee])'[^']*$/.test(lineBefore(outline, slot).replace(/'[^']*'/g, ''));
    if (inPlainString && slot.text.includes('\\'))
      remarkOnReader(outline, slot, 'it holds a backslash, which MySQL takes for an escape', '`sql` or `sql-mysql`');
  }
}

export const sqlFormat: Format = { ...standard, write };

export const mySqlFormat = programFormat({
  ...COMMON,
  label: "MySQL's SQL",
  extensions: /(?!)/,
  comments: new RegExp(`${COMMENTS}|#.*`),
  literals: [quoted("'", /'/, true), quoted('"', /"/, true), quoted('`', /`/, false)],
});
