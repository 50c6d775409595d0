import type { Flaw } from '@overmodel/render';
import { lineCounter, textPair, type ModelFormat, type Node, type Pair } from './node';

const SKIPPED = /\s*(?:#.*\s*)*/y;
const KEY = /(?:export[ \t]+)?([\w.[\]-]+)[ \t]*=/y;
const QUOTED = /[ \t]*(?:'([^']*)'|"([^"\\]*(?:\\[^][^"\\]*)*)")[ \t]*(?:#.*)?$/my;
const BARE = /[^\n]*/y;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', '\n': '' };

function parse(text: string): Node[] | Flaw {
  const lineAt = lineCounter(text);
  const pairs: Pair[] = [];
  let offset = 0;
  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) offset = pattern.lastIndex;
    return match;
  }

  while (take(SKIPPED) && offset < text.length) {
    const line = lineAt(offset);
    const key = take(KEY)?.[1];
    if (!key) return { offset, cause: 'this line is neither NAME=value nor a comment' };
    const start = offset;
    const quoted = take(QUOTED);
    if (quoted) {
      const value = quoted[1] ?? quoted[2]!.replace(/\\([nr"\\$`\n])/g, (_, c: string) => ESCAPES[c] ?? c);
      pairs.push(textPair(key, value, line, true));
      continue;
    }
    const value = take(BARE)![0]
      .replace(/[ \t]#.*/s, '')
      .trim();
    if (/^["']/.test(value)) return { offset: start, cause: 'a quote is never closed, or text follows it' };
    pairs.push(textPair(key, value, line));
  }
  return [{ kind: 'map', line: 1, pairs }];
}

export const env: ModelFormat = { label: 'env', parse };
