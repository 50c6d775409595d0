import { foreignEnvEditor } from '@overmodel/text';
import { fillIn, requote, spellEach, type Context, type Format, type Outline } from '../../outline/outline';
import type { Slot } from '../../outline/segment';
import { lineBefore, remarkOnReader } from '../../outline/sparing';
import { unquoted, writeAssignments, type WrittenValue } from './assignments';

const isBare = (text: string): boolean => !/[\s\0-\x1f\x7f"'`$\\#&;|<>(){}]|^~|:~/.test(text);
const fitsSingle = (text: string): boolean => !/['\0\r]/.test(text);
// Inside double quotes the two readers share no escape, so the text must need none.
const fitsDouble = (text: string): boolean => !/["`\0\r]|\$(?![ .,])|\\(?:[nr\\$\n]|$)/.test(text);

/** The quotes that make `sh` and dotenv both read this text; nothing if there are none. */
function envQuote(text: string): '' | "'" | '"' | undefined {
  if (isBare(text)) return '';
  if (fitsSingle(text)) return "'";
  if (fitsDouble(text)) return '"';
  return undefined;
}

function write(outline: Outline): void {
  writeAssignments(outline, (context) => writeValue(outline, context));
  for (const slot of outline.slots) {
    if (slot.text.includes('$') && !/^\s*#/.test(lineBefore(outline, slot))) {
      remarkOnReader(
        outline,
        slot,
        'it holds a $, which Vite and Next expand even in quotes',
        '`env-expand`, `env-literal` or `env`',
      );
    }
  }
}

/** The author's quotes, if they can hold the text. */
function quoteForText(whole: string, given: string): string | undefined {
  if ((given === "'" && fitsSingle(whole)) || (given === '"' && fitsDouble(whole))) return given;
  if (given && isBare(whole)) return "'";
  return envQuote(whole);
}

/** The author's own `$OTHER`, escapes or inner quotes mean something, and single quotes would change that. */
function quoteBesideExpansion(outline: Outline, context: Context, content: string, given: string): string | undefined {
  const lengthensName = (slot: Slot): boolean =>
    /(?:\$\w*|\\)$/.test(outline.text.slice(Math.max(context.start, slot.at - 200), slot.at)) &&
    /^\w|^$/.test(outline.textOf(slot));
  if (context.slots.some(lengthensName)) return undefined;
  const values = context.slots.map(outline.textOf);
  if (!given && values.every(isBare)) return '';
  if (values.every(fitsDouble) && (given || !/[\\"']|^~/.test(content))) return '"';
  return undefined;
}

function writeValue(outline: Outline, context: Context): WrittenValue {
  const { given, content } = unquoted(outline, context);
  const whole = fillIn(outline, context.slots, content);
  // Inside another file, templates were written for one reader, and spaces alone do not trouble dotenv.
  if (outline.sparing && !given && /^[\w@%+=:,./-]+(?: [\w@%+=:,./-]+)*$/.test(whole)) {
    spellEach(outline, context.slots);
    return { context, quote: '', whole };
  }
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
  foldsLineEnds: true,
  layout: 'env',
  editor: foreignEnvEditor,
  claims: (path) => /\.env$|(?:^|\/)\.env\.[^/]*$/i.test(path),
  write,
};
