import type { Event, YAMLException } from 'js-yaml';
import { jsYaml } from '../libraries';
import { LIMITS } from '../limits';
import type { Flaw } from './format';

/** js-yaml's events, or its complaint without the source lines and the words that it quotes. */
export function parseYaml(text: string): Event[] | Flaw {
  try {
    // js-yaml counts the document and the innermost scalar as levels.
    return jsYaml().parseEvents(text, { maxDepth: LIMITS.depth + 2 });
  } catch (cause) {
    const { reason, mark } = cause as Partial<YAMLException>;
    const offset = mark?.position ?? 0;
    if (!reason || reason.includes('maxDepth'))
      return { offset, cause: `it nests past the limit of ${LIMITS.depth} levels` };
    const lineStart = Math.max(text.lastIndexOf('\n', offset - 1) + 1, 0);
    if (/^ *\t/.test(text.slice(lineStart, lineStart + 400)))
      return { offset, cause: 'a tab in the indentation; YAML indents with spaces' };
    return {
      offset,
      cause: reason
        .replace(/: .*| ".*/s, '')
        .replace('deficient indentation', 'a quote or bracket is left open, or the line is indented too little'),
    };
  }
}
