import type { Event, YAMLException } from 'js-yaml';
import { jsYaml } from '../libraries';
import { LIMITS, TOO_DEEP } from '../limits';
import type { Flaw } from './format';
import { simpleEvents } from './yaml-simple';

/** js-yaml blames most mistakes on indentation. By what it says and what the line looks like, this is the real cause. */
const CAUSES: readonly (readonly [reason: RegExp, line: RegExp, cause: string])[] = [
  [/^/, /^ *\t/, 'a tab in the indentation; YAML indents with spaces'],
  [/escape|hexadecimal/, /^/, 'a backslash in double quotes starts an escape; write it as \\\\, or use single quotes'],
  [/bad indentation/, /^[^"':]*[:-] +\{\{/, 'a value that starts with {{ has to be in quotes'],
  [/bad indentation/, /^[^"':]*[:-] +[@%`]/, 'a value that starts with @, % or a backtick has to be in quotes'],
  [/bad indentation/, /^[^"':]*: +[^"'[{#][^#]*:(?: |$)/, 'a value that holds a colon and a space has to be in quotes'],
  [/deficient indentation/, /^/, 'a quote or bracket is left open, or the line is indented too little'],
];

/** js-yaml's events, or its complaint without the source lines and the words that it quotes. */
export function parseYaml(text: string): Event[] | Flaw {
  try {
    // js-yaml counts the document and the innermost scalar as levels.
    return simpleEvents(text) ?? jsYaml().parseEvents(text, { maxDepth: LIMITS.depth + 2 });
  } catch (cause) {
    const { reason, mark } = cause as Partial<YAMLException>;
    const offset = mark?.position ?? 0;
    if (!reason || reason.includes('maxDepth')) return { offset, cause: TOO_DEEP };
    const line = text
      .slice(text.lastIndexOf('\n', offset - 1) + 1, offset + 400)
      .split('\n')[0]!
      .slice(0, 2000);
    return {
      offset,
      cause:
        CAUSES.find(([says, fits]) => says.test(reason) && fits.test(line))?.[2] ?? reason.replace(/: .*| ".*/s, ''),
    };
  }
}
