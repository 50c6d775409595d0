import { foreignEnvEditor } from '@overmodel/text';
import { replaceMarks, requote, spellEach, type Context, type Format, type Outline } from '../../outline/outline';
import { lineBefore } from '../../outline/sparing';
import { unquoted, writeAssignments, type WrittenValue } from './assignments';

const escape = (text: string): string => text.replaceAll('$', '\\$');

/** Whether dotenv reads the text back from between these quotes. It has no escape for a quote. */
function fits(text: string, quote: string): boolean {
  if (/[\0\r]/.test(text)) return false;
  if (!quote) return !/[#\n\u2028\u2029]|^[\s"'`]|\s$/.test(text);
  return !text.includes(quote) && (quote === "'" || !text.endsWith('\\')) && (quote !== '"' || !/\\[nr]/.test(text));
}

function writeValue(outline: Outline, context: Context): WrittenValue {
  const { slots } = context;
  const { given, content } = unquoted(outline, context);
  const texts = slots.map((slot) => escape(outline.textOf(slot)));
  const whole = replaceMarks(outline, content, texts);
  // The author's own escapes mean something only in the author's quotes.
  const keepsQuotes = given === '"' && content.includes('\\');
  const quote = keepsQuotes
    ? [given].find(() => texts.every((text) => fits(text, given)))
    : [given, "'", '"', '`'].find((one) => fits(whole, one));
  const lengthensName = slots.find(
    (slot) => /\$\w*$/.test(lineBefore(outline, slot)) && /^\w/.test(outline.textOf(slot)),
  );
  if (lengthensName)
    outline.refuse(lengthensName, 'it would lengthen the name before it', 'Put that name in braces: ${…}.');
  else if (quote === undefined)
    outline.refuse(slots[0], 'dotenv has no quotes that can hold it', 'Encode it, as in {{base64 NAME}}.');
  else requote(outline, context, content, quote, String);
  spellEach(outline, slots, escape);
  return { context, quote: quote ?? '', whole };
}

/** For dotenv with dotenv-expand, as Vite and Next use it, which expands `$` in any quotes. */
export const expandedEnvFormat: Format = {
  label: 'an env file that is expanded',
  foldsLineEnds: true,
  layout: 'env',
  editor: foreignEnvEditor,
  claims: () => false,
  write: (outline) => writeAssignments(outline, (context) => writeValue(outline, context)),
  sparing: true,
  escapedForms: (text) => [escape(text)],
};
