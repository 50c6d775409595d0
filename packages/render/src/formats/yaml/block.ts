import { escapeDoubleQuoted, jsYaml, lastOf, spliced, YAML_UNPRINTABLE, yamlEvents } from '@overmodel/text';
import type { ScalarEvent } from 'js-yaml';
import { fillIn, replaceMarks, requote, spellEach, type Context, type Outline } from '../../outline/outline';
import type { Slot } from '../../outline/segment';
import type { BlockContent } from './embedded';

const HEADER = /(?<=^|\s)([|>])([-+\d]{0,2})([ \t]*(?:#.*)?)\r?\n$/;

/** The line that opens a block scalar, from its `|` or `>`. */
interface Header {
  readonly line: string;
  readonly style: string;
  readonly flags: string;
  readonly comment: string;
  readonly lineEnd: string;
}

/** `previousEnd` is where the scalar before the block ends. */
function headerBefore(text: string, bodyStart: number, previousEnd: number): Header | undefined {
  const lineStart = Math.max(previousEnd, text.lastIndexOf('\n', bodyStart - 2) + 1);
  const found = HEADER.exec(text.slice(lineStart, bodyStart));
  if (!found) return undefined;
  const [line, style = '', flags = '', comment = ''] = found;
  return { line, style, flags, comment, lineEnd: line.endsWith('\r\n') ? '\r\n' : '\n' };
}

/**
 * Keeps the block and indents each line of a value, if that reads back right. What a block cannot say (a leading
 * space, a carriage return, a line break that would be folded) turns the whole scalar into a double-quoted one.
 */
export function writeBlockScalar(
  outline: Outline,
  context: Context,
  event: ScalarEvent,
  { content, rewrites }: BlockContent,
  previousEnd: number,
): void {
  const { text } = outline;
  const values = context.slots.map((slot) => outline.textOf(slot));
  const printable = values.every(
    (value) => !YAML_UNPRINTABLE.test(value) && !(outline.asciiOnly && /[^\0-~]/.test(value)),
  );
  const keepBlock = (): void =>
    rewrites.forEach((rewrite) => outline.rewrite(rewrite.start, rewrite.end, rewrite.text));
  if (printable && event.indent > 0 && values.every((value) => /^\S.*$/.test(value))) {
    spellEach(outline, context.slots);
    return keepBlock();
  }

  const header = headerBefore(text, context.start, previousEnd);
  if (!header) return outline.refuse(context.slots[0], 'the block scalar cannot hold it');
  const { line, style, flags, lineEnd } = header;

  const meant = context.slots.map((slot) => intendedText(outline, slot, event.indent));
  // Under `|`, a value that ends the block with a line end of its own does not need a second one.
  const ownLineEnd =
    !/[-+]/.test(flags) && content.endsWith(`${outline.mark}\n`) && /[^\n]\n$/.test(meant.at(-1) ?? '');
  const intended = ownLineEnd ? content.slice(0, -1) : content;

  if (printable && event.indent > 0) {
    for (const slot of context.slots) slot.text = indentedText(outline, slot, event.indent, lineEnd);
    const body = replaceMarks(
      outline,
      spliced(text.slice(context.start, context.end), rewrites, context.start),
      context.slots.map((slot) => slot.text),
    );
    if (readBlock(style + flags.replace(/\d/, '1'), body, event.indent) === replaceMarks(outline, intended, meant)) {
      const last = lastOf(context.slots);
      if (ownLineEnd) last.text = last.text.slice(0, -lineEnd.length);
      return keepBlock();
    }
  }
  const quotesMeanTheSame =
    !line.includes(outline.mark) && fillIn(outline, context.slots, content) === replaceMarks(outline, content, meant);
  if (quotesMeanTheSame) return quoteBlock(outline, context, header, intended);
  outline.refuse(context.slots[0], 'the block scalar cannot hold it', 'Put the tag in double quotes instead.');
}

/** Writes the header and the body anew as one double-quoted scalar, and keeps the header's comment. */
function quoteBlock(outline: Outline, body: Context, { line, comment, lineEnd }: Header, content: string): void {
  const whole = { ...body, start: body.start - line.length };
  const after = comment + (outline.text[body.end - 1] === '\n' ? lineEnd : '');
  requote(outline, whole, content, '"', (part) => escapeDoubleQuoted(part, outline.asciiOnly), after);
}

/** What the block should read as where the slot is: the value, with what the `indent` helper adds beyond the block's own indentation. */
function intendedText(outline: Outline, slot: Slot, indent: number): string {
  const value = outline.textOf(slot);
  if (slot.value.kind !== 'scalar' || !slot.value.indents) return value;
  const before = outline.text.slice(outline.text.lastIndexOf('\n', slot.at) + 1, slot.at);
  const extra = /^ *$/.test(before) ? before.length - indent : slot.value.indents.by;
  return value.replace(/\n(?=.)/g, `\n${' '.repeat(Math.max(0, extra))}`);
}

function indentedText(outline: Outline, slot: Slot, indent: number, lineEnd: string): string {
  const value = intendedText(outline, slot, indent);
  const endsLine = /[\r\n]/.test(outline.text[slot.at + 1] ?? '\n');
  const startsBlankLine = (at: number): boolean => value[at + 1] === '\n' || (endsLine && at + 1 === value.length);
  return value.replace(/\n/g, (_, at: number) => lineEnd + (startsBlankLine(at) ? '' : ' '.repeat(indent)));
}

function readBlock(header: string, body: string, indent: number): string | undefined {
  // libyaml refuses a tab where it is still looking for the block's indentation.
  if (/^[ \r\n]*\t/.test(body) || !/\S/.test(body)) return undefined;
  const text = `k: ${header}\n${body.replace(new RegExp(`^ {1,${indent}}`, 'gm'), ' ')}`;
  const events = yamlEvents(text);
  const { EVENT_ID, getScalarValue } = jsYaml();
  const [, value, extra] = events.ok ? events.value.filter((event) => event.type === EVENT_ID.SCALAR) : [];
  return value && !extra ? getScalarValue(text, value) : undefined;
}
