// Spring starts a new document of a properties file at `#---`.
import { partitionPoint } from '../collections/sorted';
import { flatDocument, lineCounter, type MapNode, type Pair } from '../documents/node';
import type { Doubt } from '../documents/parser';
import { notice } from '../problems/problem';
import type { Span } from '../source/place';

/** Spring takes `on-profile`, `onProfile` and `ON_PROFILE` for one key. */
export const relaxedKey = (key: string): string => key.toLowerCase().replace(/[-_]/g, '');

const isCondition = ({ key }: Pair): boolean =>
  key.startsWith('spring.') && /^spring\.(?:config\.activate\.|profiles(?:\[|$))/.test(relaxedKey(key));

/** Without a condition to tell documents apart, a separator is a comment like any other. */
export function springDocuments(
  text: string,
  pairs: readonly Pair[],
  comments: readonly Span[],
  doubt: Doubt,
): MapNode[] {
  if (!pairs.some(isCondition)) return [flatDocument(text, pairs)];
  const pairsBefore = (offset: number): number => partitionPoint(pairs, ({ start }) => start < offset);
  const starts = new Set<number>();
  /** For each place between two pairs, a line there that looks like a separator. */
  const lookalikes = new Map<number, number>();
  let latest: { readonly mark: string; readonly end: number } | undefined;
  for (const { start, end } of comments) {
    const line = text.slice(text.lastIndexOf('\n', start) + 1, end);
    const mark = line.trimStart().charAt(0);
    const followsComment = latest?.mark === mark && /^\n?$/.test(text.slice(latest.end, start));
    const isSeparator = /^[#!]---[ \t\f]*$/.test(line) && !followsComment;
    // A comment before a document's first key joins it to the one before.
    starts[isSeparator ? 'add' : 'delete'](pairsBefore(start));
    if (/^\s*[#!]\s*-{3,4}\s*$/.test(line)) lookalikes.set(pairsBefore(start), start);
    latest = isSeparator ? undefined : { mark, end };
  }
  const lineAt = lineCounter(text);
  const hint = 'Write #--- at the start of a line, with no comment right above it or before the next key.';
  for (const [place, start] of lookalikes)
    if (place && !starts.has(place) && pairs[place] && isCondition(pairs[place]))
      doubt(notice('spring-key', 'To Spring, this line starts no new document', { line: lineAt(start), hint }));
  const cuts = [0, ...starts, pairs.length];
  return cuts.slice(1).map((end, index) => flatDocument(text, pairs.slice(cuts[index], end)));
}
