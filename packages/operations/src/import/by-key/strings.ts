// The strings of a text that has no parser.
import type { FormatName } from '@overmodel/render';

const WITH_BACKSLASHES = /^(["'`])(?:(?!\1)[^\\]|\\[^])*\1$/;
/** As PowerShell has them, and cmd without the escapes. A backslash is text there, so a path may end with one. */
const WITHOUT_BACKSLASHES = /^(?:'(?:[^']|'')*'|"(?:[^"`]|""|`[^])*")$/;

/** The quote around a text that is one string, and otherwise the empty text. */
export const quoteAround = (written: string): string =>
  WITH_BACKSLASHES.test(written) || WITHOUT_BACKSLASHES.test(written) ? written.charAt(0) : '';

/** What stands between the quotes of a program's string, without the escapes that a tag there would write. */
export function unescaped(inner: string, quote: string, format: FormatName): string {
  if (format !== 'powershell') return inner.replace(/\\([\\"'`])/g, '$1');
  return quote === "'" ? inner.replaceAll("''", "'") : inner.replace(/`([`"$])/g, '$1');
}
