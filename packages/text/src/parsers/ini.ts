import { once } from '../collections/memo';
import { flatDocument, textPair, type Pair } from '../documents/node';
import type { Doubt, Parsed, Parser } from '../documents/parser';
import { failure, success } from '../problems/result';

const propertiesReader = once((): typeof import('properties-reader') => require('properties-reader'));

/** properties-reader knows no positions, `;` comments or `key: value`, so it is handed one entry at a time. */
function splitEntry(section: string, line: string): readonly [name: string, value: string] | undefined {
  const entry = line.replace(/^([^=:]+):(?=\s|[^=]*$)/, '$1=');
  if (!/^[^#=]+=/.test(entry)) return undefined;
  const [found] = propertiesReader().propertiesReader().read(`${section}\n${entry}`).entries();
  return found && [found[0], String(found[1])];
}

function parse(text: string, doubt: Doubt): Parsed {
  const pairs: Pair[] = [];
  let section = '';
  let next = 0;
  for (const [index, whole] of text.split('\n').entries()) {
    const offset = next;
    next += whole.length + 1;
    const line = whole.trim();
    if (!line || /^[;#]/.test(line)) continue;
    const header = /^\[([^=\]]+)\]\s*(?:[;#].*)?$/.exec(line)?.[1];
    if (header) {
      section = `[${header.trim().replace(/\s+"([^"]*)"$/, '.$1')}]`;
      continue;
    }
    if (line.startsWith('[')) return failure({ offset, cause: 'a section is written as [name]' });
    const entry = splitEntry(section, line);
    if (!entry) return failure({ offset, cause: 'this line is neither key = value, a [section] nor a comment' });
    const [key, value] = entry;
    const quoted = /^("[^"]*"|'[^']*')(?:\s+[;#].*)?$/.exec(value)?.[1];
    if (!quoted && /\s[;#]/.test(value)) {
      const hint = 'Give the comment a line of its own, or put the value in quotes.';
      doubt(index + 1, `What looks like a comment is read as part of the value of ${key}`, hint);
    }
    const keyStart = offset + whole.indexOf(line);
    const keyLength = line.slice(0, line.length - value.length).replace(/\s*[=:]\s*$/, '').length;
    const keyAt = { line: index + 1, start: keyStart, end: keyStart + keyLength };
    const start = keyStart + line.length - value.length;
    const valueAt = { start, end: start + (quoted ?? value).length };
    pairs.push(textPair(key, keyAt, quoted?.slice(1, -1) ?? value, valueAt, quoted !== undefined));
  }
  return success([flatDocument(text, pairs)]);
}

export const iniParser: Parser = { label: 'INI', extensions: ['ini'], parse };
