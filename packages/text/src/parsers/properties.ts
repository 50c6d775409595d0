import type { Pair as Entry } from 'dot-properties';
import { once } from '../collections/memo';
import { flatDocument, lineCounter, textPair, type MapNode, type Pair } from '../documents/node';
import type { Doubt, Parsed, Parser } from '../documents/parser';
import { warning } from '../problems/problem';
import { failure, success } from '../problems/result';

const dotProperties = once((): typeof import('dot-properties') => require('dot-properties'));

const LOGICAL_LINE = /[ \t\f]*(?:[#!][^\n]*|(\\)(?=\n)|[^\\\n]*(?:\\[^][^\\\n]*)*)/g;

/** To Java, a line with only a backslash is blank, and a comment may follow it. dot-properties starts a key there. */
function withoutEmptyContinuations(text: string): string {
  if (!/^[ \t\f]*\\$/m.test(text)) return text;
  return text.replace(LOGICAL_LINE, (line, lone) => (lone ? ' '.repeat(line.length) : line));
}

// After a space, `A:\n` is more likely the end of a sentence and a line break.
const DRIVE_PATH = /(?:^|[=;,"'(/])[A-Za-z]\\?:\\(?![\\\n]|u[\da-fA-F]{4})|\s[A-Za-z]\\?:\\[^\\\snrtu]/;

/** Spring starts a new document at `#---`. Without a profile to tell them apart, it is a comment like any other. */
function splitAtProfiles(text: string, pairs: readonly Pair[]): MapNode[] {
  if (!pairs.some(({ key }) => key === SPRING_PROFILE_KEY)) return [flatDocument(text, pairs)];
  const starts = [0, ...Array.from(text.matchAll(/^[#!]---$/gm), ({ index }) => index)];
  return starts.map((start, index) =>
    flatDocument(
      text,
      pairs.filter((pair) => pair.start >= start && pair.start < (starts[index + 1] ?? Infinity)),
    ),
  );
}

export const SPRING_PROFILE_KEY = 'spring.config.activate.on-profile';

/** Java refuses a malformed `\u`, where dot-properties would drop the backslash of `C:\users`. */
function malformedEscapeIn(entry: string): number | undefined {
  if (!entry.includes('\\u')) return undefined;
  for (const escape of entry.matchAll(/\\(?:(u)(?![\da-fA-F]{4})|[^])/g)) if (escape[1]) return escape.index;
  return undefined;
}

function parse(text: string, doubt: Doubt, isLenient = false): Parsed {
  const lineAt = lineCounter(text);
  const pairs: Pair[] = [];
  for (const line of dotProperties().parseLines(withoutEmptyContinuations(text), true)) {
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
  return success(splitAtProfiles(text, pairs));
}

export const propertiesParser: Parser = { label: 'properties', extensions: ['properties'], parse };

/** Takes a malformed escape as it comes. */
export const lenientPropertiesParser: Parser = {
  ...propertiesParser,
  parse: (text, doubt) => parse(text, doubt, true),
};
