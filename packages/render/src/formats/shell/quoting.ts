/** What surrounds a position in a shell script. */
export type Quoting =
  | { readonly kind: 'word' | 'single' | 'double' | 'ansi' | 'comment' | 'arithmetic' | 'escaped' }
  /** Inside `${…}` that is itself inside double quotes. */
  | { readonly kind: 'quoted-parameter' }
  /** Where quoting differs between shells, or has to be applied twice: backticks, `${…}` in a here-document. */
  | { readonly kind: 'fragile' }
  | HereDocument;

export interface HereDocument {
  readonly kind: 'here';
  readonly delimiter: string;
  readonly expands: boolean;
  readonly stripsTabs: boolean;
}

const HERE = /<<(-?)[ \t]*((?:'[^']*'|"[^"]*"|\\.|[^\s;&|<>()'"\\])+)/y;
const KEYWORD = /(?:case|esac)(?=[\s;)]|$)/y;

/** A pass over one script. */
interface Scanner {
  readonly text: string;
  readonly mark: string;
  readonly quotings: Quoting[];
  /** Here-documents whose bodies start at the next line. */
  readonly pending: HereDocument[];
  at: number;
  /** The end of the script, or of the here-document that is being read. */
  limit: number;
}

/** The quoting of each `mark` in a script, in order. It follows quotes, substitutions and here-documents. */
export function quotingsOf(text: string, mark: string): Quoting[] {
  const scanner: Scanner = { text, mark, quotings: [], pending: [], at: 0, limit: text.length };
  readCommands(scanner);
  return scanner.quotings;
}

/** Takes everything up to `end` as having one quoting. */
function skipTo(scanner: Scanner, end: number, quoting: Quoting): void {
  const { text, mark, limit } = scanner;
  const stop = end < 0 || end > limit ? limit : end;
  for (; scanner.at < stop; scanner.at++) if (text[scanner.at] === mark) scanner.quotings.push(quoting);
}

function skipQuoted(scanner: Scanner, close: string, escapes: boolean, quoting: Quoting): void {
  const { text, limit } = scanner;
  let end = scanner.at;
  while (end < limit && text[end] !== close) end += escapes && text[end] === '\\' ? 2 : 1;
  skipTo(scanner, end + 1, quoting);
}

/** Reads what a backslash, backtick or dollar sign opens, if one stands here. */
function readExpansion(scanner: Scanner, outer: Quoting['kind']): boolean {
  const { text, at } = scanner;
  if (text[at] === '\\') {
    skipTo(scanner, at + 2, { kind: 'escaped' });
  } else if (text[at] === '`') {
    scanner.at++;
    skipQuoted(scanner, '`', true, { kind: 'fragile' });
  } else if (text[at] !== '$') {
    return false;
  } else if (text.startsWith('((', at + 1)) {
    scanner.at++;
    readArithmetic(scanner);
  } else if (text[at + 1] === '(') {
    scanner.at += 2;
    readCommands(scanner, ')');
  } else if (text[at + 1] === '{') {
    scanner.at += 2;
    readParameter(scanner, outer);
  } else {
    scanner.at += /[$#]/.test(text.charAt(at + 1)) ? 2 : 1;
  }
  return true;
}

function readArithmetic(scanner: Scanner): void {
  const { text, limit } = scanner;
  let end = scanner.at;
  for (let depth = 0; end < limit; end++) {
    if (text[end] === '(') depth++;
    else if (text[end] === ')') depth--;
    if (depth <= 0) break;
  }
  skipTo(scanner, end + 1, { kind: 'arithmetic' });
}

function quotingInParameter(outer: Quoting['kind']): 'word' | 'fragile' | 'quoted-parameter' {
  if (outer === 'word') return 'word';
  if (outer === 'here' || outer === 'fragile') return 'fragile';
  return 'quoted-parameter';
}

function readParameter(scanner: Scanner, outer: Quoting['kind']): void {
  const { text, at } = scanner;
  const kind = quotingInParameter(outer);
  const [name = ''] = /^[#!]?[^-+=?%#/:}]*/.exec(text.slice(at, at + 200)) ?? [];
  skipTo(scanner, at + name.length, { kind: 'fragile' });
  while (scanner.at < scanner.limit && text[scanner.at] !== '}') {
    if ((kind === 'word' || text[scanner.at] === '"') && readQuotes(scanner)) continue;
    if (!readExpansion(scanner, kind)) skipTo(scanner, scanner.at + 1, { kind });
  }
  scanner.at++;
}

function readInterpolated(scanner: Scanner, quoting: Quoting, close?: string): void {
  while (scanner.at < scanner.limit && scanner.text[scanner.at] !== close) {
    if (!readExpansion(scanner, quoting.kind)) skipTo(scanner, scanner.at + 1, quoting);
  }
}

/** Reads a quoted string, if one starts here. */
function readQuotes(scanner: Scanner): boolean {
  const { text, at } = scanner;
  if (text.startsWith("$'", at)) {
    scanner.at += 2;
    skipQuoted(scanner, "'", true, { kind: 'ansi' });
  } else if (text[at] === "'") {
    scanner.at++;
    skipQuoted(scanner, "'", false, { kind: 'single' });
  } else if (text[at] === '"') {
    scanner.at++;
    readInterpolated(scanner, { kind: 'double' }, '"');
    scanner.at++;
  } else {
    return false;
  }
  return true;
}

function readHereDocuments(scanner: Scanner): void {
  const { text, limit } = scanner;
  for (const here of scanner.pending.splice(0)) {
    let end = scanner.at;
    let next = limit;
    for (; end < limit; end = next) {
      const lineEnd = text.indexOf('\n', end);
      next = lineEnd < 0 ? limit : lineEnd + 1;
      const line = text.slice(end, next).replace(/\r?\n$/, '');
      if ((here.stripsTabs ? line.replace(/^\t+/, '') : line) === here.delimiter) break;
    }
    scanner.limit = Math.min(end, limit);
    if (here.expands) readInterpolated(scanner, here);
    else skipTo(scanner, scanner.limit, here);
    scanner.at = scanner.limit;
    scanner.limit = limit;
    skipTo(scanner, next, { kind: 'fragile' });
  }
}

/** Reads `<<WORD`, if it stands here. */
function readHereOperator(scanner: Scanner): boolean {
  const { text, at } = scanner;
  HERE.lastIndex = at;
  const [operator, dash, word = ''] = (text[at] === '<' && text[at - 1] !== '<' && HERE.exec(text)) || [];
  if (!operator) return false;
  scanner.pending.push({
    kind: 'here',
    delimiter: word.replace(/["'\\]/g, ''),
    expands: !/["'\\]/.test(word),
    stripsTabs: dash === '-',
  });
  skipTo(scanner, at + operator.length, { kind: 'fragile' });
  return true;
}

function isCaseOrEsac({ text, at }: Scanner): boolean {
  KEYWORD.lastIndex = at;
  return KEYWORD.test(text) && /(?:^|[\n;&|({]|\b(?:then|do|else|in))\s*$/.test(text.slice(Math.max(0, at - 80), at));
}

function isAtWordStart({ text, at }: Scanner): boolean {
  return at === 0 || (/[\s;&|()]/.test(text.charAt(at - 1)) && text[at - 2] !== '\\');
}

/** Reads a comment or `((…))`, if one stands at this start of a word. */
function readCommentOrArithmetic(scanner: Scanner): boolean {
  const { text, at } = scanner;
  if (text[at] === '#') skipTo(scanner, text.indexOf('\n', at), { kind: 'comment' });
  else if (text.startsWith('((', at)) readArithmetic(scanner);
  else return false;
  return true;
}

function readCommands(scanner: Scanner, close?: ')'): void {
  const { text } = scanner;
  let parentheses = 0;
  // A pattern of `case` ends in a parenthesis that closes nothing.
  let cases = 0;
  while (scanner.at < scanner.limit) {
    if (readQuotes(scanner) || readExpansion(scanner, 'word') || readHereOperator(scanner)) continue;
    const c = text[scanner.at];
    if (isAtWordStart(scanner)) {
      if (readCommentOrArithmetic(scanner)) continue;
      if (isCaseOrEsac(scanner)) cases = Math.max(0, cases + (c === 'c' ? 1 : -1));
    }
    skipTo(scanner, scanner.at + 1, { kind: 'word' });
    if (c === '\n') readHereDocuments(scanner);
    else if (c === '(') parentheses++;
    else if (c === ')' && parentheses > 0) parentheses--;
    else if (c === close && cases === 0) return;
  }
}
