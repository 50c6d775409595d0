// Takes entries out of a file, each with its comma, its comment and a parent that it leaves empty.
import { partitionPoint } from '../collections/sorted';
import { lineEndOf, lineStartOf } from '../source/lines';
import type { Span } from '../source/place';
import type { Entry, Layout } from './entry';
import { commaAfter, linesOfEntry, startOfOwnLines } from './extent';

/** What goes: whole lines without their last line end, and pieces of lines. */
export interface Cuts {
  readonly lines: Span[];
  readonly pieces: Span[];
}

const lineAround = (text: string, { start, end }: Span): Span => ({
  start: lineStartOf(text, start),
  end: lineEndOf(text, end),
});

/** A comment goes with its line if it has that to itself. */
export function cutComment(text: string, comment: Span, cuts: Cuts): void {
  const line = lineAround(text, comment);
  const before = text.slice(line.start, comment.start);
  if (!before.trim() && !text.slice(comment.end, line.end).trim()) cuts.lines.push(line);
  else cuts.pieces.push({ start: line.start + before.trimEnd().length, end: comment.end });
}

/** `next` is the first of the later members that stays. */
function cutInLine(layout: Layout, parent: Entry, entry: Entry, next: Entry | undefined): Span {
  const { text } = layout;
  const comma = parent.hasCommas ? commaAfter(layout, entry) : undefined;
  const end = comma === undefined ? entry.end : comma + 1;
  if (next && comma !== undefined)
    return { start: entry.start, end: end + text.slice(end, next.start).search(/[^ \t]|$/) };
  // The first key of an item shares its line with the dash, which goes to the next key.
  if (next && layout.kind === 'yaml') {
    const from = startOfOwnLines(layout, next);
    return { start: entry.start, end: from + text.slice(from).search(/\S/) };
  }
  let { start } = entry;
  const gap = entry.key.startsWith('@') ? /\s/ : /[ \t]/;
  while (entry.word !== '' && gap.test(text.charAt(start - 1))) start--;
  return { start, end };
}

function cutEntry(layout: Layout, parent: Entry, entry: Entry, next: Entry | undefined, cuts: Cuts): void {
  if (entry.isScattered) for (const member of entry.members) cutEntry(layout, entry, member, undefined, cuts);
  if (entry.end === entry.start) return;
  const lines = linesOfEntry(layout, entry);
  const comma = lines && parent.hasCommas ? commaAfter(layout, entry) : undefined;
  if (lines) cuts.lines.push(lines);
  else cuts.pieces.push(cutInLine(layout, parent, entry, next));
  if (comma !== undefined) cuts.pieces.push({ start: comma, end: comma + 1 });
}

/** Cuts the members that go. If the last one goes and had no comma, so does the comma before it. */
export function cutMembers(layout: Layout, parent: Entry, goes: (member: Entry) => boolean, cuts: Cuts): void {
  const { members, hasCommas } = parent;
  let next: Entry | undefined;
  for (const member of members.toReversed()) {
    if (goes(member)) cutEntry(layout, parent, member, next, cuts);
    else next = member;
  }
  const [last, kept] = [members.at(-1), members.findLast((member) => !goes(member))];
  if (!hasCommas || !last || !kept || last === kept || commaAfter(layout, last) !== undefined) return;
  const comma = commaAfter(layout, kept);
  if (comma !== undefined) cuts.pieces.push({ start: comma, end: comma + 1 });
}

function joined(spans: readonly Span[], gapAt: (end: number) => number): Span[] {
  const result: Span[] = [];
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && span.start <= gapAt(last.end))
      result[result.length - 1] = { ...last, end: Math.max(last.end, span.end) };
    else result.push(span);
  }
  return result;
}

/** With their line end, and with an empty line that would be one too many. */
function withLineEnd(text: string, { start, end }: Span): Span {
  const after = text.indexOf('\n', end) + 1;
  const before = text.slice(Math.max(0, start - 200), start);
  if (!after) return { start: start - (/(?:\r?\n[ \t]*)*$/.exec(before)?.[0].length ?? 0), end };
  const blankAbove = /(?<=\n)[ \t]*\r?\n$/.exec(before)?.[0] ?? '';
  const blankBelow = /^[ \t]*\r?\n/.exec(text.slice(after, after + 200))?.[0] ?? '';
  if (!start) return { start, end: after + blankBelow.length };
  return { start: blankBelow || after === text.length ? start - blankAbove.length : start, end: after };
}

/** The spans to take out of the text, in order. */
export function spansOfCuts(text: string, { lines, pieces }: Cuts): Span[] {
  const blank = /(?:[ \t]*\r?\n)*/y;
  function nextFilledLine(end: number): number {
    blank.lastIndex = end;
    return blank.test(text) ? blank.lastIndex : end;
  }
  const runs = joined(lines, nextFilledLine).map((run) => withLineEnd(text, run));
  return joined([...runs, ...pieces], (end) => end);
}

const holds = ({ start, end }: Span, place: Span): boolean => start <= place.start && place.end <= end;

/** In a value of several lines, such as a script in YAML, a tag stands for its own line. Only a block can lose its last one. */
function standsForLine({ kind, text }: Layout, { value }: Entry, place: Span): boolean {
  const line = lineAround(text, place);
  const [above, below] = [text.slice(value.start, line.start), text.slice(line.end, value.end)];
  const isLastOfBlock = kind === 'yaml' && /^[|>].*\n\s*\S/.test(above);
  return kind !== 'properties' && above !== '' && (below.trim() !== '' || isLastOfBlock);
}

/** Each place with the innermost entry that it lies in. */
function ownersOf({ documents }: Layout, places: readonly Span[]): Map<Span, Entry> {
  const owners = new Map<Span, Entry>();
  function visit(entry: Entry): void {
    const first = partitionPoint(places, ({ start }) => start < entry.start);
    for (let index = first, place; (place = places[index]) && holds(entry, place); index++) owners.set(place, entry);
    entry.members.forEach(visit);
  }
  for (const document of documents) document.members.forEach(visit);
  return owners;
}

/** The entries that go along with the marked ones. */
function withEmptied(documents: readonly Entry[], marked: ReadonlySet<Entry>): Set<Entry> {
  const gone = new Set(marked);
  const isSpent = (entry: Entry, namer: Entry | undefined): boolean =>
    entry === namer ||
    gone.has(entry) ||
    (entry.isScattered === true &&
      !entry.stays &&
      entry.members.length > 0 &&
      entry.members.every((one) => isSpent(one, namer)));
  function visit(entry: Entry): void {
    const { members, namer } = entry;
    members.forEach(visit);
    if (members.length && !entry.stays && members.every((member) => isSpent(member, namer))) gone.add(entry);
  }
  documents.forEach(visit);
  // A file keeps its root.
  if (documents[0] && documents.every((document) => gone.has(document))) gone.delete(documents[0]);
  return gone;
}

/** The spans to take out, so that the entries with these places in them are gone. In plain text, those are their lines. */
export function leaveOut(layout: Layout, places: readonly Span[]): Span[] {
  const { kind, text, documents, comments } = layout;
  const cuts: Cuts = { lines: [], pieces: [] };
  const owners = kind === 'text' ? new Map<Span, Entry>() : ownersOf(layout, places);
  const marked = new Set<Entry>();
  for (const place of places) {
    const owner = owners.get(place);
    const comment = comments[partitionPoint(comments, ({ end }) => end < place.end)];
    if (comment && holds(comment, place)) cutComment(text, comment, cuts);
    else if (owner && !standsForLine(layout, owner, place)) marked.add(owner);
    else cuts.lines.push(lineAround(text, place));
  }
  const gone = withEmptied(documents, marked);
  function visit(parent: Entry): void {
    cutMembers(layout, parent, (member) => gone.has(member), cuts);
    for (const member of parent.members) if (!gone.has(member)) visit(member);
  }
  visit({ kind: 'list', key: '', start: 0, end: 0, value: { start: 0, end: 0 }, members: documents });
  return spansOfCuts(text, cuts);
}
