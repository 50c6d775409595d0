import { contextAt, eachContext, slotsIn, spellInComment, type Context, type Outline } from '../../outline/outline';
import type { Slot } from '../../outline/segment';
import { leaveAlone } from '../../outline/sparing';

/** One line of an INI-like file, split where its value starts. */
interface IniLine {
  /** The slots of a section's header, of a key, or of a line that is only tags. */
  readonly inKey: readonly Slot[];
  /** From after the `=` and its spaces to the end of the line. */
  readonly value: Context | undefined;
  readonly key: string;
}

/** Visits each match of `lines` that holds a slot and is no comment. `separator` finds the end of the key. */
export function eachIniLine(outline: Outline, lines: RegExp, separator: RegExp, visit: (line: IniLine) => void): void {
  eachContext(outline, lines, ({ start, end, slots }, text) => {
    if (/^\s*[#;]/.test(text)) return keepInComment(outline, slots);
    const found = /^\s*\[/.test(text) ? null : separator.exec(text);
    const valueStart = found ? start + found.index + found[0].length : end;
    visit({
      inKey: slotsIn(outline, start, valueStart),
      value: contextAt(outline, valueStart, end),
      key: text.slice(0, found?.index),
    });
  });
}

/** A value in a comment keeps its bytes, unless it would end the comment. */
export function keepInComment(outline: Outline, slots: readonly Slot[]): void {
  leaveAlone(outline, slots);
  spellInComment(
    outline,
    slots.filter(({ text }) => /[\r\n]/.test(text)),
  );
}
