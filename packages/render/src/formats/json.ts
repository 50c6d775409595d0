import { escapeJson, indentAt, jsonEditor, jsonFlaw, lineEndIn, parseStrictJson } from '@overmodel/text';
import { bareMember, soleValue, structureOf, writeBare } from '../outline/bare';
import {
  eachContext,
  fillIn,
  requote,
  spellEach,
  spellInComment,
  spellInEscapedString,
  type Context,
  type Format,
  type Outline,
} from '../outline/outline';
import type { Slot } from '../outline/segment';
import type { Data } from '../values/value';

const CONTEXTS = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)|[^\s",:[\]{}/]+/g;
const COLON_NEXT = /\s*:/y;

function write(outline: Outline): void {
  eachContext(outline, CONTEXTS, (context, text) => {
    if (text.startsWith('"')) {
      spellInEscapedString(outline, context.slots, (value) => escapeJson(value, outline.asciiOnly));
    } else if (text.startsWith('/')) {
      spellInComment(outline, context.slots);
      if (text[1] === '*')
        for (const slot of context.slots) slot.text = slot.text.replace(/\*(?=\/|$)|^(?=\/|$)/g, '$& ');
    } else {
      writeUnquoted(outline, context, text);
    }
  });
}

function writeUnquoted(outline: Outline, context: Context, text: string): void {
  COLON_NEXT.lastIndex = context.end;
  if (!COLON_NEXT.test(outline.text)) {
    const sole = soleValue(context);
    const structure = structureOf(sole);
    if (structure) return writeStructure(outline, context.slots[0], structure);
    if (sole?.kind === 'scalar' && sole.typing !== 'string' && isWholeJson(sole.text))
      return spellEach(outline, context.slots);
    const whole = fillIn(outline, context.slots, text);
    if (outline.sparing && parseStrictJson(whole) !== undefined) return spellEach(outline, context.slots);
    if (writeBare(outline, context, whole)) return;
  }
  requote(outline, context, text, '"', (part) => escapeJson(part, outline.asciiOnly));
}

/** Over several lines, it takes the indentation and the line ends of the text around it. */
function writeStructure({ text, asciiOnly }: Outline, slot: Slot, data: Data): void {
  const step = slot.value.kind === 'scalar' ? slot.value.serializes?.step : undefined;
  if (!step) return void (slot.text = toJson(data, asciiOnly));
  const indent = indentAt(text, slot.at);
  slot.text = toJson(data, asciiOnly, indent.includes('\t') ? '\t' : step, indent).replaceAll('\n', lineEndIn(text));
}

function isWholeJson(text: string): boolean {
  return /^["[{]/.test(text) && parseStrictJson(text) !== undefined;
}

/** JSON with every digit of its numbers kept. It is on one line unless `step` gives an indentation. */
export function toJson(data: Data, asciiOnly = false, step = '', indent = ''): string {
  const quote = (text: string): string => `"${escapeJson(text, asciiOnly)}"`;
  if (data.kind === 'null') return 'null';
  if (data.kind === 'scalar') return bareMember(data) ?? quote(data.text);
  const inner = (item: Data): string => toJson(item, asciiOnly, step, indent + step);
  if (data.kind === 'items') return `[${laidOut(data.items.map(inner), step, indent)}]`;
  const entries = data.entries.map(([key, item]) => `${quote(key)}:${step && ' '}${inner(item)}`);
  return `{${laidOut(entries, step, indent)}}`;
}

function laidOut(members: readonly string[], step: string, indent: string): string {
  if (!step || !members.length) return members.join(',');
  return `\n${indent}${step}${members.join(`,\n${indent}${step}`)}\n${indent}`;
}

export const jsonFormat: Format = {
  label: 'JSON',
  foldsLineEnds: true,
  layout: 'json',
  editor: jsonEditor,
  comment: '//',
  claims: (path) => /\.jsonc?$/i.test(path),
  write,
  check: jsonFlaw,
  isFragment: (text) => /^\s*["[{]/.test(text),
  samples: ['"{{v}}"'],
  escapedForms: (text) => [JSON.stringify(text).slice(1, -1)],
};
