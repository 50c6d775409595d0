import type { Flaw } from '@overmodel/render';
import type { Pair as Entry } from 'dot-properties';
import { dotProperties } from '../libraries';
import { lineCounter, textPair, type ModelFormat, type Node, type Pair } from './node';

const LOGICAL_LINE = /[ \t\f]*(?:[#!][^\n]*|(\\)(?=\n)|[^\\\n]*(?:\\[^][^\\\n]*)*)/g;

/** To Java, a line with only a backslash is blank, and a comment may follow it. dot-properties starts a key there. */
function withoutEmptyContinuations(text: string): string {
  return /^[ \t\f]*\\$/m.test(text)
    ? text.replace(LOGICAL_LINE, (line, lone) => (lone ? ' '.repeat(line.length) : line))
    : text;
}

function parse(text: string): Node[] | Flaw {
  const lineAt = lineCounter(text);
  const pairs: Pair[] = [];
  for (const line of dotProperties().parseLines(withoutEmptyContinuations(text), true)) {
    if (line.type !== 'PAIR') continue;
    const { key, value, range } = line as Required<Entry>;
    const raw = text.slice(range[0], range[3]);
    // Java refuses a malformed \u, where dot-properties would drop the backslash of C:\users.
    for (const escape of raw.includes('\\u') ? raw.matchAll(/\\(?:(u)(?![\da-fA-F]{4})|[^])/g) : []) {
      if (escape[1])
        return { offset: range[0] + escape.index, cause: 'a malformed \\u escape; write a backslash as \\\\' };
    }
    if (key || value) pairs.push(textPair(key, value, lineAt(range[0])));
  }
  return [{ kind: 'map', line: 1, pairs }];
}

export const properties: ModelFormat = { label: 'properties', parse };
