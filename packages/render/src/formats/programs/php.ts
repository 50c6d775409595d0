import { failure, success, type Result } from '@overmodel/text';
import { BACKSLASH_PAIR, backslashed, type Surroundings } from './language';
import { programFormat } from './program';

const inSingleQuotes = (text: string): string => text.replace(/[\\']/g, '\\$&');
const inDoubleQuotes = (text: string): string => text.replace(/[\\"$]/g, '\\$&');

/** PHP keeps a backslash before anything else, and a `$` that no name follows. */
const ACTIVE = /\\(?:[nrtvef\\$0-7{\ufffc]|x[\da-fA-F\ufffc]|u[{\ufffc]|$)|\$[A-Za-z_{\x80-\uffff]|\{[$\ufffc]/;

/** `escape` is used only if the text is not safe as it is. */
function spellInterpolated(
  text: string,
  { before, after }: Surroundings,
  breaksOut: boolean,
  escape: (text: string) => string,
): Result<string, never> | undefined {
  // It may be meant as more of the variable before it.
  if (/\$\w*(?:->\w*|\[[^\]]*)?$/.test(before.replace(/\\[^]/g, '')) && /^(?:[\w[{\x80-\uffff]|->)/.test(text))
    return undefined;
  const next = /[$\\{xu]$/.test(text) ? after.charAt(0) : '';
  const joinsBefore = before.endsWith('{') && text.startsWith('$');
  if (!breaksOut && !joinsBefore && !text.endsWith('\\') && !ACTIVE.test(text + next)) return success(text);
  return success(escape(text).replace(/\{$/, (brace) => (/^[$\ufffc]/.test(after) ? '\\x7B' : brace)));
}

const labelOf = (opening: RegExpExecArray): string => opening[2] ?? '';
const closeDocument = (opening: RegExpExecArray): string =>
  `\\r?\\n[ \\t]*${labelOf(opening)}\\b|^[ \\t]*${labelOf(opening)}\\b`;

/** A line that starts with the label ends the document, and a line's indentation has to be the label's at least. */
function troublesDocument(text: string, { opening, closing, before }: Surroundings): boolean {
  const startsLine = /(?:^|\n)[ \t\ufffc]*$/.test(before);
  const endsIt = new RegExp(`${startsLine ? '(?:^|[\\r\\n])' : '[\\r\\n]'}[ \\t]*${labelOf(opening)}\\b`).test(text);
  return endsIt || text.endsWith('\r') || (/[ \t]/.test(closing) && /[\r\n]/.test(text));
}

function spellInNowdoc(text: string, surroundings: Surroundings): Result<string, string> {
  const indent = /[ \t]+/.exec(surroundings.closing)?.[0] ?? '';
  if (troublesDocument(text, { ...surroundings, closing: '' })) return failure('one of its lines would end the nowdoc');
  return success(text.replace(/\r\n?|\n/g, `$&${indent}`));
}

function spellInHeredoc(text: string, surroundings: Surroundings): Result<string, never> | undefined {
  const label = labelOf(surroundings.opening);
  const hex = (c: string): string => `\\x${c.charCodeAt(0).toString(16)}`;
  const escape = (all: string): string =>
    backslashed(all, /[\\$\r\n]/g).replace(new RegExp(`(?<=^[ \\t]*)${label.charAt(0)}(?=${label.slice(1)})`), hex);
  return spellInterpolated(text, surroundings, troublesDocument(text, surroundings), escape);
}

const INTERPOLATION = '\\{(?=\\$)|\\$\\{';
const OUTSIDE = '[^]*?(?:<\\?(?:php\\b|=|(?=\\s))|(?![^]))';

export const phpFormat = programFormat({
  label: 'PHP',
  comment: '//',
  extensions: /\.php$/i,
  prelude: new RegExp(OUTSIDE),
  comments: /(?:\/\/|#(?!\[))(?:(?!\?>).)*|\/\*[^]*?(?:\*\/|(?![^]))/,
  literals: [
    { open: /\?>/, close: () => '<\\?(?:php\\b|=|(?=\\s))|(?![^])', spell: success },
    {
      open: /'/,
      close: () => "'",
      skip: "\\\\[\\\\']",
      spell: (text, { before }) =>
        success(
          /'|\\(?:\\|$)/.test(text) || (text.startsWith('\\') && before.endsWith('\\')) ? inSingleQuotes(text) : text,
        ),
    },
    {
      open: /"/,
      close: () => '"',
      skip: BACKSLASH_PAIR,
      interpolation: INTERPOLATION,
      spell: (text, around) => spellInterpolated(text, around, text.includes('"'), inDoubleQuotes),
    },
    { open: /<<<[ \t]*(')(\w+)'\r?\n/, close: closeDocument, spell: spellInNowdoc },
    {
      open: /<<<[ \t]*("?)(\w+)"?\r?\n/,
      close: closeDocument,
      skip: `(?!\\\\\\r?\\n)${BACKSLASH_PAIR}`,
      interpolation: INTERPOLATION,
      spell: spellInHeredoc,
    },
    { open: /`/, close: () => '`', skip: BACKSLASH_PAIR, spell: () => undefined },
  ],
  escapedForms: (text) => [inSingleQuotes(text), inDoubleQuotes(text)],
});
