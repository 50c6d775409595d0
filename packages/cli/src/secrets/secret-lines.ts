import type { Span } from '@overmodel/render';
import { between, type LinePart } from '../pieces';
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
export function secretLinesOf(text: string, spans: readonly Span[]): Map<number, SecretLine> {
  const lines: LinePart[][] = [[]];
  for (const span of spans) {
    const parts = text.slice(span.start, span.end).split('\n');
    for (const [position, part] of parts.entries()) {
      if (position) lines.push([]);
      const onlyEndsLine = position > 0 && position === parts.length - 1 && !part;
      if (!onlyEndsLine)
        lines.at(-1)!.push({ text: position < parts.length - 1 ? part.replace(/\r$/, '') : part, span });
    }
  }
  const holdsSecret = (pieces: readonly LinePart[]): boolean => pieces.some(({ span }) => span.secret);
  return new Map(
    lines.flatMap((pieces, index) =>
      holdsSecret(pieces) ? [[index, describe(pieces, index < lines.length - 1)] as const] : [],
    ),
  );
}

function describe(pieces: readonly LinePart[], ended: boolean): SecretLine {
  const visible = between(pieces, (span) => span.secret);
  const keys: RegExp[] = [];
  let lead = '';
  for (const { text, span } of pieces) {
    if (span.secret) keys.push(...keyPattern(lead));
    else if (!span.value && /\w/.test(text)) lead = text;
  }
  return {
    masked: visible.join(MASK) + (ended ? '\n' : ''),
    prefix: visible[0]!,
    suffix: visible.at(-1)!,
    literals: between(pieces, (span) => span.value),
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
  const middle = text.slice(lead.length, text.length - trail.length);
  return /\w/.test(lead + trail) && text.startsWith(lead) && text.endsWith(trail) && middle ? middle : undefined;
}

/** Whether `line` could be the secret's line with any of its values changed. */
export function fitsLiterals(line: string, { literals }: SecretLine): boolean {
  const text = line.trim();
  const [first = '', ...rest] = literals.map((literal, index) => (index ? literal : literal.trimStart()));
  const last = rest.pop()!.trimEnd();
  if (!/\w/.test(literals.join('')) || !text.startsWith(first) || !text.endsWith(last)) return false;
  let at = first.length;
  for (const literal of rest) {
    const found = text.indexOf(literal, at);
    if (found < 0) return false;
    at = found + literal.length;
  }
  return at < text.length - last.length;
}
