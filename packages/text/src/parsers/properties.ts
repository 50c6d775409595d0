import type { Pair as Entry } from 'dot-properties';
import { once } from '../collections/memo';
import { lineCounter, textPair, type Pair } from '../documents/node';
import type { Doubt, Parsed, Parser } from '../documents/parser';
import { warning } from '../problems/problem';
import { failure, success } from '../problems/result';
import type { Span } from '../source/place';
import { springDocuments } from './spring-documents';

const dotProperties = once((): typeof import('dot-properties') => require('dot-properties'));

const LOGICAL_LINE = /[ \t\f]*(?:[#!][^\n]*|(\\)(?=\n)|[^\\\n]*(?:\\[^][^\\\n]*)*)/g;

/** To Java, a line with only a backslash is blank, and a comment may follow it. dot-properties starts a key there. */
function withoutEmptyContinuations(text: string): string {
  if (!/^[ \t\f]*\\$/m.test(text)) return text;
  return text.replace(LOGICAL_LINE, (line, lone) => (lone ? ' '.repeat(line.length) : line));
}

// After a space, `A:\n` is more likely the end of a sentence and a line break.
const DRIVE_PATH = /(?:^|[=;,"'(/])[A-Za-z]\\?:\\(?![\\\n]|u[\da-fA-F]{4})|\s[A-Za-z]\\?:\\[^\\\snrtu]/;

/** Java refuses a malformed `\u`, where dot-properties would drop the backslash of `C:\users`. */
function malformedEscapeIn(entry: string): number | undefined {
  if (!entry.includes('\\u')) return undefined;
  for (const escape of entry.matchAll(/\\(?:(u)(?![\da-fA-F]{4})|[^])/g)) if (escape[1]) return escape.index;
  return undefined;
}

function parse(text: string, doubt: Doubt, isLenient = false): Parsed {
  const lineAt = lineCounter(text);
  const pairs: Pair[] = [];
  const comments: Span[] = [];
  for (const line of dotProperties().parseLines(withoutEmptyContinuations(text), true)) {
    if (line.type === 'COMMENT' && line.range) comments.push({ start: line.range[0], end: line.range[1] });
    if (line.type !== 'PAIR') continue;
    const { key, value, range } = line as Required<Entry>;
    const [start, keyEnd, valueStart, end] = range;
    const raw = text.slice(start, end);
    const malformed = malformedEscapeIn(raw);
    if (malformed !== undefined && !isLenient)
      return failure({ offset: start + malformed, cause: 'a malformed \\u escape; write a backslash as \\\\' });
    if (raw.includes(':\\') && DRIVE_PATH.test(text.slice(valueStart, end))) {
      const hint = 'Write each backslash as \\\\, or use forward slashes.';
      doubt(
        warning(
          'doubtful-value',
          `The value of ${key} looks like a Windows path, and loses its backslashes, as it would in Java`,
          { line: lineAt(start), hint },
        ),
      );
    }
    if (key || value)
      pairs.push(textPair(key, { line: lineAt(start), start, end: keyEnd }, value, { start: valueStart, end }));
  }
  return success(springDocuments(text, pairs, comments, doubt));
}

export const propertiesParser: Parser = { label: 'properties', extensions: ['properties'], parse };

/** Takes a malformed escape as it comes. */
export const lenientPropertiesParser: Parser = {
  ...propertiesParser,
  parse: (text, doubt) => parse(text, doubt, true),
};
