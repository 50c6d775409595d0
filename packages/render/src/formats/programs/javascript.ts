import { success, type Result } from '@overmodel/text';
import { BACKSLASH_PAIR, backslashed, type Surroundings } from './language';
import { programFormat } from './program';

const KEYWORD =
  '\\b(?:return|typeof|case|do|else|in|of|void|delete|throw|new|yield|await|default|from|import|export|as|extends|module|keyof|is|satisfies)';
const REGEX = '/(?![/*])(?:[^/\\\\[\\n]|\\\\.|\\[(?:[^\\]\\\\\\n]|\\\\.){0,500}\\]){1,1000}/';

const inQuotes = (text: string, quote: string): string =>
  backslashed(text, quote === '"' ? /[\\"\n\r]/g : /[\\'\n\r]/g);
const inTemplate = (text: string): string => backslashed(text, /[\\`\r]|\$(?=\{)/g);

function spellInTemplate(text: string, { before, after }: Surroundings): Result<string, never> {
  const opensAfter = text.endsWith('$') && /^[{\ufffc]/.test(after);
  const opensBefore = text.startsWith('{') && before.endsWith('$');
  return success((opensBefore ? '\\' : '') + (opensAfter ? `${inTemplate(text.slice(0, -1))}\\$` : inTemplate(text)));
}

const TEMPLATE = { close: () => '`', skip: BACKSLASH_PAIR, interpolation: '\\$\\{' };

export const javaScriptFormat = programFormat({
  label: 'JavaScript',
  foldsLineEnds: true,
  comment: '//',
  extensions: /\.[cm]?[jt]s$/i,
  // A slash starts a regular expression where no operand stands before it.
  comments: new RegExp(
    `//.*|/\\*[^]*?(?:\\*/|(?![^]))|^#!.*|(?=/)(?<=(?:^|[(,=:[!&|?{;~%^*]|=>|${KEYWORD})[ \\t]{0,80})${REGEX}`,
  ),
  // After a bracket, a slash may divide or not. A quote right after a word is an apostrophe in JSX.
  doubtful: new RegExp(
    `(?=/)(?<=[)}][ \\t]{0,80})(?=/[^/\\n]{0,200}["'\`])${REGEX}|(?=["'])(?<=\\w)(?<!${KEYWORD})["']`,
  ),
  literals: [
    {
      open: /["']/,
      close: ([quote]) => quote,
      skip: BACKSLASH_PAIR,
      oneLine: true,
      spell: (text, { opening: [quote] }) => success(inQuotes(text, quote)),
    },
    // The function of a tagged template may read its escapes or not.
    { ...TEMPLATE, open: new RegExp(`(?=\`)(?<=[\\w)\\]])(?<!${KEYWORD})\``), spell: () => undefined },
    { ...TEMPLATE, open: /`/, spell: spellInTemplate },
  ],
  escapedForms: (text) => [inQuotes(text, '"'), inQuotes(text, "'"), inTemplate(text)],
});
