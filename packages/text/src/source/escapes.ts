/** The source of a regular expression that matches just this text. */
export const literally = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
}

/** For a character of ASCII. */
export function percentEscape(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

export const xmlEscape = (character: string): string => ENTITIES[character] ?? `&#${character.codePointAt(0)};`;

/** With all but letters, digits and `-._~` escaped, as RFC 3986 has it. */
export function urlEncoded(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replace(/[!'()*]/g, percentEscape);
}

const NEEDS_ESCAPE = /[^ !#-[\]-~]/;
const INVISIBLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;

/** The inside of a JSON string. YAML's double quotes and TOML's basic strings read it too. */
export function escapeJson(text: string, asciiOnly = false): string {
  if (!NEEDS_ESCAPE.test(text)) return text;
  return JSON.stringify(text)
    .slice(1, -1)
    .replace(asciiOnly ? /[^\0-~]/g : INVISIBLE, unicodeEscape);
}

/** As `escapeJson`, but YAML and TOML know no surrogate pairs. */
export function escapeDoubleQuoted(text: string, asciiOnly = false): string {
  const escaped = escapeJson(text);
  if (!asciiOnly) return escaped;
  const wide = (c: string): string => `\\U${Number(c.codePointAt(0)).toString(16).toUpperCase().padStart(8, '0')}`;
  return escaped.replace(/[^\0-~]/gu, (c) => (c.length > 1 ? wide(c) : unicodeEscape(c)));
}
