import { escapeDoubleQuoted, isTomlValue, tomlEditor, tomlFlaw } from '@overmodel/text';
import { bareMember, soleValue, structureOf, writeBare } from '../outline/bare';
import {
  contextAt,
  eachContext,
  fillIn,
  followsBackslash,
  refuseBackslash,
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

const STRING =
  /"""[^"\\]*(?:(?:\\[^]|"(?!""))[^"\\]*)*"{0,5}|'''[^']*(?:'(?!'')[^']*)*'{0,5}|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\n]*'?/;
const CONTEXTS = new RegExp(`${STRING.source}|#[^\\r\\n]*|[^\\s"'#,=[\\]{}]+`, 'g');
const BARE_KEY = /^[\w-]+$/;
const CONTROL = /[\0-\x08\x0b-\x1f\x7f]/;

function write(outline: Outline): void {
  const isKeyAt = keyFinder(outline.text);
  eachContext(outline, CONTEXTS, (context, text) => {
    if (text.startsWith('#')) spellInComment(outline, context.slots);
    else if (text.startsWith('"""')) writeMultiline(outline, context);
    else if (text.startsWith('"')) spellInEscapedString(outline, context.slots, (value) => escape(outline, value));
    else if (text.startsWith("'")) writeLiteral(outline, context, text);
    else if (isKeyAt(context.start)) writeKey(outline, context, text);
    else writeUnquoted(outline, context, text);
  });
}

const escape = (outline: Outline, text: string): string => escapeDoubleQuoted(text, outline.asciiOnly);

/** Tells keys from values. It must be asked about offsets in rising order. */
function keyFinder(text: string): (offset: number) => boolean {
  const marks = new RegExp(`${STRING.source}|#[^\\r\\n]*|[\\n,=[\\]{}]`, 'g');
  const open: string[] = [];
  let inKey = true;
  let match = marks.exec(text);
  return (offset) => {
    for (; match && match.index < offset; match = marks.exec(text)) {
      const [c] = match;
      if (c === '=') inKey = false;
      else if (c === '\n') inKey ||= !open.length;
      else if (c === ',') inKey = open.at(-1) === '{';
      else if (c === '{' || (c === '[' && !inKey)) {
        open.push(c);
        inKey = c === '{';
      } else if ((c === '}' || c === ']') && open.length) {
        open.pop();
        inKey = false;
      }
    }
    return inKey;
  };
}

function writeMultiline(outline: Outline, context: Context): void {
  const { text } = outline;
  spellEach(outline, context.slots, (value, slot) => {
    if (followsBackslash(text, slot.at)) return refuseBackslash(outline, slot);
    // A line end after the opening quotes is dropped, and so is all white space after a backslash that ends a line.
    const before = text.slice(Math.max(context.start, slot.at - 400), slot.at).replaceAll(outline.mark, '');
    const trims = before === '"""' || /\\[ \t]*\r?\n\s*$/.test(before);
    if (value === '' && before === '"""' && /[\r\n]/.test(text.charAt(slot.at + 1))) return '\n';
    const escaped = value
      .split('\n')
      .map((line) => escape(outline, line))
      .join('\n');
    if (!trims) return escaped;
    return escaped.replace(/^ /, '\\u0020').replace(/^\n/, '\\n');
  });
}

function writeLiteral(outline: Outline, context: Context, text: string): void {
  const multiline = text.startsWith("'''");
  const content = multiline ? text.slice(3, -3).replace(/^\r?\n/, '') : text.slice(1, -1);
  if (!text.endsWith(multiline ? "'''" : "'")) return spellEach(outline, context.slots, () => '');
  const whole = fillIn(outline, context.slots, content);
  const fits = context.slots
    .map((slot) => outline.textOf(slot))
    .every((value) => !CONTROL.test(value) && !(outline.asciiOnly && /[^\0-~]/.test(value)));
  const losesLineEnd = !/[\r\n]/.test(text.charAt(3)) && /^[\r\n]/.test(whole);
  if (fits && (multiline ? !/'''|'$/.test(whole) && !losesLineEnd : !/['\n]/.test(whole)))
    spellEach(outline, context.slots);
  else requote(outline, context, content.replaceAll('\r\n', '\n'), '"', (part) => escape(outline, part));
}

/** The author's dots separate keys; a value's dots do not. */
function writeKey(outline: Outline, context: Context, text: string): void {
  let start = context.start;
  for (const key of text.split('.')) {
    const end = start + key.length;
    const inner = contextAt(outline, start, end);
    if (inner && BARE_KEY.test(fillIn(outline, inner.slots, key))) spellEach(outline, inner.slots);
    else if (inner) requote(outline, inner, key, '"', (part) => escape(outline, part));
    start = end + 1;
  }
}

function writeUnquoted(outline: Outline, context: Context, text: string): void {
  const sole = soleValue(context);
  const structure = structureOf(sole);
  if (structure) {
    context.slots[0].text = toInlineToml(outline, context.slots[0], structure);
  } else if (
    sole?.kind === 'scalar' &&
    sole.typing !== 'string' &&
    /^["[{]/.test(sole.text) &&
    isTomlValue(sole.text)
  ) {
    spellEach(outline, context.slots);
  } else if (outline.sparing && isTomlValue(fillIn(outline, context.slots, text))) {
    spellEach(outline, context.slots);
  } else if (!writeBare(outline, context, fillIn(outline, context.slots, text), tomlNumber)) {
    requote(outline, context, text, '"', (part) => escape(outline, part));
  }
}

/** TOML's integers have 64 bits. */
function tomlNumber(bare: string): string | undefined {
  const overflows = /^-?\d{19,}$/.test(bare) && BigInt(bare) !== BigInt.asIntN(64, BigInt(bare));
  if (overflows) return undefined;
  return bare;
}

function toInlineToml(outline: Outline, slot: Slot, data: Data): string {
  const quote = (text: string): string => `"${escape(outline, text)}"`;
  if (data.kind === 'null') {
    outline.refuse(slot, `${data.name} is null, which TOML does not have`, 'Give it a value, or take it out.');
    return '';
  }
  if (data.kind === 'scalar') return tomlNumber(bareMember(data) ?? '') || quote(data.text);
  if (data.kind === 'items') return `[${data.items.map((item) => toInlineToml(outline, slot, item)).join(', ')}]`;
  const entries = data.entries.map(
    ([key, item]) => `${BARE_KEY.test(key) ? key : quote(key)} = ${toInlineToml(outline, slot, item)}`,
  );
  return entries.length ? `{ ${entries.join(', ')} }` : '{}';
}

export const tomlFormat: Format = {
  label: 'TOML',
  needsLineFeed: true,
  layout: 'toml',
  editor: tomlEditor,
  claims: (path) => /\.toml$/i.test(path),
  write,
  check: tomlFlaw,
  escapedForms: (text) => [escapeDoubleQuoted(text)],
};
