import {
  isNonEmpty,
  partitionPoint,
  unicodeEscape,
  type Editor,
  type Flaw,
  type LayoutKind,
  type NonEmpty,
  type NoticeCode,
  type Span,
} from '@overmodel/text';
import type { Slot } from './segment';

/** All that overmodel knows about writing one kind of target. */
export interface Format {
  /** What messages call it. */
  readonly label: string;
  /** Whether a target of this path, made from this template, has the format. */
  claims(path: string, template: string): boolean;
  /** Whether a template that no format claims is of this one, by its text alone. Such a target is written sparingly. */
  recognises?(template: string): boolean;
  /** It is always written sparingly: see `Outline`. */
  readonly sparing?: boolean;
  /** Inside another format: whether a value alone on its line is a piece of the document, and not one value. The default is yes. */
  isFragment?(text: string): boolean;
  /** Spells the value of every slot. */
  write(outline: Outline): void;
  /** The first syntax error of the finished output. */
  check?(output: string): Flaw | undefined;
  /** How single keys of such a file are changed. */
  readonly editor?: Editor;
  /** How its entries are found. The default is `text`: each line is one. */
  readonly layout?: LayoutKind;
  /** What starts a comment, and after a space what ends it. The default is `#`. */
  readonly comment?: string;
  /** Its reader takes a carriage return alone for no line end. */
  readonly needsLineFeed?: boolean;
  /** Its reader gives one value for LF and for CRLF, so the lines of a value can end as the template's do. */
  readonly foldsLineEnds?: boolean;
  /** Indentation is syntax. */
  readonly indents?: boolean;
  /** A space ends a value, so that what follows it on the line is something else. */
  readonly spaceSeparates?: boolean;
  /** Small documents with `{{v}}` in each kind of place where a value usually stands. The default is `k={{v}}`, bare and in quotes. */
  readonly samples?: readonly string[];
  /** How a text may read in such a file, so that a secret is found there, and a template's own escaping is recognised. */
  escapedForms?(text: string): readonly string[];
}

/** The output with one `mark` character in place of each value: enough to tell the context of every tag. */
export interface Outline {
  readonly text: string;
  readonly mark: string;
  readonly slots: readonly Slot[];
  /** The file's encoding lacks most of Unicode, so a format that has escapes should use them. */
  readonly asciiOnly: boolean;
  /**
   * Templates were written for this place while nothing escaped it, so a value keeps its bytes wherever its reader
   * takes them for that value, and what is not plainly one value is left alone.
   */
  readonly sparing: boolean;
  /** The format that a file of this name would have. None for plain text. */
  formatFor(name: string): Format | undefined;
  /** The span that came from the same partial as the slot, if one made it. */
  partialAround(slot: Slot): Span | undefined;
  /** A format sets this if its own parse of the outline already proves the output valid. */
  checked: boolean;
  /** The value's text. A list or group is refused. Written sparingly, it is without the escapes that the template put in. */
  textOf(slot: Slot): string;
  refuse(slot: Slot, reason: string, hint?: string): void;
  /** Adds a notice at the slot's tag. */
  remark(slot: Slot, code: NoticeCode, message: string, hint: string): void;
  /** Replaces some of the author's text. Calls come in order, and cover no slot. */
  rewrite(start: number, end: number, text: string): void;
  fail(offset: number, cause: string): void;
}

/** A span of the outline that the format's reader takes as one thing, such as a string or a comment, with the slots in it. */
export interface Context extends Span {
  readonly slots: NonEmpty<Slot>;
}

export function slotsIn({ slots }: Outline, start: number, end: number): Slot[] {
  const before = (offset: number): number => partitionPoint(slots, ({ at }) => at < offset);
  return slots.slice(before(start), before(end));
}

/** Nothing if the span holds no slot. */
export function contextAt(outline: Outline, start: number, end: number): Context | undefined {
  const slots = slotsIn(outline, start, end);
  return isNonEmpty(slots) ? { start, end, slots } : undefined;
}

/** Calls `visit` for each match of a global pattern that holds a slot. */
export function eachContext(outline: Outline, pattern: RegExp, visit: (context: Context, text: string) => void): void {
  const { text, slots } = outline;
  let next = 0;
  pattern.lastIndex = 0;
  for (let match; next < slots.length && (match = pattern.exec(text));) {
    const end = pattern.lastIndex;
    const first = next;
    while ((slots[next]?.at ?? end) < end) next++;
    const inside = next > first ? slots.slice(first, next) : NO_SLOTS;
    if (isNonEmpty(inside)) visit({ start: match.index, end, slots: inside }, match[0]);
  }
}

const NO_SLOTS: readonly Slot[] = [];

/** `content` with one of `texts` in the place of each mark. */
export function replaceMarks({ mark }: Outline, content: string, texts: readonly string[]): string {
  return content.split(mark).reduce((all, text, index) => all + (texts[index - 1] ?? '') + text);
}

/** `content`, which has a mark for each slot, with the values in their places. */
export function fillIn(outline: Outline, slots: NonEmpty<Slot>, content: string): string {
  if (content === outline.mark) return outline.textOf(slots[0]);
  return replaceMarks(outline, content, slots.map(outline.textOf));
}

export function spellEach(
  outline: Outline,
  slots: readonly Slot[],
  escape: (text: string, slot: Slot) => string = String,
): void {
  for (const slot of slots) slot.text = escape(outline.textOf(slot), slot);
}

/** Writes a whole context anew between quotes. `content` is what it means, with a mark for each slot. */
export function requote(
  outline: Outline,
  context: Context,
  content: string,
  quote: string,
  escape: (text: string) => string,
  after = '',
): void {
  if (escape('\n') !== '\n') refuseLineLeftOut(outline, context);
  const texts = content.split(outline.mark);
  let start = context.start;
  for (const [index, text] of texts.entries()) {
    const slot = context.slots[index];
    const end = slot?.at ?? context.end;
    let written = escape(text);
    if (index === 0) written = quote + written;
    if (!slot) written += quote + after;
    outline.rewrite(start, end, written);
    start = end + 1;
  }
  spellEach(outline, context.slots, escape);
}

/** In a text of several lines, `optional` takes out its own line. Once they are written as one, it would take them all. */
function refuseLineLeftOut(outline: Outline, { start, end, slots }: Context): void {
  const leftOut = slots.find(({ isLeftOut }) => isLeftOut);
  if (!leftOut || !outline.text.slice(start, end).trimEnd().includes('\n')) return;
  outline.refuse(
    leftOut,
    'its line cannot be left out, since another value needs this whole text on one line',
    'Put the line between {{#if NAME}} and {{/if}}.',
  );
}

/** No parser reads a comment back, so it is enough that the value cannot end it. */
export function spellInComment(outline: Outline, slots: readonly Slot[]): void {
  spellEach(outline, slots, (text) =>
    text.replace(/[\0-\x08\n-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, (c) =>
      c === '\n' ? '\\n' : unicodeEscape(c),
    ),
  );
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

/** Spells the values of a string in which a backslash starts an escape. */
export function spellInEscapedString(outline: Outline, slots: readonly Slot[], escape: (text: string) => string): void {
  spellEach(outline, slots, (value, slot) => {
    if (followsBackslash(outline.text, slot.at)) return refuseBackslash(outline, slot);
    return escape(value);
  });
}
