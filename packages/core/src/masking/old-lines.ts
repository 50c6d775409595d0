// An old secret on disk is not known, so it is found by position: a removed line is masked if it fits the text around
// a secret's tag, or stands where a secret's line should be.
import { firstWord, indexes, type Change } from '@overmodel/text';
import { MASK } from './search';
import { fitsLiterals, secretIn, type SecretLine } from './secret-lines';

export interface Lines {
  readonly lines: readonly string[];
  readonly secrets: ReadonlyMap<number, SecretLine>;
}

export const lineAt = ({ lines }: Lines, index: number): string => lines[index] ?? '';

interface MaskedLines {
  /** How to show a removed line, by its index. The others hold no secret. */
  readonly shown: ReadonlyMap<number, string>;
  /** Old secrets that their position gave away, to be looked for in the other lines. */
  readonly found: readonly string[];
}

/** A removed line that is recognised as a secret's. */
interface Recognised {
  readonly shown: string;
  readonly secret?: string;
  /** Whether it is the old form of this new line, with all of the old secret on it. */
  isOldFormOf(line: SecretLine): boolean;
}

/** Past this, fitting each removed line to each secret's line is too slow, and they are all masked. */
const MOST_COMPARISONS = 1_000_000;

const lineEndOf = (line: string): string => (line.endsWith('\n') ? '\n' : '');
const wholeMask = (line: string): string => (line.trim() ? MASK + lineEndOf(line) : line);

function recognise(line: string, patterns: readonly SecretLine[]): Recognised | undefined {
  // After a backslash, or the header of a YAML block, the value goes on in the next line.
  const continues = /\\\s*$|\s[|>][-+]?\s*$/.test(line);
  const isOldFormOf = (pattern: SecretLine): boolean => !continues && fitsLiterals(line, pattern);
  const exact = patterns.find((pattern) => secretIn(line, pattern));
  if (exact) {
    const indent = line.slice(0, line.length - line.trimStart().length);
    const secret = secretIn(line, exact);
    // One mask from the first of several secrets to the last would read as if the text between them were gone.
    if (exact.masked.split(MASK).length > 2) return { shown: wholeMask(line), secret, isOldFormOf };
    return { shown: indent + exact.prefix.trimStart() + MASK + exact.suffix + lineEndOf(line), secret, isOldFormOf };
  }
  const alike = patterns.some((pattern) => fitsLiterals(line, pattern) || pattern.keys.some((key) => key.test(line)));
  return alike ? { shown: wholeMask(line), isOldFormOf } : undefined;
}

/** A removed line that starts like a new line without a secret is that line's old form, unless a secret's starts so too. */
function firstWordsOfOpenLines(after: Lines, added: readonly number[]): Set<string | undefined> {
  const words = new Set(added.map((index) => firstWord(lineAt(after, index))));
  for (const index of added) if (after.secrets.has(index)) words.delete(firstWord(lineAt(after, index)));
  words.delete(undefined);
  return words;
}

/** One for each way in which a secret's line looks. */
function patternsIn({ secrets }: Lines): SecretLine[] {
  return [...new Map([...secrets.values()].map((line) => [line.masked, line])).values()];
}

function secretsFoundIn(known: Recognised | undefined): string[] {
  return known?.secret ? [known.secret, known.secret.replace(/^["']|["']$/g, '')] : [];
}

/** With `anywhere`, the old side may hold a secret anywhere, and every line that only it has is masked. */
export function maskOldLines(changes: readonly Change[], before: Lines, after: Lines, anywhere: boolean): MaskedLines {
  const tooMany = after.secrets.size * changes.reduce((count, { from, to }) => count + to - from, 0) > MOST_COMPARISONS;
  const opaque = anywhere || tooMany;
  const patterns = tooMany ? [] : patternsIn(after);
  const harmless = new Set(opaque ? after.lines.filter((_, index) => !after.secrets.has(index)) : []);
  const shown = new Map<number, string>();
  const found: string[] = [];
  const unexplained: number[][] = [];
  let displaced = false;

  function hide(index: number): void {
    if (!shown.has(index)) shown.set(index, wholeMask(lineAt(before, index)));
  }

  for (const { from, to, start, end } of changes) {
    const added = indexes(start, end);
    const awaited = added.flatMap((index) => after.secrets.get(index) ?? []);
    const plainWords = firstWordsOfOpenLines(after, added);

    const suspects: number[] = [];
    for (const index of indexes(from, to)) {
      const line = lineAt(before, index);
      const own = before.secrets.get(index);
      const known = own ? { shown: own.masked, isOldFormOf: () => true } : recognise(line, patterns);
      const position = known ? awaited.findIndex(known.isOldFormOf) : -1;
      if (position >= 0) awaited.splice(position, 1);
      else if (!own && !plainWords.has(firstWord(line))) suspects.push(index);
      if (known) shown.set(index, known.shown);
      else if (opaque && !harmless.has(line)) hide(index);
      found.push(...secretsFoundIn(known));
    }
    if (awaited.length) suspects.forEach(hide);
    displaced ||= suspects.length < awaited.length && !before.secrets.size;
    unexplained.push(suspects);
  }
  // A secret's line is gone from its place, so it may be any of the lines that turned up elsewhere.
  if (displaced) unexplained.flat().forEach(hide);
  return { shown, found };
}
