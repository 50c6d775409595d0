import { foreignIniEditor } from '@overmodel/text';
import type { Context, Format, Outline } from '../../outline/outline';
import { leaveAlone, lineAfter, lineBefore } from '../../outline/sparing';
import { eachIniLine, keepInComment } from './lines';

/** An entry with the lines that continue it. */
const ENTRY = /^([ \t]*)(?:[#;[].*|\S.*(?:\s*\n\1[ \t]+\S.*)*)/gm;
const SPACE = '\\t-\\r\\x1c- \\x85\\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000';
const STRIPPED = new RegExp(`^(?!\\n)[${SPACE}]|[${SPACE}]$|(?!\\n)[${SPACE}]\\n|\\n(?!\\n)[${SPACE}#;]|\\r`);

const escape = (text: string): string => text.replaceAll('%', '%%');

function writeValue(outline: Outline, { slots }: Context, key: string): void {
  const indent = `${/^[ \t]*/.exec(key)?.[0]}    `;
  for (const slot of slots) {
    const before = lineBefore(outline, slot);
    if (/^\s*[#;]/.test(before)) {
      keepInComment(outline, [slot]);
      continue;
    }
    const text = outline.textOf(slot);
    const lead = before
      .replace(key, '')
      .replace(/^\s*[=:]?\s*/, '')
      .replaceAll(outline.mark, '');
    const trail = lineAfter(outline, slot).replaceAll(outline.mark, '').trimEnd();
    const startsComment = !before.trim() && /^[#;]/.test(text);
    // With a letter for the rest of the line on either side, an edge of the value is one of the line only where it is.
    const inLine = `${lead && `x${lead.slice(-1)}`}${text}${trail && `${trail.charAt(0)}x`}`;
    if (text && (startsComment || STRIPPED.test(inLine))) {
      outline.refuse(
        slot,
        'configparser would drop white space at the edge of one of its lines, or take a line for a comment',
      );
    }
    slot.text = escape(text).replace(/\n(?!\n)/g, `\n${indent}`);
  }
}

function write(outline: Outline): void {
  eachIniLine(outline, ENTRY, /[=:][ \t]*/, ({ inKey, value, key }) => {
    leaveAlone(outline, inKey);
    if (value) writeValue(outline, value, key);
  });
}

export const pythonIniFormat: Format = {
  label: "Python's INI",
  foldsLineEnds: true,
  layout: 'ini',
  editor: foreignIniEditor,
  claims: () => false,
  write,
  sparing: true,
  escapedForms: (text) => [escape(text)],
};
