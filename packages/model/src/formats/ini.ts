import type { Flaw } from '@overmodel/render';
import { propertiesReader } from '../libraries';
import { textPair, type Doubt, type ModelFormat, type Node, type Pair } from './node';

/** properties-reader knows no line numbers, `;` comments or `key: value`, so it is handed one entry at a time. */
function parse(text: string, doubt?: Doubt): Node[] | Flaw {
  const pairs: Pair[] = [];
  let section = '';
  let end = 0;
  for (const [index, whole] of text.split('\n').entries()) {
    const offset = end;
    end += whole.length + 1;
    const line = whole.trim();
    if (!line || /^[;#]/.test(line)) continue;
    const header = /^\[([^=\]]+)\]\s*(?:[;#].*)?$/.exec(line);
    if (header) {
      section = `[${header[1]!.trim().replace(/\s+"([^"]*)"$/, '.$1')}]`;
      continue;
    }
    if (line.startsWith('[')) return { offset, cause: 'a section is written as [name]' };
    const entry = line.replace(/^([^=:]+):(?=\s|[^=]*$)/, '$1=');
    const [found] = /^[^#=]+=/.test(entry)
      ? propertiesReader().propertiesReader().read(`${section}\n${entry}`).entries()
      : [];
    if (!found) return { offset, cause: 'this line is neither key = value, a [section] nor a comment' };
    const [key, value] = found as [string, string];
    const quoted = /^("[^"]*"|'[^']*')(?:\s+[;#].*)?$/.exec(value)?.[1];
    if (!quoted && /\s[;#]/.test(value)) {
      doubt?.(
        index + 1,
        `What looks like a comment is read as part of the value of ${key}`,
        'Give the comment a line of its own, or put the value in quotes.',
      );
    }
    pairs.push(textPair(key, quoted?.slice(1, -1) ?? value, index + 1, quoted !== undefined));
  }
  return [{ kind: 'map', line: 1, pairs }];
}

export const ini: ModelFormat = { label: 'INI', parse };
