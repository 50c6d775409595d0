import { LIMITS, type Span } from '@overmodel/text';
import { FIRST_HELPERS, HELPERS, NEWEST_HELPERS } from '../helpers/table';
import { dottedName, isName, isScopedName } from './names';

export const SYNTAXES = ['both', 'angle', 'curly', 'none'] as const;
export type Syntax = (typeof SYNTAXES)[number];

/**
 * - `name`: one variable, in `body`.
 * - `if-declared`: `<<a::b>>`, which is a variable if the model has that name, and otherwise Elixir's text.
 * - `text`: quoted delimiters or a verbatim block; `body` is written as it is.
 * - `logic`: anything for Handlebars.
 * - `foreign`: braces that hold none of these.
 * - `unclosed`: `{{` and a name, but no `}}`. It is text, unless the name turns out to be a variable.
 */
export interface Tag extends Span {
  readonly kind: 'name' | 'if-declared' | 'text' | 'logic' | 'foreign' | 'unclosed';
  readonly body: string;
  /** Triple braces. */
  readonly raw: boolean;
  /** A call between angle brackets that is text if it names no variable. */
  readonly mayBeText?: boolean;
  /** `<<optional x>>`. */
  readonly needsRequires?: boolean;
}

export const BLOCKS: readonly string[] = ['if', 'unless', 'each', 'with'];

const OPENERS = { both: /\{\{|<</g, angle: /<</g, curly: /\{\{/g };
const SIMPLE_CURLY = /\{\{[A-Za-z_][\w-]{0,200}(?:\.\w[\w-]{0,200}){0,100}\}\}/y;
const TRIMMED_RAW = /\{\{(?:(~)\{([^{}]+)\}(~?)|()\{([^{}]+)\}(~))\}\}/y;
const VERBATIM = /\{\{\{\{\s*verbatim\s*\}\}\}\}/y;
const LONGEST_TAG = LIMITS.tagLength;
const TOO_LONG = -2;

export const namesVariable = ({ kind }: Tag): boolean => kind === 'name' || kind === 'if-declared';

export function mayHoldTags(text: string): boolean {
  return text.includes('{{') || text.includes('<<');
}

/** Finds the tags in one pass. It stops one past the limit on tags. */
export function scan(text: string, syntax: Syntax = 'both'): Tag[] {
  const tags: Tag[] = [];
  if (syntax === 'none') return tags;
  const opener = OPENERS[syntax];
  const ahead = lookAhead(text);
  const partialBlocks = new Set<string>();
  opener.lastIndex = 0;
  while (tags.length <= LIMITS.tags && opener.test(text)) {
    const start = opener.lastIndex - 2;
    const closer = partialBlocks.size > 0 && partialBlockCloser(text, start, partialBlocks);
    const tag = closer || (text[start] === '{' ? curlyTag(text, start, ahead) : angleTag(text, start, ahead));
    if (!tag) {
      opener.lastIndex = start + 1;
      continue;
    }
    const opened = tag.kind === 'logic' && partialBlockOpenedBy(tag.body);
    if (opened) partialBlocks.add(opened);
    tags.push(tag);
    opener.lastIndex = tag.end;
  }
  return tags;
}

/** The word that has to close an inline partial or a partial block, if the tag opens one. */
export function partialBlockOpenedBy(body: string): string | undefined {
  const [, inline, name] = /^~?\s*#\s*(?:\*\s*(inline)\s+["']|>\s*["']?([\w@][\w./@-]*))/.exec(body) ?? [];
  return inline ?? name;
}

/** Any word can close a partial block, so `<</word>>` is a tag only after one that it closes. */
function partialBlockCloser(text: string, start: number, opened: ReadonlySet<string>): Tag | undefined {
  const [whole, body = '', name = ''] =
    /^(?:\{\{|<<)\s*(~?\s*\/\s*["']?([\w./@-]+)["']?\s*~?)\s*(?:\}\}|>>)/.exec(text.slice(start, start + 300)) ?? [];
  if (!whole || !opened.has(name)) return undefined;
  return tag('logic', start, start + whole.length, body.trim());
}

/** Spells text so that a template writes it as it is. */
export function quoteDelimiters(text: string, syntax: Syntax): string {
  if (!scan(text, syntax).length) return text;
  return text.replace(OPENERS[syntax === 'none' ? 'both' : syntax], (open) =>
    open === '{{' ? '{{"{{"}}' : '<<"<<">>',
  );
}

function tag(kind: Tag['kind'], start: number, end: number, body: string, raw = false): Tag {
  return { kind, start, end, body, raw };
}

function curlyTag(text: string, start: number, ahead: LookAhead): Tag | undefined {
  SIMPLE_CURLY.lastIndex = start;
  if (SIMPLE_CURLY.test(text)) {
    const body = text.slice(start + 2, SIMPLE_CURLY.lastIndex - 2);
    if (body !== 'else' && !body.startsWith('this.')) return tag('name', start, SIMPLE_CURLY.lastIndex, body);
  }
  TRIMMED_RAW.lastIndex = start;
  const trimmed = TRIMMED_RAW.exec(text)?.slice(1).join('');
  if (trimmed) return classify(trimmed.trim(), start, TRIMMED_RAW.lastIndex, false, true);
  if (text[start + 2] === '{') return verbatimTag(text, start, ahead) ?? rawTag(text, start);
  const comment = commentTag(text, start, '}}', ahead);
  if (comment) return comment;
  const close = findClose(text, start + 2, '}}');
  if (close < 0) return unclosedTag(text, start, close === TOO_LONG);
  const body = text.slice(start + 2, close).trim();
  if (!body) return undefined;
  return classify(body, start, close + 2, false) ?? tag('foreign', start, close + 2, body);
}

/** What `{{` starts where no `}}` that a tag could have follows it. */
function unclosedTag(text: string, start: number, isTooLong: boolean): Tag | undefined {
  const rest = text.slice(start + 2, start + 202);
  if (isTooLong && isLogic(rest.replace(/^[~\s]+/, ''), false)) return tag('foreign', start, start + LONGEST_TAG, '');
  const foreign = /^[^{}\n]+\}\}/.exec(rest)?.[0];
  if (foreign) return tag('foreign', start, start + 2 + foreign.length, foreign.slice(0, -2).trim());
  const name = /^ *([A-Za-z_][\w.-]*)(?= *(?:["'\r\n]|$|\}(?!\s*,\s*\{)))/.exec(rest)?.[1];
  return name ? tag('unclosed', start, start + 2, name) : undefined;
}

function rawTag(text: string, start: number): Tag | undefined {
  const close = findClose(text, start + 3, '}}}');
  if (close < 0) return undefined;
  return classify(text.slice(start + 3, close).trim(), start, close + 3, false, true);
}

function verbatimTag(text: string, start: number, ahead: LookAhead): Tag | undefined {
  VERBATIM.lastIndex = start;
  if (!VERBATIM.test(text)) return undefined;
  const from = VERBATIM.lastIndex;
  const closer = '{{{{/verbatim}}}}';
  const close = ahead.next(closer, from);
  if (close < 0) return tag('foreign', start, from, 'verbatim', true);
  return tag('text', start, close + closer.length, text.slice(from, close));
}

function commentTag(text: string, start: number, closer: string, ahead: LookAhead): Tag | undefined {
  const open = /^(?: *|~)!(--)?/.exec(text.slice(start + 2, start + 12));
  if (!open) return undefined;
  const from = start + 2 + open[0].length;
  const dashes = open[1] ? [`--${closer}`, `--~${closer}`, `-- ${closer}`] : [closer];
  const ends = dashes.map((end) => ahead.next(end, from) + end.length).filter((end) => end > from + 1);
  if (!ends.length) return undefined;
  const end = Math.min(...ends);
  return tag('logic', start, end, `${text[start + 2] === '~' ? '~' : ''}!${text[end - 3] === '~' ? '~' : ''}`);
}

function angleTag(text: string, start: number, ahead: LookAhead): Tag | undefined {
  const comment = commentTag(text, start, '>>', ahead);
  const close = comment ? comment.end - 2 : findClose(text, start + 2, '>>');
  if (close < 0) return undefined;
  const padded = /[ \t]/.test(text.charAt(start + 2));
  // `<<! a note >>` is how people write a comment; `cat <<! >>log` has nothing in it.
  if (comment) {
    const lineEnd = ahead.next('\n', start);
    const empty = close - start < 8 && text.slice(start + 2, close).trim() === '!';
    const spansLines = lineEnd >= 0 && lineEnd < close;
    if (empty || spansLines) return undefined;
    return comment;
  }
  if (padded !== /[ \t]/.test(text.charAt(close - 1))) return undefined;
  const body = text.slice(start + 2, close).trim();
  const redirects = padded || (text[start - 1] === ' ' && /^ ?[\w/$"~]/.test(text.slice(close + 2, close + 4)));
  if (redirects && /^[A-Z][A-Z\d_]*$/.test(body) && ahead.standsAloneAfter(body, close)) return undefined;
  return classify(body, start, close + 2, true);
}

/** The offset of `closer`, passing over quoted strings, or a negative number if there is none that a tag could have. */
function findClose(text: string, from: number, closer: string): number {
  const angle = closer === '>>';
  const last = Math.min(text.length, from + LONGEST_TAG);
  let quote = '';
  for (let at = from; at < last; at++) {
    const c = text[at];
    if (angle && (c === '\n' || c === '\r')) return -1;
    if (quote) {
      if (c === quote) quote = '';
    } else if (c === '"' || c === "'") quote = c;
    else if (c === closer[0] && text.startsWith(closer, at)) return at;
    else if (angle ? c === '<' : c === '{' || c === '}') return -1;
  }
  return last < text.length ? TOO_LONG : -1;
}

function classify(body: string, start: number, end: number, angle: boolean, raw = false): Tag | undefined {
  const inner = body.replace(/^~\s*|\s*~$/g, '');
  if (angle && inner === body && body.includes('::') && isName(body, false))
    return tag('if-declared', start, end, dottedName(body));
  if (isScopedName(inner, angle) || inner === 'else' || (inner === '^' && !angle))
    return tag('logic', start, end, body, raw);
  if (isName(inner, angle)) {
    if (inner === body) return tag('name', start, end, dottedName(body), raw);
    return tag('logic', start, end, body, raw);
  }
  if (/^"[^"]*"$|^'[^']*'$/.test(body)) return quotedTag(body.slice(1, -1), start, end, angle);
  if (!isLogic(inner, angle)) return undefined;
  const logic = tag('logic', start, end, body, raw);
  return angle ? angleLogic(logic, inner) : logic;
}

/** Between angle brackets, only delimiters can be quoted. */
function quotedTag(text: string, start: number, end: number, angle: boolean): Tag | undefined {
  if (angle && !/^[<>{}]+$/.test(text)) return undefined;
  return tag('text', start, end, text);
}

/** Prose between angle brackets may start with a helper's name, so it is a tag only if it has the form of a call. */
function angleLogic(logic: Tag, inner: string): Tag | undefined {
  const [name = '', ...words] = inner.replace(/"[^"]*"|'[^']*'|\([^]*\)/g, '0').split(/\s+/);
  const helper = HELPERS.get(name);
  if (!helper || FIRST_HELPERS.includes(name)) return logic;
  const isCall = /\(/.test(inner) || (words.length >= helper.least && words.length <= helper.most);
  const isOperand = (word: string): boolean =>
    /^-?[\d.]+$/.test(word) || isName(word, false) || isScopedName(word, false);
  if (!isCall || !words.every(isOperand)) return undefined;
  return NEWEST_HELPERS.includes(name) ? { ...logic, needsRequires: true } : { ...logic, mayBeText: true };
}

function isLogic(inner: string, angle: boolean): boolean {
  const block = /^(?:#\s*([\w-]+)(?:\s|\(|$)|\/\s*([\w-]+)$|else\s+(\w+)\s)/.exec(inner);
  if (block) return BLOCKS.includes(block[1] ?? block[2] ?? block[3] ?? '') || (!angle && !block[3]);
  if (/^>\s*(?:["'\w(]|@partial-block)/.test(inner) || partialBlockOpenedBy(inner)) return true;
  return HELPERS.has(/^\w+(?=\s)/.exec(inner)?.[0] ?? '');
}

interface LookAhead {
  next(needle: string, from: number): number;
  standsAloneAfter(word: string, offset: number): boolean;
}

/** Remembers what it found, so that a text full of openers that never close is still read in linear time. */
function lookAhead(text: string): LookAhead {
  let found: Map<string, number> | undefined;
  let alone: Map<string, number> | undefined;
  return {
    next(needle, from) {
      found ??= new Map();
      let at = found.get(needle);
      if (at === undefined || (at >= 0 && at < from)) found.set(needle, (at = text.indexOf(needle, from)));
      return at;
    },
    standsAloneAfter(word, offset) {
      alone ??= new Map(
        [...text.matchAll(/^[ \t]*([A-Z][A-Z\d_]*)[ \t]*$/gm)].map((line) => [line[0].trim(), line.index]),
      );
      return (alone.get(word) ?? -1) > offset;
    },
  };
}
