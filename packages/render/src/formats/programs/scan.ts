import { getOrAdd, LIMITS, type Span } from '@overmodel/text';
import { slotsIn, type Outline } from '../../outline/outline';
import type { Slot } from '../../outline/segment';
import type { Language, Literal } from './language';

/** What a slot stands in. With no entry, it is in code. */
export type Standing =
  | { readonly kind: 'comment' | 'unsure' }
  | {
      readonly kind: 'literal';
      readonly literal: Literal;
      readonly opening: RegExpExecArray;
      readonly body: Span;
      readonly closing: string;
    };

interface Scanner {
  readonly outline: Outline;
  readonly language: Language;
  /** Finds the next place where code may stop being code. */
  readonly next: RegExp;
  readonly standings: Map<Slot, Standing>;
  at: number;
}

const CLOSERS: Readonly<Record<string, string>> = { '{': '}', '(': ')' };

const patterns = new Map<string, RegExp>();
const compiled = (source: string, flags: string): RegExp =>
  getOrAdd(patterns, flags + source, () => new RegExp(source, flags));

function matchAt({ source }: RegExp, text: string, at: number): RegExpExecArray | null {
  const sticky = compiled(source, 'ym');
  sticky.lastIndex = at;
  return sticky.exec(text);
}

/** Finds which slots lie in string literals and comments. */
export function scanProgram(outline: Outline, language: Language): ReadonlyMap<Slot, Standing> {
  const { comments, doubtful, literals, prelude } = language;
  const starts = [comments, ...(doubtful ? [doubtful] : []), ...literals.map(({ open }) => open)];
  const next = compiled(`${starts.map(({ source }) => `(?=${source})`).join('|')}|[{}()]`, 'gm');
  const scanner: Scanner = {
    outline,
    language,
    next,
    standings: new Map(),
    at: (prelude && matchAt(prelude, outline.text, 0)?.[0].length) ?? 0,
  };
  readCode(scanner, undefined, 0);
  return scanner.standings;
}

function mark({ outline, standings }: Scanner, start: number, end: number, standing: Standing): void {
  for (const slot of slotsIn(outline, start, end)) standings.set(slot, standing);
}

function giveUpOnLine(scanner: Scanner, start: number): void {
  const { text } = scanner.outline;
  const lineEnd = text.indexOf('\n', Math.max(start, scanner.at));
  scanner.at = lineEnd < 0 ? text.length : lineEnd + 1;
  mark(scanner, start, scanner.at, { kind: 'unsure' });
}

/** Reads to the end of the text, or past the bracket that closes `opener`. */
function readCode(scanner: Scanner, opener: string | undefined, depth: number): void {
  const { language, next } = scanner;
  const { text } = scanner.outline;
  for (let open = 1; open > 0;) {
    next.lastIndex = scanner.at;
    const found = next.exec(text);
    if (!found) return void (scanner.at = text.length);
    const at = (scanner.at = found.index);
    const [bracket] = found;
    if (bracket) {
      if (bracket === opener) open++;
      else if (opener && bracket === CLOSERS[opener]) open--;
      scanner.at++;
      continue;
    }
    const comment = matchAt(language.comments, text, at)?.[0];
    if (comment) {
      mark(scanner, at, (scanner.at += comment.length), { kind: 'comment' });
    } else if (
      (language.doubtful && matchAt(language.doubtful, text, at)) ||
      depth > LIMITS.depth ||
      !readLiteral(scanner, depth)
    ) {
      giveUpOnLine(scanner, at);
    }
  }
}

/** Finds what comes next in a literal: something to skip, its end, code, or a line end that breaks it. */
function patternInside(literal: Literal, opening: RegExpExecArray): RegExp {
  const { skip = '(?!)', interpolation = '(?!)', oneLine } = literal;
  return compiled(
    `(?:${skip})|(?<close>${literal.close(opening)})|(?<code>${interpolation})${oneLine ? '|(?<broken>\\n)' : ''}`,
    'gm',
  );
}

/** Reads the literal that opens here, and tells whether it is closed as it should be. */
function readLiteral(scanner: Scanner, depth: number): boolean {
  const { text } = scanner.outline;
  const [literal, opening] =
    scanner.language.literals
      .map((one) => [one, matchAt(one.open, text, scanner.at)] as const)
      .find(([, match]) => match) ?? [];
  if (!literal || !opening) return false;
  const next = patternInside(literal, opening);
  const start = (scanner.at += opening[0].length);
  const own: Span[] = [];
  for (let from = start; ;) {
    next.lastIndex = scanner.at;
    const found = next.exec(text);
    const { close, code, broken } = found?.groups ?? {};
    if (!found || broken) {
      scanner.at = found?.index ?? text.length;
      return false;
    }
    scanner.at = found.index + found[0].length;
    if (close === undefined && code === undefined) continue;
    own.push({ start: from, end: found.index });
    if (close !== undefined) {
      for (const span of own)
        mark(scanner, span.start, span.end, {
          kind: 'literal',
          literal,
          opening,
          body: { start, end: found.index },
          closing: close,
        });
      return true;
    }
    readCode(scanner, code?.at(-1), depth + 1);
    from = scanner.at;
  }
}
