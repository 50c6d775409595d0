import { once } from '../collections/memo';
import { isNonEmpty, lastOf } from '../collections/non-empty';
import { flatDocument, textPair, type Pair, type Position } from '../documents/node';
import type { Doubt, Parsed, Parser } from '../documents/parser';
import { notice, warning } from '../problems/problem';
import { failure, success } from '../problems/result';

const propertiesReader = once((): typeof import('properties-reader') => require('properties-reader'));

/** A line without the white space at its ends. */
interface Line extends Position {
  readonly text: string;
  readonly indent: number;
}

const LOOKS_LIKE_ENTRY = /^[\w.[\] /@$-]+(?:=(?!=)|:(?!\/\/))/;
const isComment = ({ text }: Line): boolean => /^[;#]/.test(text);

function linesOf(text: string): Line[] {
  let offset = 0;
  return text.split('\n').map((whole, index) => {
    const [trimmed, indent] = [whole.trim(), whole.length - whole.trimStart().length];
    const start = offset + indent;
    offset += whole.length + 1;
    return { line: index + 1, start, end: start + trimmed.length, text: trimmed, indent };
  });
}

/** properties-reader knows no positions, `;` comments or `key: value`, so it is handed one entry at a time. */
function splitEntry(section: string, line: string): readonly [name: string, value: string] | undefined {
  const entry = line.replace(/^([^=:]+):(?=\s|[^=]*$)/, '$1=');
  if (!/^[^#=]+=/.test(entry)) return undefined;
  const [found] = propertiesReader().propertiesReader().read(`${section}\n${entry}`).entries();
  return found && [found[0], String(found[1])];
}

/** A key that stands alone is a switch that is on, as it is to MySQL and git. */
function readSwitch(section: string, { text, line, start, end }: Line): Pair | undefined {
  const name = /^([\w.-]+)(?:\s+[;#].*)?$/.exec(text)?.[1];
  const [key] = (name && splitEntry(section, `${name}=`)) || [];
  if (!name || !key) return undefined;
  return textPair(key, { line, start, end: start + name.length }, 'true', { start: end, end });
}

/**
 * The lines that continue an entry: those indented further, as Python reads them. Where the entry has a value and the
 * next line is an entry too, the indentation is taken for layout, as most other readers take it.
 */
function continuationOf(lines: readonly Line[], entry: Line, value: string, doubt: Doubt): Line[] {
  const more: Line[] = [];
  for (let index = entry.line, next; (next = lines[index]); index++) {
    if (isComment(next)) continue;
    if (next.text && (next.indent <= entry.indent || /^\[[^=\]]+\]$/.test(next.text))) break;
    if (value && LOOKS_LIKE_ENTRY.test(next.text) && !more.some(({ text }) => text)) {
      const hint = 'Indent it like the line above. If it continues that value, start the value on a line of its own.';
      doubt(
        notice('indented-key', 'This line is read as a key, where Python would take it for more of the value above', {
          line: next.line,
          hint,
        }),
      );
      return [];
    }
    more.push(next);
  }
  return more.slice(0, more.findLastIndex(({ text }) => text) + 1);
}

function pairOf(
  { text, line, start, end }: Line,
  key: string,
  value: string,
  more: readonly Line[],
  doubt: Doubt,
): Pair {
  const keyAt = {
    line,
    start,
    end: start + text.slice(0, text.length - value.length).replace(/\s*[=:]\s*$/, '').length,
  };
  const valueStart = end - value.length;
  if (isNonEmpty(more))
    return textPair(key, keyAt, [value, ...more.map((one) => one.text)].join('\n'), {
      start: valueStart,
      end: lastOf(more).end,
    });
  const quoted = /^("[^"]*"|'[^']*')(?:\s+[;#].*)?$/.exec(value)?.[1];
  if (quoted)
    return textPair(key, keyAt, quoted.slice(1, -1), { start: valueStart, end: valueStart + quoted.length }, true);
  if (/\s[;#]/.test(value)) {
    const hint = 'Give the comment a line of its own, or put the value in quotes.';
    doubt(
      warning('doubtful-value', `What looks like a comment is read as part of the value of ${key}`, { line, hint }),
    );
  }
  return textPair(key, keyAt, value, { start: valueStart, end });
}

/** A header that is not well formed still ends the section before it. */
function sectionOf({ text }: Line, isLenient: boolean): string | undefined {
  const header = /^\[([^=\]]+)\]\s*(?:[;#].*)?$/.exec(text)?.[1];
  if (header) return `[${header.trim().replace(/\s+"([^"]*)"$/, '.$1')}]`;
  return isLenient ? `[_${text.replace(/[=[\]]/g, '_')}]` : undefined;
}

function parse(text: string, doubt: Doubt, isLenient = false): Parsed {
  const lines = linesOf(text);
  const pairs: Pair[] = [];
  let section = '';
  let done = 0;
  for (const line of lines) {
    if (line.line <= done || !line.text || isComment(line)) continue;
    if (line.text.startsWith('[')) {
      section = sectionOf(line, isLenient) ?? '';
      if (section) continue;
      return failure({ offset: line.start, cause: 'a section is written as [name]' });
    }
    const entry = splitEntry(section, line.text);
    const more = entry ? continuationOf(lines, line, entry[1], doubt) : [];
    const pair = entry ? pairOf(line, ...entry, more, doubt) : readSwitch(section, line);
    if (!pair && isLenient) continue;
    if (!pair)
      return failure({ offset: line.start, cause: 'this line is neither key = value, a [section] nor a comment' });
    pairs.push(pair);
    done = more.at(-1)?.line ?? done;
  }
  return success([flatDocument(text, pairs)]);
}

export const iniParser: Parser = { label: 'INI', extensions: ['ini'], parse };

/** Passes over the lines that it cannot read. */
export const lenientIniParser: Parser = { ...iniParser, parse: (text, doubt) => parse(text, doubt, true) };
