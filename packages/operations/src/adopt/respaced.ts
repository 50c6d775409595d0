// A formatter lays a list out in its own way. That changes no value, and the list's tag cannot keep it.
import type { Model } from '@overmodel/model';
import type { Rendered, Segment } from '@overmodel/render';
import { describePlace, literally, notice, placeOf, spliced, type Notice, type Splice } from '@overmodel/text';
import { squeezed } from './match';

export interface Respaced {
  /** The edited text, with each such list as its tag writes it. */
  readonly text: string;
  readonly segments: readonly Segment[];
}

const LONGEST = 20_000;
const LEAD_LENGTH = 24;
const TOKEN = /"(?:[^"\\]|\\.)*"|'[^']*'|\s*[,[\]{}]\s*|(?<=["'])\s*:\s*|:\s+|[^]/g;

/** Matches the same items with any white space beside brackets, commas and colons, and with a comma after the last. */
function anyLayoutOf(text: string): string {
  const tokens = text.match(TOKEN) ?? [];
  return tokens
    .map((token, at) => {
      const mark = token.trim();
      if (!/^[,[\]{}:]$/.test(mark) || (token === ':' && !/["']$/.test(tokens[at - 1] ?? ''))) return literally(token);
      const before = /[\]}]/.test(mark) ? '(?:\\s*,)?\\s*' : '\\s*';
      const follows = tokens[at + 1]?.trim() ?? ']';
      return `${at ? before : ''}${literally(mark)}${/^[,[\]{}]$/.test(follows) ? '' : '\\s*'}`;
    })
    .join('');
}

function isCollection({ value, text }: Segment, model: Model): boolean {
  if (!value || text.length > LONGEST || !/[,[{]/.test(text)) return false;
  return value.kind !== 'scalar' || Boolean(model.variables.get(value.name)?.members?.size);
}

export function undoRespacing(rendered: Rendered, edited: string, model: Model): Respaced {
  const splices: Splice[] = [];
  const segments: Segment[] = [];
  let [line, from] = ['', 0];
  for (const segment of rendered.segments()) {
    if (isCollection(segment, model)) {
      const lead = [...squeezed(line).slice(-LEAD_LENGTH)].map(literally).join('\\s*');
      const pattern = new RegExp(`${lead}\\s*?(${anyLayoutOf(segment.text)})`, 'gd');
      pattern.lastIndex = from;
      const [start, end] = pattern.exec(edited)?.indices?.[1] ?? [from, from];
      if (end > start && edited.slice(start, end) !== segment.text) {
        splices.push({ start, end, text: segment.text });
        segments.push(segment);
      }
      [line, from] = ['', end];
    } else {
      line = (line + segment.text).replace(/^[^]*\n/, '');
    }
  }
  return { text: spliced(edited, splices), segments };
}

export function respacedNotice({ value, source, from }: Segment, file: string): Notice {
  const variable = value?.name;
  const tag = describePlace(placeOf(source, from));
  return notice(
    'respaced-list',
    `Only the spacing of ${variable || 'a list'} was changed, and the next apply puts it back`,
    {
      file,
      variable,
      hint: `If a formatter did it, have that pass over this file. To keep the layout, write it with #each at ${tag}.`,
    },
  );
}
