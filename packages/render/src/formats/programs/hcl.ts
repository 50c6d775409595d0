import { failure, success, unicodeEscape, type Result } from '@overmodel/text';
import { BACKSLASH_PAIR, backslashed, UNKNOWN_NEXT, type Surroundings } from './language';
import { programFormat } from './program';

const withoutTemplates = (text: string): string => text.replace(/[$%](?=\{)/g, '$&$&');
const inQuotes = (text: string): string => withoutTemplates(backslashed(text, /[\\"\n\r]/g));

/** Whether an edge of the value and the text beside it would make `${` or `%{`, or would undo the author's. */
function joinsAtEdges(text: string, { before, after }: Surroundings): readonly [start: boolean, end: boolean] {
  return [/[$%]$/.test(before) && /^[$%]*\{/.test(text), /[$%]$/.test(text) && /^[$%]*[{\ufffc]/.test(after)];
}

function spellInQuotes(text: string, surroundings: Surroundings): Result<string, never> {
  const [start, end] = joinsAtEdges(text, surroundings);
  // Doubling is ambiguous after another `$`, and an escape by number never is.
  const numbered = start || end || /[$%]{2}\{/.test(text);
  return success(numbered ? backslashed(text, /[\\"\n\r]/g).replace(/[$%{]/g, unicodeEscape) : inQuotes(text));
}

function spellInHeredoc(text: string, surroundings: Surroundings): Result<string, string> {
  const {
    opening: [, dash, label = ''],
    before,
    after,
    body,
  } = surroundings;
  const line = `${before.slice(before.lastIndexOf('\n') + 1)}${text}${after.replace(/\n[^]*/, '')}`;
  if (line.split('\n').some((one) => one.replaceAll(UNKNOWN_NEXT, '').trim() === label))
    return failure('one of its lines would end the heredoc');
  if (joinsAtEdges(text, surroundings).includes(true) || /[$%]{2}\{|\r(?!\n)/.test(text))
    return failure('a heredoc has no escape for it');
  if (!dash || !text.includes('\n')) return success(withoutTemplates(text));
  // `<<-` takes off the indentation that all lines share, and a further line without any would stop that.
  const shared = [...body().matchAll(/^[ \t]*(?=\S)/gm)].reduce(
    (least, [indent]) => Math.min(least, indent.length),
    Infinity,
  );
  const indentLine = (next: string, at: number): string =>
    `\n${next.trim() || at + next.length + 1 === text.length ? ' '.repeat(shared) : ''}${next}`;
  return success(
    withoutTemplates(text.replace(/\n([^\n]*)/g, (_all, next: string, at: number) => indentLine(next, at))),
  );
}

const TEMPLATE = { interpolation: '[$%]\\{' };
const ESCAPED_TEMPLATE = '\\$\\$\\{|%%\\{';

export const hclFormat = programFormat({
  label: 'HCL',
  needsLineFeed: true,
  extensions: /\.(?:tf|tfvars|hcl)$/i,
  comments: /(?:#|\/\/).*|\/\*[^]*?(?:\*\/|(?![^]))/,
  literals: [
    {
      ...TEMPLATE,
      open: /"/,
      close: () => '"',
      skip: `${BACKSLASH_PAIR}|${ESCAPED_TEMPLATE}`,
      oneLine: true,
      spell: spellInQuotes,
    },
    {
      ...TEMPLATE,
      open: /<<(-?)([\w-]+)\r?\n/,
      close: ([, , label]) => `^[ \\t]*${label}[ \\t]*\\r?$`,
      skip: ESCAPED_TEMPLATE,
      spell: spellInHeredoc,
    },
  ],
  escapedForms: (text) => [inQuotes(text), withoutTemplates(text)],
});
