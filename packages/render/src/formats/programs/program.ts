import { followsBackslash, replaceMarks, slotsIn, type Format, type Outline } from '../../outline/outline';
import type { Slot } from '../../outline/segment';
import { leaveAsCode, remarkOnReader } from '../../outline/sparing';
import { BACKSLASH_PAIR, UNKNOWN_NEXT, type Language } from './language';
import { scanProgram, type Standing } from './scan';

const NEAR = 200;

/** A part of the outline, in which each value that is not empty reads as `UNKNOWN_NEXT`. */
function textBetween(outline: Outline, start: number, end: number): string {
  const marks = slotsIn(outline, start, end).map(({ value }) =>
    value.kind === 'scalar' && !value.text ? '' : UNKNOWN_NEXT,
  );
  return replaceMarks(outline, outline.text.slice(start, end), marks);
}

function spellInLiteral(
  outline: Outline,
  slot: Slot,
  { literal, opening, body, closing }: Standing & { kind: 'literal' },
): boolean {
  const { text } = outline;
  const before = textBetween(outline, Math.max(body.start, slot.at - NEAR), slot.at);
  const after = textBetween(outline, slot.at + 1, Math.min(body.end, slot.at + NEAR));
  // The author's backslash acts on the value's first character, which may be meant.
  if (literal.skip?.includes(BACKSLASH_PAIR) && followsBackslash(before, before.length)) return false;
  const surroundings = {
    opening,
    closing,
    before,
    after,
    body: () => text.slice(body.start, body.end),
  };
  const spelled = literal.spell(outline.textOf(slot), surroundings);
  if (spelled?.ok) slot.text = spelled.value;
  else if (spelled) outline.refuse(slot, spelled.error);
  return spelled !== undefined;
}

function write(outline: Outline, language: Language): void {
  const standings = scanProgram(outline, language);
  for (const slot of outline.slots) {
    const standing = standings.get(slot);
    if (standing?.kind === 'literal' && spellInLiteral(outline, slot, standing)) continue;
    leaveAsCode(outline, slot);
    if (standing?.kind === 'comment') {
      if (/[\r\n]|\*\//.test(slot.text))
        remarkOnReader(outline, slot, 'it could end the comment that it stands in', '`text` escapes nothing');
    } else if (standing && (/["'`$\\\r\n]/.test(slot.text) || followsBackslash(outline.text, slot.at))) {
      remarkOnReader(outline, slot, `it is not certain how ${language.label} reads it here`, '`text` escapes nothing');
    }
  }
}

/** In a program, only a tag inside a string literal is escaped. Anywhere else its value is code. */
export function programFormat(language: Language): Format {
  return {
    label: language.label,
    layout: 'code',
    claims: (path) => language.extensions.test(path),
    write: (outline) => write(outline, language),
    sparing: true,
    comment: language.comment,
    needsLineFeed: language.needsLineFeed,
    foldsLineEnds: language.foldsLineEnds,
    isFragment: () => false,
    samples: ['"{{v}}"', "'{{v}}'", '{{v}}'],
    escapedForms: language.escapedForms,
  };
}
