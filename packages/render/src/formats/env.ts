import { lastOf } from '@overmodel/text';
import type { Format } from '../outline/format';
import {
  contextAt,
  eachContext,
  fillIn,
  requote,
  slotsIn,
  spellEach,
  spellInComment,
  type Context,
  type Outline,
} from '../outline/outline';
import type { Slot } from '../outline/segment';

const VALUE = `'[^']*'(?=[ \\t]*(?:#|\\r?$))|"[^"\\\\]*(?:\\\\[^][^"\\\\]*)*"(?=[ \\t]*(?:#|\\r?$))|(?:[^ \\t\\r\\n]+|[ \\t]+(?=[^ \\t\\r\\n#]))*`;
const ENTRY = `([^\\s=#][^=\\r\\n]*)(?:(=(?:[ \\t]+(?![#\\s]))?)(${VALUE}))?`;
const CONTEXTS = new RegExp(`#[^\\r\\n]*|${ENTRY}`, 'gm');
const PARTS = new RegExp(ENTRY, 'm');

interface Written {
  readonly context: Context;
  readonly quote: string;
  readonly whole: string;
}

const isBare = (text: string): boolean => !/[\s\0-\x1f\x7f"'`$\\#&;|<>(){}]|^~|:~/.test(text);
const fitsSingle = (text: string): boolean => !/['\0\r]/.test(text);
// Inside double quotes the two readers share no escape, so the text must need none.
const fitsDouble = (text: string): boolean => !/["`\0\r]|\$(?![ .,])|\\(?:[nr\\$\n]|$)/.test(text);

/** The quotes that make `sh` and dotenv both read this text; nothing if there are none. */
function envQuote(text: string): '' | "'" | '"' | undefined {
  if (isBare(text)) return '';
  return fitsSingle(text) ? "'" : fitsDouble(text) ? '"' : undefined;
}

function write(outline: Outline): void {
  const values: Written[] = [];
  eachContext(outline, CONTEXTS, (context, text) => {
    if (text.startsWith('#')) return spellInComment(outline, context.slots);
    const [, key = '', equals = ''] = PARTS.exec(text) ?? [];
    spellEach(outline, slotsIn(outline, context.start, context.start + key.length), (name, slot) => {
      if (!/^[\w.-]+$/.test(name)) outline.refuse(slot, 'it is not a name for an environment variable');
      return name;
    });
    const value = contextAt(outline, context.start + key.length + equals.length, context.end);
    if (value) values.push(writeValue(outline, value));
  });

  if (values.some(endsInBackslash)) checkBackslashes(outline, values);
}

const endsInBackslash = ({ quote, whole }: Written): boolean => quote === "'" && whole.endsWith('\\');

/** dotenv takes \' for an escaped quote if a later quote can close the value instead. */
function checkBackslashes(outline: Outline, values: readonly Written[]): void {
  let output = '';
  let done = 0;
  const ends = values.map((value) => {
    const { context, quote, whole } = value;
    output += outline.text.slice(done, context.start) + quote + whole + quote;
    done = context.end;
    return { value, end: output.length };
  });
  output += outline.text.slice(done);
  const closesLater = /[^']*(?:(?<=\\)'[^']*)*'\s*(?:#|$)/my;
  for (const { value, end } of ends) {
    closesLater.lastIndex = end;
    if (!endsInBackslash(value) || !closesLater.test(output)) continue;
    outline.refuse(
      lastOf(value.context.slots),
      'dotenv would read its final backslash as an escape',
      'Drop the backslash, or move this line to the end.',
    );
  }
}

/** The author's quotes, if they can hold the text. */
function quoteForText(whole: string, given: string): string | undefined {
  if ((given === "'" && fitsSingle(whole)) || (given === '"' && fitsDouble(whole))) return given;
  return given && isBare(whole) ? "'" : envQuote(whole);
}

/** The author's own `$OTHER`, escapes or inner quotes mean something, and single quotes would change that. */
function quoteBesideExpansion(outline: Outline, context: Context, content: string, given: string): string | undefined {
  const lengthensName = (slot: Slot): boolean =>
    /(?:\$\w*|\\)$/.test(outline.text.slice(Math.max(context.start, slot.at - 200), slot.at)) &&
    /^\w|^$/.test(outline.textOf(slot));
  if (context.slots.some(lengthensName)) return undefined;
  const values = context.slots.map(outline.textOf);
  if (!given && values.every(isBare)) return '';
  return values.every(fitsDouble) && (given || !/[\\"']|^~/.test(content)) ? '"' : undefined;
}

function writeValue(outline: Outline, context: Context): Written {
  const text = outline.text.slice(context.start, context.end);
  const given = /^(["'])[^]*\1$/.exec(text)?.[1] ?? '';
  const content = given ? text.slice(1, -1) : text;
  const whole = fillIn(outline, context.slots, content);
  const expands = given !== "'" && (given ? /[$`\\]/ : /[$`\\"']|^~/).test(content);
  const quote = expands ? quoteBesideExpansion(outline, context, content, given) : quoteForText(whole, given);
  if (quote === undefined) {
    outline.refuse(
      context.slots.find((slot) => !isBare(outline.textOf(slot))) ?? context.slots[0],
      'no quoting is read the same by sh and by dotenv',
      'Encode it, as in {{base64 NAME}}, or write {{{NAME}}} and quote it for one reader yourself.',
    );
  } else {
    requote(outline, context, content, quote, String);
  }
  return { context, quote: quote ?? '', whole };
}

export const envFormat: Format = {
  label: 'an env file',
  claims: (path) => /\.env$|(?:^|\/)\.env\.[^/]*$/i.test(path),
  write,
};
