import { foreignPropertiesEditor, unicodeEscape } from '@overmodel/text';
import {
  eachContext,
  followsBackslash,
  refuseBackslash,
  spellEach,
  spellInComment,
  type Context,
  type Format,
  type Outline,
} from '../outline/outline';

const LINE = /[ \t\f]*(?:[#!][^\r\n]*|(?:[^\\\r\n]|\\(?:\r\n|[^]|$))[^\\\r\n]*(?:\\(?:\r\n|[^]|$)[^\\\r\n]*)*)/g;
const BLANK = '(?:[ \\t\\f]|\\\\(?:\\r\\n?|\\n))*';
const KEY = new RegExp(`^(${BLANK}(?:[^\\\\=: \\t\\f]|\\\\(?:\\r\\n?|\\n)[ \\t\\f]*|\\\\[^])*)${BLANK}([=:]?)${BLANK}`);
const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t', '\f': '\\f' };

function escapeProperty(text: string): string {
  return text.replace(/[^ -[\]-~]/g, (c) => ESCAPES[c] ?? unicodeEscape(c));
}

export function escapePropertyKey(text: string): string {
  return escapeProperty(text).replace(/[ =:#!]/g, '\\$&');
}

function write(outline: Outline): void {
  eachContext(outline, LINE, (context, line) => {
    if (/^[ \t\f]*[#!]/.test(line)) spellInComment(outline, context.slots);
    else writeEntry(outline, context, line);
  });
}

function writeEntry(outline: Outline, context: Context, line: string): void {
  const { text, mark } = outline;
  const [head = '', key = '', separator] = KEY.exec(line) ?? [];
  // Java drops white space where a value or a continued line starts. An empty value hands that position on.
  let valueStart = context.start + head.length;
  let lineStart = -1;
  spellEach(outline, context.slots, (value, slot) => {
    const inKey = slot.at < context.start + key.length;
    const escaped = inKey ? escapePropertyKey(value) : escapeProperty(value);
    if (followsBackslash(text, slot.at)) return /^[^\\tnrfu]/.test(escaped) ? escaped : refuseBackslash(outline, slot);
    if (inKey) {
      if (value === '' && key.trim() === mark && !separator)
        outline.refuse(slot, 'a key that stands without = cannot be empty');
      return escaped;
    }
    const startsValue = slot.at === valueStart;
    if (!startsValue && slot.at !== lineStart && !startsContinuedLine(text, slot.at)) return escaped;
    const dropped = startsValue && !separator ? /^[ \t\f=:]/ : /^[ \t\f]/;
    if (value !== '') return dropped.test(escaped) ? `\\${escaped}` : escaped;
    lineStart = slot.at + 1;
    if (startsValue) valueStart = lineStart;
    return dropped.test(text[lineStart] ?? '') ? '\\' : '';
  });
}

function startsContinuedLine(text: string, offset: number): boolean {
  let before = offset - 1;
  while (text[before] === ' ' || text[before] === '\t' || text[before] === '\f') before--;
  return text[before] === '\n' || text[before] === '\r';
}

export const propertiesFormat: Format = {
  label: 'a properties file',
  foldsLineEnds: true,
  layout: 'properties',
  editor: foreignPropertiesEditor,
  claims: (path) => /\.properties$/i.test(path),
  write,
  escapedForms: (text) => [escapeProperty(text)],
};
