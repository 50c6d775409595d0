import { spellEach, type Format, type Outline } from '../outline/outline';
import type { Slot } from '../outline/segment';
import { lineAfter, lineBefore, remarkOnReader } from '../outline/sparing';

const QUOTED = /(?<![\w\\])(["'])(?:(?!\1)[^\\]|\\.)*\1/g;

/** Whether the slot stands between two quotes on its line, and its text could end them or be taken for an escape. */
function mayBreakQuotes(outline: Outline, slot: Slot): boolean {
  if (
    !/["'\\\r\n]/.test(slot.text) ||
    (slot.value.kind === 'scalar' && slot.value.replaced?.steps.some(([from]) => /["'\\\n]/.test(from)))
  )
    return false;
  const before = lineBefore(outline, slot);
  const around = [...`${before}${outline.mark}${lineAfter(outline, slot)}`.matchAll(QUOTED)].findLast(
    ({ index }) => index < before.length,
  );
  const quote = around && around.index + around[0].length > before.length ? around[1] : undefined;
  return quote !== undefined && (slot.text.includes(quote) || /[\\\r\n]/.test(slot.text));
}

function write(outline: Outline): void {
  spellEach(outline, outline.slots);
  for (const slot of outline.slots) {
    if (mayBreakQuotes(outline, slot))
      remarkOnReader(
        outline,
        slot,
        'it stands between quotes and holds a quote, a backslash or a line break',
        '`text` escapes nothing',
      );
  }
}

export const textFormat: Format = {
  label: 'plain text',
  foldsLineEnds: true,
  claims: () => false,
  write,
  spaceSeparates: true,
};
