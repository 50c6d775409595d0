import type { Event, YAMLException } from 'js-yaml';
import { once } from '../../collections/memo';
import { tooDeep, type Flaw } from '../../documents/parser';
import { LIMITS } from '../../problems/limits';
import { failure, success, type Result } from '../../problems/result';

export const jsYaml = once((): typeof import('./js-yaml') => require('./js-yaml'));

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
export function yamlEvents(text: string): Result<readonly Event[], Flaw> {
  try {
    // js-yaml counts the document and the innermost scalar as levels.
    return success(jsYaml().parseEvents(text, { maxDepth: LIMITS.depth + 2 }));
  } catch (cause) {
    const { reason, mark } = cause as Partial<YAMLException>;
    const offset = mark?.position ?? 0;
    if (!reason || reason.includes('maxDepth')) return failure(tooDeep(offset));
    const lineStart = text.lastIndexOf('\n', offset - 1) + 1;
    const [line = ''] = text.slice(lineStart, Math.min(offset + 400, lineStart + 2000)).split('\n');
    const known = CAUSES.find(([says, fits]) => says.test(reason) && fits.test(line));
    return failure({ offset, cause: known?.[2] ?? reason.replace(/: .*| ".*/s, '') });
  }
}
