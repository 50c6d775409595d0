/** What surrounds a position in a shell script. */
export type ShellContext =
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

/** The context of each `mark` in a script, in order. It follows quotes, substitutions and here-documents. */
export function shellContexts(text: string, mark: string): ShellContext[] {
  const contexts: ShellContext[] = [];
  const pending: HereDocument[] = [];
  let at = 0;
  let limit = text.length;

  /** Takes everything up to `end` as one context. */
  function skipTo(end: number, context: ShellContext): void {
    const stop = end < 0 || end > limit ? limit : end;
    for (; at < stop; at++) if (text[at] === mark) contexts.push(context);
  }

  function skipQuoted(close: string, escapes: boolean, context: ShellContext): void {
    let end = at;
    while (end < limit && text[end] !== close) end += escapes && text[end] === '\\' ? 2 : 1;
    skipTo(end + 1, context);
  }

  /** Reads what a backslash, backtick or dollar sign opens. */
  function expansion(outer: ShellContext['kind']): boolean {
    if (text[at] === '\\') {
      skipTo(at + 2, { kind: 'escaped' });
    } else if (text[at] === '`') {
      at++;
      skipQuoted('`', true, { kind: 'fragile' });
    } else if (text[at] !== '$') {
      return false;
    } else if (text.startsWith('((', at + 1)) {
      at++;
      arithmetic();
    } else if (text[at + 1] === '(') {
      at += 2;
      commands(')');
    } else if (text[at + 1] === '{') {
      at += 2;
      parameter(outer);
    } else {
      at += /[$#]/.test(text[at + 1] ?? '') ? 2 : 1;
    }
    return true;
  }

  function arithmetic(): void {
    let end = at;
    for (let depth = 0; end < limit && (depth += text[end] === '(' ? 1 : text[end] === ')' ? -1 : 0) > 0;) end++;
    skipTo(end + 1, { kind: 'arithmetic' });
  }

  function parameter(outer: ShellContext['kind']): void {
    const kind = outer === 'word' ? 'word' : outer === 'here' || outer === 'fragile' ? 'fragile' : 'quoted-parameter';
    const name = /^[#!]?[^-+=?%#/:}]*/.exec(text.slice(at, at + 200))![0];
    skipTo(at + name.length, { kind: 'fragile' });
    while (at < limit && text[at] !== '}') {
      if (kind === 'word' ? quotes() : text[at] === '"' && quotes()) continue;
      if (!expansion(kind)) skipTo(at + 1, { kind });
    }
    at++;
  }

  function interpolated(context: ShellContext, close?: string): void {
    while (at < limit && text[at] !== close) if (!expansion(context.kind)) skipTo(at + 1, context);
  }

  function quotes(): boolean {
    const ansi = text.startsWith("$'", at);
    if (ansi || text[at] === "'") {
      at += ansi ? 2 : 1;
      skipQuoted("'", ansi, { kind: ansi ? 'ansi' : 'single' });
    } else if (text[at] === '"') {
      at++;
      interpolated({ kind: 'double' }, '"');
      at++;
    } else {
      return false;
    }
    return true;
  }

  function hereDocuments(): void {
    for (const here of pending.splice(0)) {
      let end = at;
      let next = limit;
      for (; end < limit; end = next) {
        const lineEnd = text.indexOf('\n', end);
        next = lineEnd < 0 ? limit : lineEnd + 1;
        const line = text.slice(end, next).replace(/\r?\n$/, '');
        if ((here.stripsTabs ? line.replace(/^\t+/, '') : line) === here.delimiter) break;
      }
      const outerLimit = limit;
      limit = Math.min(end, limit);
      if (here.expands) interpolated(here);
      else skipTo(limit, here);
      at = limit;
      limit = outerLimit;
      skipTo(next, { kind: 'fragile' });
    }
  }

  function commands(close?: ')'): void {
    let parentheses = 0;
    // A pattern of `case` ends in a parenthesis that closes nothing.
    let cases = 0;
    while (at < limit) {
      if (quotes() || expansion('word')) continue;
      const c = text[at];
      const startsWord = at === 0 || (/[\s;&|()]/.test(text[at - 1]!) && text[at - 2] !== '\\');
      HERE.lastIndex = KEYWORD.lastIndex = at;
      const here = c === '<' && text[at - 1] !== '<' && HERE.exec(text);
      if (here) {
        const word = here[2]!;
        pending.push({
          kind: 'here',
          delimiter: word.replace(/["'\\]/g, ''),
          expands: !/["'\\]/.test(word),
          stripsTabs: here[1] === '-',
        });
        skipTo(at + here[0].length, { kind: 'fragile' });
      } else if (c === '#' && startsWord) {
        skipTo(text.indexOf('\n', at), { kind: 'comment' });
      } else if (startsWord && text.startsWith('((', at)) {
        arithmetic();
      } else {
        if (
          startsWord &&
          KEYWORD.test(text) &&
          /(?:^|[\n;&|({]|\b(?:then|do|else|in))\s*$/.test(text.slice(Math.max(0, at - 80), at))
        ) {
          cases = Math.max(0, cases + (c === 'c' ? 1 : -1));
        }
        skipTo(at + 1, { kind: 'word' });
        if (c === '\n') hereDocuments();
        else if (c === '(') parentheses++;
        else if (c === ')' && parentheses > 0) parentheses--;
        else if (c === close && cases === 0) return;
      }
    }
  }

  commands();
  return contexts;
}
