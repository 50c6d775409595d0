import {
  contextAt,
  followsBackslash,
  requote,
  spellEach,
  type Context,
  type Format,
  type Outline,
} from '../outline/outline';
import type { Slot } from '../outline/segment';
import { leaveAlone, lineAfter, remarkOnReader } from '../outline/sparing';
import { eachIniLine } from './ini/lines';

const LINE = /[ \t]*[#;][^\n]*|(?:[^\\\n]+|\\\r?[^]?)+/g;
const WORD = /(?:"[^"\\]*(?:\\[^][^"\\]*)*"?|'[^'\\]*(?:\\[^][^'\\]*)*'?|\\\S|[^\s"'\\])+/g;
const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r' };

const doublePercents = (text: string): string => text.replaceAll('%', '%%');

function inQuotes(text: string, quote: string): string {
  return text.replace(quote === '"' ? /[\\"\n\r]/g : /[\\'\n\r]/g, (c) => ESCAPES[c] ?? `\\${c}`);
}

/** A `%` before anything but a letter, a digit or another is only that, and `CPUQuota=50%` must not be doubled. */
function withoutSpecifiers({ text, mark }: Outline, { at }: Slot, value: string): string {
  const next = text[at + 1] === mark ? 'a' : text.charAt(at + 1);
  const lookedAt = next === '%' && !value.endsWith('%') ? value : value + next;
  if (/%[A-Za-z\d%]/.test(lookedAt)) return doublePercents(value);
  return value;
}

/** The quote that is open at the end of this part of a word. */
function openQuote(text: string): string {
  return /["']/.exec(text.replace(/\\[^]/g, '').replace(/"[^"]*"|'[^']*'|(["'])[^]*/g, '$1'))?.[0] ?? '';
}

/** A setting that takes the rest of its line. A backslash before a line break continues that line, as its author may mean. */
function writePlain(outline: Outline, slots: readonly Slot[]): void {
  spellEach(outline, slots, (value, slot) => {
    const continuesLine = followsBackslash(value, value.length) && !lineAfter(outline, slot);
    if (/(?<!\\)\n|[\r\0]/.test(value) || continuesLine)
      outline.refuse(slot, 'it holds a line break, or ends the line with a backslash');
    return withoutSpecifiers(outline, slot, value);
  });
}

function writeWord(outline: Outline, word: Context, text: string, isAssignment: boolean): void {
  const needsQuotes = (slot: Slot): boolean => /[ \t\r\n"'\\]/.test(outline.textOf(slot));
  // A tag before the `=` may stand for several assignments, and one in a command for several arguments.
  const isValue = (slot: Slot): boolean => isAssignment && text.slice(0, slot.at - word.start).includes('=');
  for (const slot of word.slots)
    if (outline.textOf(slot).includes('\0')) outline.refuse(slot, 'it holds a NUL character');
  if (!/["'\\]/.test(text) && word.slots.every(isValue) && word.slots.some(needsQuotes)) {
    requote(outline, word, text, '"', String);
    return spellEach(outline, word.slots, (value, slot) => inQuotes(withoutSpecifiers(outline, slot, value), '"'));
  }
  for (const slot of word.slots) {
    const quote = openQuote(text.slice(0, slot.at - word.start));
    const value = withoutSpecifiers(outline, slot, outline.textOf(slot));
    if (quote) slot.text = inQuotes(value, quote);
    else if (isValue(slot) && needsQuotes(slot)) slot.text = `"${inQuotes(value, '"')}"`;
    else writePlain(outline, [slot]);
    if (!isAssignment && /\$[\w{$]/.test(value) && slot.value.secret)
      remarkOnReader(outline, slot, 'systemd may expand a $ in it', '`systemd`');
  }
}

function write(outline: Outline): void {
  eachIniLine(outline, LINE, /=[ \t]*/, ({ inKey, value, key }) => {
    leaveAlone(outline, inKey);
    if (!value) return;
    const setting = key.trim();
    if (setting !== 'Environment' && !setting.startsWith('Exec')) return writePlain(outline, value.slots);
    for (const { index, 0: text } of outline.text.slice(value.start, value.end).matchAll(WORD)) {
      const word = contextAt(outline, value.start + index, value.start + index + text.length);
      if (word) writeWord(outline, word, text, setting === 'Environment');
    }
  });
}

/** Avahi and D-Bus have `.service` files too, and `.path` or `.target` may be anything. */
function claims(path: string, template: string): boolean {
  if (/\.(?:service|socket|timer)(?:\.d\/[^/]+\.conf)?$/.test(path))
    return !/^\s*<\?xml|^\[D-BUS Service\]/m.test(template);
  return (
    /\.(?:mount|automount|path|target|slice|swap)(?:\.d\/[^/]+\.conf)?$/.test(path) &&
    /^\[(?:Unit|Mount|Automount|Path|Slice|Swap|Install)\]/m.test(template)
  );
}

export const systemdFormat: Format = {
  label: 'a systemd unit',
  foldsLineEnds: true,
  claims,
  write,
  sparing: true,
  spaceSeparates: true,
  escapedForms: (text) => [doublePercents(text), inQuotes(doublePercents(text), '"')],
};
