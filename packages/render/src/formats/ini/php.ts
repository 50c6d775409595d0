import { foreignIniEditor } from '@overmodel/text';
import { soleValue } from '../../outline/bare';
import { contextAt, fillIn, requote, spellEach, type Context, type Format, type Outline } from '../../outline/outline';
import { leaveAlone } from '../../outline/sparing';
import type { Data } from '../../values/value';
import { eachIniLine, keepInComment } from './lines';

const LINE = /[ \t]*[;#[][^\r\n]*|(?:"[^"\\]*(?:\\[^][^"\\]*)*"|[^\r\n;])+(?:;[^\r\n]*)?/g;
const VALUE_PART = /"[^"\\]*(?:\\[^][^"\\]*)*"?|'[^']*'?|;[^]*|\$\{[^}]*\}|[^"';\s](?:[ \t]*(?!\$\{)[^"'; \t])*/g;

const SWITCH = /^(?:on|off|yes|no|true|false)$/i;
const ERROR_LEVELS = /^[\s&|^~!()]*E_[A-Z_]+(?:[\s&|^~!()]+E_[A-Z_]+)*[\s)]*$/;
/** What ends a bare value or is an operator, a word that PHP turns into 1 or nothing, or what may be a constant. */
const NOT_BARE = /[\0-\x1f\x7f;="'|&~!()^]|\$(?![\w .-])|^ | $|(?:^| )(?:on|off|yes|no|true|false|none|null)(?: |$)/i;
const CONSTANT = /(?:^| )(?:[A-Z][A-Z\d]*_\w+|INF|NAN|SID|STD(?:IN|OUT|ERR))(?: |$)/;

// PHP takes \" at the end of a line for the end of a Windows path, so such a quote gets quotes of its own.
const escape = (text: string): string => text.replace(/[\\"$]/g, '\\$&').replace(/\\"(?=[\r\n]|$)/g, `"'"'"`);
const isSafeInQuotes = (text: string): boolean => !/"|\$(?:\{|$)|^\{|\\(?:[\\$]|$)/.test(text);

/** `Off` and `E_ALL & ~E_NOTICE` mean to PHP what they say, unless the model calls them text. */
function isMeantForPhp(value: Data | undefined): boolean {
  return (
    value?.kind === 'scalar' &&
    !value.secret &&
    value.typing !== 'string' &&
    (SWITCH.test(value.text) || ERROR_LEVELS.test(value.text))
  );
}

function writePart(outline: Outline, context: Context, text: string): void {
  const { slots } = context;
  if (text.startsWith(';')) return keepInComment(outline, slots);
  if (text.startsWith('${')) return leaveAlone(outline, slots);
  for (const slot of slots) if (outline.textOf(slot).includes('\0')) outline.refuse(slot, 'it holds a NUL character');
  if (text.startsWith('"'))
    return spellEach(outline, slots, (value) => (isSafeInQuotes(value) ? value : escape(value)));
  const single = text.startsWith("'");
  const content = single ? text.slice(1, -1) : text;
  const whole = fillIn(outline, slots, content);
  // The author's own operators make it an expression.
  if (!single && (/[|&~!()^]/.test(content) || isMeantForPhp(soleValue(context)))) return leaveAlone(outline, slots);
  const fits = single ? whole !== '' && !whole.includes("'") : !NOT_BARE.test(whole) && !CONSTANT.test(whole);
  if (fits) spellEach(outline, slots);
  else requote(outline, context, content, '"', escape);
}

function write(outline: Outline): void {
  eachIniLine(outline, LINE, /=[ \t]*/, ({ inKey, value }) => {
    leaveAlone(outline, inKey);
    if (!value) return;
    for (const { index, 0: text } of outline.text.slice(value.start, value.end).matchAll(VALUE_PART)) {
      const part = contextAt(outline, value.start + index, value.start + index + text.length);
      if (part) writePart(outline, part, text);
    }
  });
}

export const phpIniFormat: Format = {
  label: "PHP's INI",
  layout: 'ini',
  editor: foreignIniEditor,
  comment: ';',
  claims: (path) => /(?:^|\/)(?:php|\.user)\.ini$/i.test(path),
  write,
  sparing: true,
  escapedForms: (text) => [text.replace(/[\\"$]/g, '\\$&')],
};
