import type { Span } from '@overmodel/render';
import { changesBetween, formatHunks, indexes, linesOf, type Change } from '../line-diff';
import { MASK, searchFor, type Search } from './search';

/** One side of a diff. */
export interface Side {
  /** None for binary content. */
  readonly text: string | undefined;
  /** Known for rendered text, not for a file on disk. */
  readonly spans?: readonly Span[];
  /** It may hold a secret anywhere, so every line that only this side has is masked. */
  readonly opaque?: boolean;
  /** Someone changed it by hand. */
  readonly edited?: boolean;
}

/** A line that holds a secret. */
interface SecretLine {
  readonly masked: string;
  /** What stands before its first secret, and after its last. */
  readonly prefix: string;
  readonly suffix: string;
  /** Finds the key that leads up to a secret, however the line around it is laid out. */
  readonly keys: readonly RegExp[];
}

const unify = (line: string): string => line.replace(/\r\n$/, '\n');
const endOf = (line: string): string => (line.endsWith('\n') ? '\n' : '');
const firstWord = (line: string): string | undefined => /[\w.-]*\w/.exec(line.slice(0, 200))?.[0];

export function maskedDiff(
  name: string,
  before: Side | undefined,
  after: Side | undefined,
  searchOld: Search,
  searchNew: Search,
): string {
  const header = `--- ${before ? `a/${name}` : '/dev/null'}\n+++ ${after ? `b/${name}` : '/dev/null'}\n`;
  if ((before && before.text === undefined) || (after && after.text === undefined))
    return `${header}Binary files differ\n`;
  const oldLines = linesOf(before?.text ?? '').map(unify);
  const newLines = linesOf(after?.text ?? '').map(unify);
  const changes = changesBetween(oldLines, newLines);
  if (!changes.length)
    return `${header}${before && after ? 'Only the line ends or the encoding differ' : 'An empty file'}\n`;

  const oldSecrets = secretLinesOf(before);
  const newSecrets = secretLinesOf(after);
  const { shown, found } = maskRemoved(changes, oldLines, newLines, oldSecrets, newSecrets, before?.opaque ?? false);
  const searchFound = searchFor(found);
  const oldLine = (index: number): string => searchFound(searchOld(shown.get(index) ?? oldLines[index]!));
  const newLine = (index: number, same: number | undefined): string =>
    searchNew((newSecrets.get(index) ?? oldSecrets.get(same ?? -1))?.masked ?? newLines[index]!);
  return header + formatHunks(changes, newLines.length, oldLine, newLine);
}

function secretLinesOf(side: Side | undefined): Map<number, SecretLine> {
  const lines = new Map<number, SecretLine>();
  let index = 0;
  let pieces = [''];
  let keys: RegExp[] = [];
  let literal = '';
  function endLine(end: string): void {
    const suffix = pieces.at(-1)!.replace(/\r$/, '');
    if (pieces.length > 1)
      lines.set(index, { masked: [...pieces.slice(0, -1), suffix].join(MASK) + end, prefix: pieces[0]!, suffix, keys });
    [index, pieces, keys, literal] = [index + 1, [''], [], ''];
  }
  for (const { start, end, secret, value } of side?.spans ?? []) {
    const parts = side!.text!.slice(start, end).split('\n');
    for (const [position, part] of parts.entries()) {
      if (position) endLine('\n');
      if (!secret) {
        pieces[pieces.length - 1] += part;
        if (!value && /\w/.test(part)) literal = part;
      } else if (part || position < parts.length - 1 || !position) {
        pieces.push('');
        keys.push(...keyPattern(literal));
      }
    }
  }
  endLine('');
  return lines;
}

/** The last word of the literal text, and the sign that ties it to its value. */
function keyPattern(literal: string): RegExp[] {
  const [, word, sign] = /([\w.-]*\w)["'\s]*([^\w"'\s]?)\W*$/.exec(literal.slice(-200)) ?? [];
  if (!word) return [];
  const tie = sign && !'=:'.includes(sign) ? `["'\\s]*\\${sign}` : sign ? `["'\\s]*[=:]` : '["\'\\s=:]';
  return [new RegExp(`(?<![\\w.-])${word.replaceAll('.', '\\.')}${tie}`, 'i')];
}

/** The text where a secret would be, if the line is the secret's line with only that changed. */
function secretIn(line: string, { prefix, suffix }: SecretLine): string | undefined {
  const [text, lead, trail] = [line.trim(), prefix.trimStart(), suffix.trimEnd()];
  const middle = text.slice(lead.length, text.length - trail.length);
  return /\w/.test(lead + trail) && text.startsWith(lead) && text.endsWith(trail) && middle ? middle : undefined;
}

/**
 * Decides how each removed line is shown. The old secret is not known, so it is found by position: a line that fits
 * the text around a secret, or that stands where a secret's line should be.
 */
function maskRemoved(
  changes: readonly Change[],
  oldLines: readonly string[],
  newLines: readonly string[],
  oldSecrets: ReadonlyMap<number, SecretLine>,
  newSecrets: ReadonlyMap<number, SecretLine>,
  opaque: boolean,
): { shown: Map<number, string>; found: string[] } {
  const shown = new Map<number, string>();
  const found: string[] = [];
  const patterns = [...new Map([...newSecrets.values()].map((line) => [line.masked, line])).values()];
  const hide = (index: number): unknown =>
    shown.has(index) || !oldLines[index]!.trim() || shown.set(index, MASK + endOf(oldLines[index]!));

  const inNew = opaque ? new Set(newLines.filter((_, index) => !newSecrets.has(index))) : undefined;
  const unexplained: number[] = [];
  let displaced = false;

  for (const { from, to, start, end } of changes) {
    const added = indexes(start, end);
    const expected = added.flatMap((index) => newSecrets.get(index) ?? []);
    const plainKeys = new Set(
      added.filter((index) => !newSecrets.has(index)).map((index) => firstWord(newLines[index]!)),
    );
    const suspects: number[] = [];
    for (const index of indexes(from, to)) {
      const line = oldLines[index]!;
      const own = oldSecrets.get(index);
      const fitting = patterns.find((pattern) => secretIn(line, pattern));
      const secret = fitting && secretIn(line, fitting)!;
      // A value that goes on in the next line, after a backslash or as a YAML block, is not accounted for.
      const whole = own || (secret && secret.length > 2 && !secret.endsWith('\\'));
      const position = whole ? expected.findIndex((one) => own || secretIn(line, one)) : -1;
      if (position >= 0) expected.splice(position, 1);
      if (secret && !own) found.push(secret, secret.replace(/^["']|["']$/g, ''));

      if (own) shown.set(index, own.masked);
      else if (fitting)
        shown.set(index, /^\s*/.exec(line)![0] + fitting.prefix.trimStart() + MASK + fitting.suffix + endOf(line));
      else if (inNew ? !inNew.has(line) : patterns.some(({ keys }) => keys.some((key) => key.test(line)))) hide(index);
      if (!own && !fitting && !(firstWord(line) && plainKeys.has(firstWord(line)))) suspects.push(index);
    }
    if (expected.length) suspects.forEach(hide);
    displaced ||= suspects.length < expected.length && !oldSecrets.size;
    for (const index of suspects) unexplained.push(index);
  }
  // A secret's line is gone from its place, so it may be any of the lines that turned up elsewhere.
  if (displaced) unexplained.forEach(hide);
  return { shown, found };
}
