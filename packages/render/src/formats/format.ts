import type { Part } from '../draft';
import { partitionPoint } from '../source';
import type { Data } from '../value';

/** The place of one value. A format sets `text` to its spelling. */
export interface Slot extends Part {
  readonly value: Data;
}

/** The output with one `mark` character in place of each value: enough to tell the context of every tag. */
export interface Outline {
  readonly text: string;
  readonly mark: string;
  readonly slots: readonly Slot[];
  /** The file's encoding lacks most of Unicode, so a format that has escapes should use them. */
  readonly asciiOnly: boolean;
  /** A format sets this if its own parse of the outline already proves the output valid. */
  checked: boolean;
  /** The value's text. A list or group is refused. */
  textOf(slot: Slot): string;
  refuse(slot: Slot, reason: string, hint?: string): void;
  /** Replaces some of the author's text. Calls come in order, and cover no slot. */
  rewrite(start: number, end: number, text: string): void;
  fail(offset: number, cause: string): void;
}

/** A syntax error. `cause` never quotes the text, which may hold a secret. */
export interface Flaw {
  readonly offset: number;
  readonly cause: string;
}

export interface Format {
  readonly label: string;
  /** Indentation is syntax. */
  readonly indents?: boolean;
  write(outline: Outline): void;
  check?(output: string): Flaw | undefined;
}

/** A stretch of the outline that the format's parser reads as one thing. */
export interface Token {
  readonly start: number;
  readonly end: number;
  readonly slots: readonly Slot[];
}

export function tokenAt({ slots }: Outline, start: number, end: number): Token {
  const first = partitionPoint(slots, (slot) => slot.at < start);
  let last = first;
  while (last < slots.length && slots[last]!.at < end) last++;
  return { start, end, slots: slots.slice(first, last) };
}

/** Calls `visit` for each match of a global pattern that holds a slot. */
export function eachToken(outline: Outline, pattern: RegExp, visit: (token: Token, text: string) => void): void {
  const { text, slots } = outline;
  let next = 0;
  pattern.lastIndex = 0;
  for (let match; next < slots.length && (match = pattern.exec(text));) {
    const end = pattern.lastIndex;
    const first = next;
    while (next < slots.length && slots[next]!.at < end) next++;
    if (next > first) visit({ start: match.index, end, slots: slots.slice(first, next) }, match[0]);
  }
}

/** `content`, which has a mark for each slot, with the values in their places. */
export function fillIn(outline: Outline, slots: readonly Slot[], content: string): string {
  if (content === outline.mark) return outline.textOf(slots[0]!);
  return content.split(outline.mark).reduce((all, text, index) => all + outline.textOf(slots[index - 1]!) + text);
}

export function spellEach(
  outline: Outline,
  slots: readonly Slot[],
  escape: (text: string, slot: Slot) => string = String,
): void {
  for (const slot of slots) slot.text = escape(outline.textOf(slot), slot);
}

/** Writes a whole token anew between quotes. `content` is what it means, with a mark for each slot. */
export function requote(
  outline: Outline,
  token: Token,
  content: string,
  quote: string,
  escape: (text: string) => string,
  after = '',
): void {
  const texts = content.split(outline.mark);
  let start = token.start;
  for (const [index, text] of texts.entries()) {
    const slot = token.slots[index];
    const end = slot ? slot.at : token.end;
    outline.rewrite(start, end, (index ? '' : quote) + escape(text) + (slot ? '' : quote + after));
    start = end + 1;
  }
  spellEach(outline, token.slots, escape);
}

/** No parser reads a comment back, so it is enough that the value cannot end it. */
export function spellInComment(outline: Outline, slots: readonly Slot[]): void {
  spellEach(outline, slots, (text) =>
    text.replace(/[\0-\x08\n-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, (c) =>
      c === '\n' ? '\\n' : unicodeEscape(c),
    ),
  );
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
}

/** Whether an odd number of backslashes stands before `offset`, so that the last one would act on a value there. */
export function followsBackslash(text: string, offset: number): boolean {
  let start = offset;
  while (text[start - 1] === '\\') start--;
  return (offset - start) % 2 === 1;
}

export function refuseBackslash(outline: Outline, slot: Slot): string {
  outline.refuse(slot, 'the backslash before the tag would escape its first character', 'Write two backslashes there.');
  return '';
}
