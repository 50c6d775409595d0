import { once } from '../collections/memo';

const damerauLevenshtein = once((): ((a: string, b: string) => { readonly steps: number }) =>
  require('damerau-levenshtein'),
);

const LONGEST_COMPARED = 200;

/** Punctuation, and the humps of `camelCase` and `DBHost`. */
const BETWEEN_WORDS = /[\s.:/\\_-]+|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/;

const editsAllowedIn = (length: number): number => Math.min(3, Math.max(1, Math.floor(length / 3)));

/** The candidate that `name` is most likely a misspelling of. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const best = closest(name, candidates);
  // If the closest is another name and no misspelling, one that is no closer would be a worse guess.
  if (best === undefined || !differsByTypos(name, best)) return undefined;
  return best;
}

/** "Did you mean x?", or failing that the whole choice. */
export function suggest(word: string, candidates: readonly string[]): string {
  const near = nearest(word, candidates);
  if (near) return `Did you mean ${near}?`;
  return `Use one of: ${candidates.join(', ')}.`;
}

/** The first of the candidates that take the fewest edits, if those are few. */
function closest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  const wanted = name.toLowerCase();
  let allowed = editsAllowedIn(name.length);
  let best: string | undefined;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > allowed) continue;
    const edits = distance(wanted, candidate.toLowerCase(), allowed);
    if (edits > allowed || edits >= name.length) continue;
    best = candidate;
    allowed = edits - 1;
  }
  return best;
}

/** The words that two names share earn them no edits: `shop.vhost` is as far from `shop.port` as `vhost` is from `port`. */
function differsByTypos(name: string, other: string): boolean {
  const [ours, theirs] = withoutSharedEnds(wordsOf(name), wordsOf(other));
  // A separator that is missing or extra leaves no pairs of words to compare.
  if (ours.length !== theirs.length) return isTypo(ours.join(''), theirs.join(''));
  return ours.every((word, index) => isTypo(word, theirs[index] ?? ''));
}

function wordsOf(name: string): string[] {
  return name
    .split(BETWEEN_WORDS)
    .filter(Boolean)
    .map((word) => word.toLowerCase());
}

function isTypo(word: string, other: string): boolean {
  const length = Math.max(word.length, other.length);
  const allowed = Math.min(editsAllowedIn(length), length - 1);
  return distance(word, other, allowed) <= allowed;
}

function withoutSharedEnds<Sequence extends ArrayLike<string> & { slice(start: number, end: number): Sequence }>(
  a: Sequence,
  b: Sequence,
): [Sequence, Sequence] {
  const shortest = Math.min(a.length, b.length);
  let lead = 0;
  while (lead < shortest && a[lead] === b[lead]) lead++;
  let tail = 0;
  while (lead + tail < shortest && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;
  return [a.slice(lead, a.length - tail), b.slice(lead, b.length - tail)];
}

/** Edits from one text to the other, a swap of neighbours counting as one. It is exact only up to `most`. */
function distance(first: string, second: string, most: number): number {
  // The library always fills its whole table, which is too slow to do for every name of a large model.
  if (hasMoreStrays(first, second, most)) return Infinity;
  return damerauLevenshtein()(...withoutSharedEnds(first, second)).steps;
}

/** A character of `a` that is nowhere near the same place in `b` takes an edit of its own. */
function hasMoreStrays(a: string, b: string, most: number): boolean {
  let strays = 0;
  for (let at = 0; at < a.length && strays <= most; at++) {
    if (a[at] === b[at]) continue;
    const found = b.indexOf(a.charAt(at), at - most);
    if (found < 0 || found > at + most) strays++;
  }
  return strays > most;
}
