import type { ScalarEvent } from 'js-yaml';
import { jsYaml } from '../libraries';
import { fillIn, requote, spellEach, tokenAt, type Outline, type Token } from './format';
import { escapeDoubleQuoted } from './quoting';
import { parseYaml } from './yaml-parse';
import { YAML_UNPRINTABLE } from './yaml-plain';

const HEADER = /(?<=^|\s)([|>])([-+\d]{0,2})([ \t]*(?:#.*)?)\r?\n$/;

/**
 * Keeps the block and indents each line of a value, if that reads back right. What a block cannot say (a leading
 * space, a carriage return, a line break that would be folded) turns the whole scalar into a double-quoted one.
 */
export function writeBlockScalar(
  outline: Outline,
  token: Token,
  event: ScalarEvent,
  content: string,
  previousEnd: number,
): void {
  const { text } = outline;
  const values = token.slots.map((slot) => outline.textOf(slot));
  const printable = values.every(
    (value) => !YAML_UNPRINTABLE.test(value) && !(outline.asciiOnly && /[^\0-~]/.test(value)),
  );
  if (printable && event.indent > 0 && values.every((value) => /^\S.*$/.test(value)))
    return spellEach(outline, token.slots);

  const lineStart = Math.max(previousEnd, text.lastIndexOf('\n', token.start - 2) + 1);
  const header = HEADER.exec(text.slice(lineStart, token.start));
  if (!header) return outline.refuse(token.slots[0]!, 'the block scalar cannot hold it');
  const [line, style = '', flags = '', comment = ''] = header;
  const lineEnd = line.endsWith('\r\n') ? '\r\n' : '\n';

  const meant = values.map((value, index) => {
    const slot = token.slots[index]!;
    if (slot.value.kind !== 'scalar' || !slot.value.indents) return value;
    const column = slot.at - text.lastIndexOf('\n', slot.at) - 1;
    const extra = /^ *$/.test(text.slice(slot.at - column, slot.at)) ? column - event.indent : slot.value.indents.by;
    return value.replace(/\n(?=.)/g, `\n${' '.repeat(Math.max(0, extra))}`);
  });
  const padding = ' '.repeat(event.indent);
  const spelled = meant.map((value, index) => {
    const endsLine = /[\r\n]/.test(text[token.slots[index]!.at + 1] ?? '\n');
    return value.replace(
      /\n/g,
      (_, at: number) => lineEnd + (value[at + 1] === '\n' || (endsLine && at + 1 === value.length) ? '' : padding),
    );
  });
  const join = (template: string, parts: readonly string[]): string =>
    template.split(outline.mark).reduce((all, part, index) => all + parts[index - 1]! + part);

  // Under `|`, a value that ends the block with a line end of its own does not need a second one.
  const ownLineEnd = !/[-+]/.test(flags) && content.endsWith(`${outline.mark}\n`) && /[^\n]\n$/.test(meant.at(-1)!);
  const intended = ownLineEnd ? content.slice(0, -1) : content;

  if (printable && event.indent > 0) {
    const body = join(text.slice(token.start, token.end), spelled);
    const read = readBlock(style + flags.replace(/\d/, '1'), body, event.indent);
    if (read === join(intended, meant)) {
      if (ownLineEnd) spelled.push(spelled.pop()!.slice(0, -lineEnd.length));
      return token.slots.forEach((slot, index) => (slot.text = spelled[index]!));
    }
  }
  const whole = tokenAt(outline, token.start - line.length, token.end);
  if (whole.slots.length > token.slots.length || fillIn(outline, token.slots, content) !== join(content, meant)) {
    return outline.refuse(token.slots[0]!, 'the block scalar cannot hold it', 'Put the tag in double quotes instead.');
  }
  const after = comment + (text[token.end - 1] === '\n' ? lineEnd : '');
  requote(outline, whole, intended, '"', (part) => escapeDoubleQuoted(part, outline.asciiOnly), after);
}

function readBlock(header: string, body: string, indent: number): string | undefined {
  // libyaml refuses a tab where it is still looking for the block's indentation.
  if (/^[ \r\n]*\t/.test(body) || !/\S/.test(body)) return undefined;
  const text = `k: ${header}\n${body.replace(new RegExp(`^ {1,${indent}}`, 'gm'), ' ')}`;
  const events = parseYaml(text);
  const { EVENT_ID, getScalarValue } = jsYaml();
  const scalars = Array.isArray(events) ? events.filter((event) => event.type === EVENT_ID.SCALAR) : [];
  return scalars.length === 2 ? getScalarValue(text, scalars[1]!) : undefined;
}
