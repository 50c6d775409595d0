import type { AST, ParseError } from 'toml-eslint-parser';
import { tomlParser } from '../libraries';
import { TOO_DEEP } from '../limits';
import { soleValue, writeBare } from './bare';
import {
  eachToken,
  fillIn,
  followsBackslash,
  refuseBackslash,
  requote,
  spellEach,
  spellInComment,
  type Flaw,
  type Format,
  type Outline,
  type Token,
} from './format';
import { escapeDoubleQuoted } from './quoting';
import { toInlineToml, tomlNumber } from './serialize';

const STRING =
  /"""[^"\\]*(?:(?:\\[^]|"(?!""))[^"\\]*)*"{0,5}|'''[^']*(?:'(?!'')[^']*)*'{0,5}|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\n]*'?/;
const TOKEN = new RegExp(`${STRING.source}|#[^\\r\\n]*|[^\\s"'#,=[\\]{}]+`, 'g');
const CONTROL = /[\0-\x08\x0b-\x1f\x7f]/;

function write(outline: Outline): void {
  const isKeyAt = keyFinder(outline.text);
  eachToken(outline, TOKEN, (token, text) => {
    if (text.startsWith('#')) spellInComment(outline, token.slots);
    else if (text.startsWith('"""')) writeMultiline(outline, token);
    else if (text.startsWith('"'))
      spellEach(outline, token.slots, (value, slot) =>
        followsBackslash(outline.text, slot.at) ? refuseBackslash(outline, slot) : escape(outline, value),
      );
    else if (text.startsWith("'")) writeLiteral(outline, token, text);
    else if (isKeyAt(token.start)) writeKey(outline, token, text);
    else writeUnquoted(outline, token, text);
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

function writeMultiline(outline: Outline, token: Token): void {
  const { text } = outline;
  spellEach(outline, token.slots, (value, slot) => {
    if (followsBackslash(text, slot.at)) return refuseBackslash(outline, slot);
    // A line end after the opening quotes is dropped, and so is all white space after a backslash that ends a line.
    const before = text.slice(Math.max(token.start, slot.at - 400), slot.at).replaceAll(outline.mark, '');
    const trims = before === '"""' || /\\[ \t]*\r?\n\s*$/.test(before);
    const lines = value.split('\n').map((line) => escape(outline, line));
    if (value === '' && before === '"""' && /[\r\n]/.test(text[slot.at + 1]!)) return '\n';
    return trims ? lines.join('\n').replace(/^[ \n]/, (c) => (c === ' ' ? '\\u0020' : '\\n')) : lines.join('\n');
  });
}

function writeLiteral(outline: Outline, token: Token, text: string): void {
  const multiline = text.startsWith("'''");
  const content = multiline ? text.slice(3, -3).replace(/^\r?\n/, '') : text.slice(1, -1);
  if (!text.endsWith(multiline ? "'''" : "'")) return spellEach(outline, token.slots, () => '');
  const whole = fillIn(outline, token.slots, content);
  const fits = token.slots
    .map((slot) => outline.textOf(slot))
    .every((value) => !CONTROL.test(value) && !(outline.asciiOnly && /[^\0-~]/.test(value)));
  const losesLineEnd = !/[\r\n]/.test(text[3]!) && /^[\r\n]/.test(whole);
  if (fits && (multiline ? !/'''|'$/.test(whole) && !losesLineEnd : !/['\n]/.test(whole)))
    spellEach(outline, token.slots);
  else requote(outline, token, content.replaceAll('\r\n', '\n'), '"', (part) => escape(outline, part));
}

/** The author's dots separate keys; a value's dots do not. */
function writeKey(outline: Outline, token: Token, text: string): void {
  let start = token.start;
  for (const key of text.split('.')) {
    const end = start + key.length;
    const part = { start, end, slots: token.slots.filter(({ at }) => at >= end - key.length && at < end) };
    if (!part.slots.length || /^[\w-]+$/.test(fillIn(outline, part.slots, key))) spellEach(outline, part.slots);
    else requote(outline, part, key, '"', (piece) => escape(outline, piece));
    start = end + 1;
  }
}

function writeUnquoted(outline: Outline, token: Token, text: string): void {
  const sole = soleValue(token);
  if (sole && (sole.kind !== 'scalar' || sole.serializes)) {
    token.slots[0]!.text = toInlineToml(sole.kind === 'scalar' ? sole.serializes!.data : sole, outline.asciiOnly);
  } else if (sole && sole.typing !== 'string' && isWholeToml(sole.text)) {
    spellEach(outline, token.slots);
  } else if (!writeBare(outline, token, fillIn(outline, token.slots, text), tomlNumber)) {
    requote(outline, token, text, '"', (part) => escape(outline, part));
  }
}

function isWholeToml(text: string): boolean {
  if (!/^["[{]/.test(text)) return false;
  const program = parseToml(`k=${text}`, '1.0');
  return (
    'body' in program && program.body[0].body.length === 1 && program.body[0].body[0]!.range[1] === text.length + 2
  );
}

export function parseToml(text: string, tomlVersion: '1.0' | '1.1' = '1.1'): AST.TOMLProgram | Flaw {
  try {
    return tomlParser().parseTOML(text, { tomlVersion });
  } catch (cause) {
    const { index, message } = cause as Partial<ParseError>;
    if (index === undefined) return { offset: 0, cause: TOO_DEEP };
    return { offset: index, cause: message!.replace(/^./, (c) => c.toLowerCase()).replace(/: .*/s, '') };
  }
}

function check(output: string): Flaw | undefined {
  const program = parseToml(output);
  return 'cause' in program ? program : undefined;
}

export const toml: Format = { label: 'TOML', write, check };
