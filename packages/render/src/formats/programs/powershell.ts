import { failure, success, type Result } from '@overmodel/text';
import type { Surroundings } from './language';
import { programFormat } from './program';

// PowerShell takes typographic quotes for quotes too.
const SINGLE = "['\u2018\u2019\u201a\u201b]";
const DOUBLE = '["\u201c\u201d\u201e]';

const inSingleQuotes = (text: string): string => text.replace(new RegExp(SINGLE, 'g'), '$&$&');
const inDoubleQuotes = (text: string): string => text.replace(new RegExp(`[\`$]|${DOUBLE}`, 'g'), '`$&');

function spellExpanded(
  text: string,
  { before, after }: Surroundings,
  breaksOut: boolean,
): Result<string, never> | undefined {
  const own = before.replace(/`[^]/g, '');
  // It may be meant as more of the variable, or of the escape, before it.
  if (own.endsWith('`') || (/\$[\w:]*$/.test(own) && /^[\w:{(]/.test(text))) return undefined;
  const expands = /`|\$[\p{L}\p{N}_{($?^:\ufffc]/u.test(text + (text.endsWith('$') ? after.charAt(0) : ''));
  return success(breaksOut || expands ? inDoubleQuotes(text) : text);
}

function endsHereString(text: string, quote: string, { before, after }: Surroundings): boolean {
  return new RegExp(`^${quote}[@\ufffc]`, 'm').test(
    `${/(?:^|\n)\ufffc*$/.test(before) ? '' : 'x'}${text}${after.charAt(0)}`,
  );
}

const EXPANDED = { skip: `\`[^]|${DOUBLE}{2}`, interpolation: '\\$\\(' };

export const powerShellFormat = programFormat({
  label: 'PowerShell',
  extensions: /\.ps[md]?1$/i,
  comments: /<#[^]*?(?:#>|(?![^]))|(?<![\w$/.:-])#.*|`[^]/,
  literals: [
    {
      open: /@'[ \t]*\r?\n/,
      close: () => `^${SINGLE}@`,
      spell: (text, around) =>
        endsHereString(text, SINGLE, around) ? failure('one of its lines would end the here-string') : success(text),
    },
    {
      ...EXPANDED,
      skip: '`[^]',
      open: /@"[ \t]*\r?\n/,
      close: () => `^${DOUBLE}@`,
      spell: (text, around) => spellExpanded(text, around, endsHereString(text, DOUBLE, around)),
    },
    {
      open: new RegExp(SINGLE),
      close: () => SINGLE,
      skip: `${SINGLE}{2}`,
      spell: (text) => success(inSingleQuotes(text)),
    },
    {
      ...EXPANDED,
      open: new RegExp(DOUBLE),
      close: () => DOUBLE,
      spell: (text, around) => spellExpanded(text, around, new RegExp(DOUBLE).test(text)),
    },
  ],
  escapedForms: (text) => [inSingleQuotes(text), inDoubleQuotes(text)],
});
