import {
  eachToken,
  fillIn,
  requote,
  spellEach,
  spellInComment,
  tokenAt,
  type Format,
  type Outline,
  type Token,
} from './format';

const VALUE = `'[^']*'(?=[ \\t]*(?:#|\\r?$))|"[^"\\\\]*(?:\\\\[^][^"\\\\]*)*"(?=[ \\t]*(?:#|\\r?$))|(?:[^ \\t\\r\\n]+|[ \\t]+(?=[^ \\t\\r\\n#]))*`;
const ENTRY = `([^\\s=#][^=\\r\\n]*)(?:(=(?:[ \\t]+(?![#\\s]))?)(${VALUE}))?`;
const TOKEN = new RegExp(`#[^\\r\\n]*|${ENTRY}`, 'gm');
const PARTS = new RegExp(ENTRY, 'm');

interface Written {
  readonly token: Token;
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
  eachToken(outline, TOKEN, (token, text) => {
    if (text.startsWith('#')) return spellInComment(outline, token.slots);
    const [, key = '', equals = ''] = PARTS.exec(text)!;
    spellEach(outline, tokenAt(outline, token.start, token.start + key.length).slots, (name, slot) => {
      if (!/^[\w.-]+$/.test(name)) outline.refuse(slot, 'it is not a name for an environment variable');
      return name;
    });
    const value = tokenAt(outline, token.start + key.length + equals.length, token.end);
    if (value.slots.length) values.push(writeValue(outline, value));
  });

  if (values.some(endsInBackslash)) checkBackslashes(outline, values);
}

const endsInBackslash = ({ quote, whole }: Written): boolean => quote === "'" && whole.endsWith('\\');

/** dotenv takes \' for an escaped quote if a later quote can close the value instead. */
function checkBackslashes(outline: Outline, values: readonly Written[]): void {
  let output = '';
  let done = 0;
  const ends = values.map(({ token, quote, whole }) => {
    output += outline.text.slice(done, token.start) + quote + whole + quote;
    done = token.end;
    return output.length;
  });
  output += outline.text.slice(done);
  const closesLater = /[^']*(?:(?<=\\)'[^']*)*'\s*(?:#|$)/my;
  for (const [index, value] of values.entries()) {
    closesLater.lastIndex = ends[index]!;
    if (!endsInBackslash(value) || !closesLater.test(output)) continue;
    outline.refuse(
      value.token.slots.at(-1)!,
      'dotenv would read its final backslash as an escape',
      'Drop the backslash, or move this line to the end.',
    );
  }
}

function writeValue(outline: Outline, token: Token): Written {
  const text = outline.text.slice(token.start, token.end);
  const given = /^(["'])[^]*\1$/.exec(text)?.[1] ?? '';
  const content = given ? text.slice(1, -1) : text;
  const whole = fillIn(outline, token.slots, content);
  // The author's own `$OTHER`, escapes or inner quotes mean something, and other quotes would change that.
  const active = given !== "'" && (given ? /[$`\\]/ : /[$`\\"']|^~/).test(content);
  const values = token.slots.map((slot) => outline.textOf(slot));
  const joinsName =
    active &&
    token.slots.some(
      ({ at }, index) =>
        /(?:\$\w*|\\)$/.test(outline.text.slice(Math.max(token.start, at - 200), at)) && /^\w|^$/.test(values[index]!),
    );

  let quote: string | undefined;
  if (joinsName) quote = undefined;
  else if (!active)
    quote =
      (given === "'" && fitsSingle(whole)) || (given === '"' && fitsDouble(whole))
        ? given
        : envQuote(whole) === '' && given
          ? "'"
          : envQuote(whole);
  else if (!given && values.every(isBare)) quote = '';
  else if (values.every(fitsDouble) && (given || !/[\\"']|^~/.test(content))) quote = '"';

  if (quote === undefined) {
    const culprit =
      token.slots[
        Math.max(
          0,
          values.findIndex((value) => !isBare(value)),
        )
      ]!;
    outline.refuse(
      culprit,
      'no quoting is read the same by sh and by dotenv',
      'Encode it, as in {{base64 NAME}}, or write {{{NAME}}} and quote it for one reader yourself.',
    );
  } else {
    requote(outline, token, content, quote, String);
  }
  return { token, quote: quote ?? '', whole };
}

export const env: Format = { label: 'an env file', write };
