// Splits a text that has no parser into statements and comments.
import type { Span } from '../source/place';

interface Scanned {
  /** Mostly one line each, without the white space at its ends. */
  readonly statements: readonly Span[];
  readonly comments: readonly Span[];
}

const STRING = /"(?:[^"\\\n]|\\.)*"|(?<!\w)'(?:[^'\\\n]|\\.)*'/.source;
const HEREDOC = /<<[-~]?["']?(?<word>[A-Z]\w*)["']?\r?\n[^]*?^[ \t]*\k<word>\b/.source;
const SIGNS = /\\\r?\n|[\n()[\]{}]/.source;

// A comment is left out of the data. So where the language is not known, only what can be nothing else is one.
const CODE_COMMENT = /(?<!\S)(?:\/\/.*|\/\*[^]*?\*\/|#(?![\w!]).*)|(?<=^[ \t]*)#(?!!|\w+ *[=(;]).*/.source;
const TEXT_COMMENT =
  /(?<=^[ \t]*)(?:#(?!!|include\b|define\b|ifn?def\b|endif\b| ?syntax=)|;|\/\/).*|(?<=[;{}"'][ \t]+)#.*/.source;

const tokensOf = (comment: string, more = ''): RegExp =>
  new RegExp(`(?<comment>${comment})|${STRING}|${more}${HEREDOC}|${SIGNS}`, 'gm');

const CODE_TOKENS = tokensOf(CODE_COMMENT, `${/`(?:[^`\\]|\\[^])*`/.source}|`);
const TEXT_TOKENS = tokensOf(TEXT_COMMENT);

/** As nginx has it, where a directive goes on until its semicolon. */
function endsWithSemicolons(text: string): boolean {
  const lines = text.match(/^[ \t]*[^\s#].*/gm) ?? [];
  const ended = lines.filter((line) => /[;{}]\s*(?:#.*)?$/.test(line));
  return ended.length * 2 > lines.length && ended.some((line) => line.includes(';'));
}

/** A statement goes on over a backslash, a here-document, and a `[` or `(` that ends its line. One that ends with `{` opens a block. */
export function scanStatements(text: string, isCode: boolean): Scanned {
  const statements: Span[] = [];
  const comments: Span[] = [];
  let start = 0;
  let depth = 0;
  function endAt(offset: number, next: number): void {
    const written = text.slice(start, offset);
    const from = offset - written.trimStart().length;
    if (from < offset) statements.push({ start: from, end: start + written.trimEnd().length });
    start = next;
  }
  const waitsForSemicolon = !isCode && endsWithSemicolons(text);
  const closesNext = /\s*(?:\}|$)/y;
  function goesOnAt(offset: number): boolean {
    closesNext.lastIndex = offset;
    return (
      depth > 0 || (waitsForSemicolon && /[^\s;{}\]]\s*$/.test(text.slice(start, offset)) && !closesNext.test(text))
    );
  }
  const opensValue = /[ \t]*(?:(?:#|\/\/).*)?\r?\n/y;
  for (const { index, 0: token, groups } of text.matchAll(isCode ? CODE_TOKENS : TEXT_TOKENS)) {
    const end = index + token.length;
    opensValue.lastIndex = end;
    if (groups?.comment !== undefined) {
      comments.push({ start: index, end });
      if (!goesOnAt(index)) endAt(index, end);
    } else if (token === '\n') {
      if (!goesOnAt(index)) endAt(index, end);
    } else if (depth && /^[([{]$/.test(token)) depth++;
    else if (depth && /^[)\]}]$/.test(token)) depth--;
    else if (/^[([]$/.test(token) && opensValue.test(text)) depth++;
  }
  endAt(text.length, text.length);
  return { statements, comments };
}
