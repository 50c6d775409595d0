import { flatDocument, lineCounter, textPair, type Pair } from '../documents/node';
import type { Parsed, Parser } from '../documents/parser';
import { failure, success } from '../problems/result';

const SKIPPED = /\s*(?:#.*\s*)*/y;
const KEY = /(export[ \t]+)?([\w.-]+(?:\[[^\]\s]+\][\w.-]*)+|[\w.[\]-]+)(?:[ \t]*=|:(?=\s|$))/y;
const QUOTED = /([ \t]*)('[^']*'|`[^`]*`|"[^"\\]*(?:\\[^][^"\\]*)*")[ \t]*(?:#.*)?$/my;
const BARE = /[^\n]*/y;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', '\n': '' };

function unquote(quoted: string): string {
  const inner = quoted.slice(1, -1);
  return quoted.startsWith('"') ? inner.replace(/\\([nr"\\$`\n])/g, (_, c: string) => ESCAPES[c] ?? c) : inner;
}

function parse(text: string, isLenient: boolean): Parsed {
  const lineAt = lineCounter(text);
  const pairs: Pair[] = [];
  let offset = 0;
  function take(pattern: RegExp): readonly (string | undefined)[] {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) offset = pattern.lastIndex;
    return match ?? [];
  }

  for (take(SKIPPED); offset < text.length; take(SKIPPED)) {
    const entryStart = offset;
    const [, prefix = '', key] = take(KEY);
    if (!key && isLenient) {
      take(BARE);
      continue;
    }
    if (!key) return failure({ offset, cause: 'this line is neither NAME=value nor a comment' });
    const keyStart = entryStart + prefix.length;
    const keyAt = { line: lineAt(entryStart), start: keyStart, end: keyStart + key.length };
    const valueStart = offset;
    const [, gap = '', quoted] = take(QUOTED);
    if (quoted) {
      const start = valueStart + gap.length;
      pairs.push(textPair(key, keyAt, unquote(quoted), { start, end: start + quoted.length }, true));
      continue;
    }
    const [rest = ''] = take(BARE);
    const value = rest.replace(/[ \t]#.*/s, '').trim();
    if (!isLenient && /^["']/.test(value))
      return failure({ offset: valueStart, cause: 'a quote is never closed, or text follows it' });
    const start = valueStart + rest.indexOf(value);
    pairs.push(textPair(key, keyAt, value, { start, end: start + value.length }));
  }
  return success([flatDocument(text, pairs)]);
}

export const envParser: Parser = { label: 'env', extensions: ['env'], parse: (text) => parse(text, false) };

/** Passes over the lines that set nothing, and takes a value with odd quotes as it is written. */
export const lenientEnvParser: Parser = { ...envParser, parse: (text) => parse(text, true) };
