import { foreignIniEditor } from '@overmodel/text';
import { spellEach, type Context, type Format, type Outline } from '../../outline/outline';
import { leaveAlone, lineBefore } from '../../outline/sparing';
import { eachIniLine, keepInComment } from './lines';

const LINE = /(?:[^\\\n]+|\\[^]?)+/g;
const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '"': '\\"', '\n': '\\n' };

const escape = (text: string): string => text.replace(/[\\"\n]/g, (c) => ESCAPES[c] ?? c);

/** Whether the end of this text lies between quotes, or in a comment. */
function stateAfter(text: string): 'bare' | 'quoted' | 'comment' {
  const outside = text.replace(/\\[^]/g, '').replace(/"[^"]*"/g, '');
  const next = /["#;]/.exec(outside)?.[0];
  if (next === undefined) return 'bare';
  if (next === '"') return 'quoted';
  return 'comment';
}

/** Whether git would drop a space at an edge of the value. An empty one there would cost the author's space beside it. */
function losesSpace(text: string, before: string, after: string, mark: string): boolean {
  const isFirst = /^\s*$/.test(before.replaceAll(mark, ''));
  const isLast = /^\s*(?:[#;]|$)/.test(after.replaceAll(mark, ''));
  if (text === '' && isFirst && isLast) return false;
  return (isFirst && (text || after).startsWith(' ')) || (isLast && (text || before).endsWith(' '));
}

/** Git lets quotes start and end anywhere in a value, so only the value itself is put in them. */
function writeValue(outline: Outline, { start, end, slots }: Context): void {
  for (const slot of slots) {
    const [before, after] = [outline.text.slice(start, slot.at), outline.text.slice(slot.at + 1, end)];
    const state = stateAfter(before);
    if (state === 'comment') {
      keepInComment(outline, [slot]);
      continue;
    }
    const text = outline.textOf(slot);
    if (text.includes('\0')) outline.refuse(slot, 'it holds a NUL character');
    const needsQuotes =
      state === 'bare' && (losesSpace(text, before, after, outline.mark) || /[#;"\\\t\n\v\f\r]/.test(text));
    slot.text = needsQuotes ? `"${escape(text)}"` : escape(text);
  }
}

function write(outline: Outline): void {
  eachIniLine(outline, LINE, /=[ \t]*/, ({ inKey, value }) => {
    for (const slot of inKey) {
      const inSubsection = /^\s*\[[^"\]]*"/.test(lineBefore(outline, slot));
      if (!inSubsection) leaveAlone(outline, [slot]);
      else if (/[\n\0]/.test(outline.textOf(slot)))
        outline.refuse(slot, 'the name of a subsection cannot hold a line break');
      else spellEach(outline, [slot], escape);
    }
    if (value) writeValue(outline, value);
  });
}

export const gitIniFormat: Format = {
  label: "git's config",
  needsLineFeed: true,
  layout: 'ini',
  editor: foreignIniEditor,
  claims: (path) => /(?:^|[/.])gitconfig(?:[.-]\w+)?$|(?:^|\/)(?:\.gitmodules|\.?git\/config)$/.test(path),
  write,
  sparing: true,
  escapedForms: (text) => [escape(text)],
};
