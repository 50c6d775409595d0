import type { Pair as Entry } from 'dot-properties';
import { once } from '../collections/memo';
import { flatDocument, lineCounter, textPair, type Pair } from '../documents/node';
import type { Parsed, Parser } from '../documents/parser';
import { failure, success } from '../problems/result';

const dotProperties = once((): typeof import('dot-properties') => require('dot-properties'));

const LOGICAL_LINE = /[ \t\f]*(?:[#!][^\n]*|(\\)(?=\n)|[^\\\n]*(?:\\[^][^\\\n]*)*)/g;

/** To Java, a line with only a backslash is blank, and a comment may follow it. dot-properties starts a key there. */
function withoutEmptyContinuations(text: string): string {
  return /^[ \t\f]*\\$/m.test(text)
    ? text.replace(LOGICAL_LINE, (line, lone) => (lone ? ' '.repeat(line.length) : line))
    : text;
}

function parse(text: string): Parsed {
  const lineAt = lineCounter(text);
  const pairs: Pair[] = [];
  for (const line of dotProperties().parseLines(withoutEmptyContinuations(text), true)) {
    if (line.type !== 'PAIR') continue;
    const { key, value, range } = line as Required<Entry>;
    const [start, keyEnd, valueStart, end] = range;
    const raw = text.slice(start, end);
    // Java refuses a malformed \u, where dot-properties would drop the backslash of C:\users.
    for (const escape of raw.includes('\\u') ? raw.matchAll(/\\(?:(u)(?![\da-fA-F]{4})|[^])/g) : []) {
      if (escape[1])
        return failure({ offset: start + escape.index, cause: 'a malformed \\u escape; write a backslash as \\\\' });
    }
    if (key || value)
      pairs.push(textPair(key, { line: lineAt(start), start, end: keyEnd }, value, { start: valueStart, end }));
  }
  return success([flatDocument(text, pairs)]);
}

export const propertiesParser: Parser = { label: 'properties', extensions: ['properties'], parse };
