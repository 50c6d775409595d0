import { between, type Piece } from './between';
import { MASK } from './search';

/** A rendered line that holds a secret. */
export interface SecretLine {
  readonly masked: string;
  /** What stands before its first secret, and after its last. */
  readonly prefix: string;
  readonly suffix: string;
  /** The template's own text before, between and after all of its values. */
  readonly literals: readonly string[];
  /** Finds the key that leads up to a secret, however the line around it is laid out. */
  readonly keys: readonly RegExp[];
}

/** By the index of the line. */
export function secretLinesOf(segments: readonly Piece[]): Map<number, SecretLine> {
  let line: Piece[] = [];
  const lines = [line];
  for (const segment of segments) {
    const texts = segment.text.split('\n');
    for (const [position, text] of texts.entries()) {
      if (position) lines.push((line = []));
      const isLast = position === texts.length - 1;
      if (!position || !isLast || text) line.push({ ...segment, text: isLast ? text : text.replace(/\r$/, '') });
    }
  }
  const found = new Map<number, SecretLine>();
  for (const [index, own] of lines.entries())
    if (own.some(({ secret }) => secret)) found.set(index, describe(own, index < lines.length - 1));
  return found;
}

function describe(segments: readonly Piece[], ended: boolean): SecretLine {
  const visible = between(segments, ({ secret }) => secret);
  const keys: RegExp[] = [];
  let lead = '';
  for (const { text, secret, value } of segments) {
    if (secret) keys.push(...keyPattern(lead));
    else if (!value && /\w/.test(text)) lead = text;
  }
  return {
    masked: visible.join(MASK) + (ended ? '\n' : ''),
    prefix: visible[0] ?? '',
    suffix: visible.at(-1) ?? '',
    literals: between(segments, ({ value }) => value),
    keys,
  };
}

/** The last word of some literal text, and what ties it to its value: a sign, white space, or nothing as in `-pWORD`. */
function keyPattern(literal: string): RegExp[] {
  const [, word, gap, sign] = /([\w.-]*\w)(["'\s]*)([^\w"'\s]?)\W*$/.exec(literal.slice(-200)) ?? [];
  if (!word) return [];
  const tie = sign ? `["'\\s]*${'=:'.includes(sign) ? '[=:]' : `\\${sign}`}` : gap && '["\'\\s=:]';
  return [new RegExp(`(?<![\\w.-])${word.replaceAll('.', '\\.')}${tie}`, 'i')];
}

/** The text where the secret would be, if `line` is the secret's line with only that changed. */
export function secretIn(line: string, { prefix, suffix }: SecretLine): string | undefined {
  const [text, lead, trail] = [line.trim(), prefix.trimStart(), suffix.trimEnd()];
  if (!/\w/.test(lead + trail) || !text.startsWith(lead) || !text.endsWith(trail)) return undefined;
  return text.slice(lead.length, text.length - trail.length) || undefined;
}

/** Whether `line` could be the secret's line with any of its values changed. */
export function fitsLiterals(line: string, { literals }: SecretLine): boolean {
  const text = line.trim();
  const [first = '', ...rest] = literals.map((literal, index) => (index ? literal : literal.trimStart()));
  const last = rest.pop()?.trimEnd() ?? '';
  if (!/\w/.test(literals.join('')) || !text.startsWith(first) || !text.endsWith(last)) return false;
  let at = first.length;
  for (const literal of rest) {
    const found = text.indexOf(literal, at);
    if (found < 0) return false;
    at = found + literal.length;
  }
  return at < text.length - last.length;
}
