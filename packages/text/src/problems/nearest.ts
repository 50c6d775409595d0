const LONGEST_COMPARED = 200;

/** The candidate that `word` is most likely a misspelling of. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_COMPARED) return undefined;
  const wanted = word.toLowerCase();
  let allowed = Math.min(3, Math.max(1, Math.floor(word.length / 3)));
  let best: string | undefined;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > allowed) continue;
    const edits = distance(wanted, candidate.toLowerCase(), allowed);
    if (edits > allowed || edits >= word.length) continue;
    best = candidate;
    allowed = edits - 1;
  }
  return best;
}

/** "Did you mean x?", or failing that the whole choice. */
export function suggest(word: string, candidates: readonly string[]): string {
  const near = nearest(word, candidates);
  return near ? `Did you mean ${near}?` : `Use one of: ${candidates.join(', ')}.`;
}

/** Edits from `a` to `b`, a swap of neighbours counting as one. Gives up once past `most`. */
function distance(first: string, second: string, most: number): number {
  let shared = 0;
  while (shared < first.length && first[shared] === second[shared]) shared++;
  const [a, b] = [first.slice(shared), second.slice(shared)];
  let older: number[] = [];
  let previous = [0];
  while (previous.length <= b.length) previous.push(previous.length);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    let least = i;
    for (let j = 1; j <= b.length; j++) {
      const cost = a[i - 1] === b[j - 1] ? 0 : 1;
      let edits = Math.min(cell(previous, j) + 1, cell(row, j - 1) + 1, cell(previous, j - 1) + cost);
      if (a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) edits = Math.min(edits, cell(older, j - 2) + 1);
      row.push(edits);
      least = Math.min(least, edits);
    }
    if (least > most) return least;
    [older, previous] = [previous, row];
  }
  return cell(previous, b.length);
}

/** No series of edits leads through a cell outside the table. */
const cell = (row: readonly number[], column: number): number => row[column] ?? Infinity;
