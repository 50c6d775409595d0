import { quoteDelimiters, type Rendered, type Syntax, type Template } from '@overmodel/render';
import { isNonEmpty, spliced, type Splice } from '@overmodel/text';
import { align, type Dropped, type EditedLine, type Hunk } from './align';
import { linesFrom, templateSpanOf, type Line, type LineSegment } from './lines';
import type { ValueEdit } from './match';

export interface Conflict {
  /** In the edited file. */
  readonly line: number;
  readonly segment: LineSegment | undefined;
}

export interface Merge {
  readonly text: string;
  /** What the new template has to render: the edited file, with any edited values as they were. */
  readonly expected: string;
  readonly valueEdits: readonly (ValueEdit & { readonly line: number })[];
  readonly dropped: readonly Dropped[];
  readonly conflicts: readonly Conflict[];
  readonly edits: readonly Splice[];
}

interface Merging {
  readonly template: Template;
  readonly syntax: Syntax;
  readonly base: readonly Line[];
  readonly edits: Splice[];
  readonly conflicts: Conflict[];
}

/** Carries the difference between a template's output and an edited copy of it back into the template. */
export function mergeEdits(
  template: Template,
  rendered: Rendered,
  editedText: string,
  syntax: Syntax,
  spaceSeparates: boolean,
): Merge {
  const { base, edited, hunks, dropped } = align(linesFrom(rendered, template), editedText, spaceSeparates);
  const merging: Merging = { template, syntax, base, edits: [], conflicts: [] };
  for (const hunk of hunks) mergeHunk(merging, hunk);
  return {
    text: spliced(template.text, merging.edits),
    expected: edited.map(expectedText).join(''),
    valueEdits: edited.flatMap(
      ({ pairing, number }) => pairing?.edits.map((edit) => ({ ...edit, line: number })) ?? [],
    ),
    dropped,
    edits: merging.edits,
    conflicts: [...new Map(merging.conflicts.map((conflict) => [conflict.line, conflict])).values()],
  };
}

/** The line with any edited values as they were. */
function expectedText({ pairing, text }: EditedLine): string {
  return pairing?.parts.map((part) => (typeof part === 'string' ? part : part.text)).join('') ?? text;
}

function conflictWith({ segments }: Line, line: number): Conflict {
  return { line, segment: segments.find(({ repeated }) => repeated) ?? segments[0] };
}

/** An edited line as the template has to spell it. */
function templateText({ template, syntax, conflicts }: Merging, line: EditedLine): string {
  const { pairing } = line;
  if (!pairing) return quoteDelimiters(line.text, syntax);
  const span = templateSpanOf(pairing.origin);
  if (span && pairing.origin.text === expectedText(line)) return template.text.slice(span.start, span.end);
  if (!span) conflicts.push(conflictWith(pairing.origin, line.number));
  return pairing.parts
    .map((part) => (typeof part === 'string' ? quoteDelimiters(part, syntax) : template.text.slice(part.from, part.to)))
    .join('');
}

/** In a line that has logic in it, an edit can still be placed if it lies within one segment of literal text. */
function editWithin({ text, segments }: Line, wanted: string, syntax: Syntax): Splice | undefined {
  let offset = 0;
  for (const segment of segments) {
    const [before, after] = [text.slice(0, offset), text.slice((offset += segment.text.length))];
    const keepsRest =
      wanted.length >= before.length + after.length && wanted.startsWith(before) && wanted.endsWith(after);
    if (!segment.literal || !keepsRest) continue;
    return {
      start: segment.from,
      end: segment.to,
      text: quoteDelimiters(wanted.slice(before.length, wanted.length - after.length), syntax),
    };
  }
  return undefined;
}

/** Where in the template new lines go that come before this line of the output. That is outside a block that ends there. */
function insertionPoint({ base, template }: Merging, index: number): number | undefined {
  const [above, below] = [base[index - 1]?.segments.at(-1), base[index]?.segments[0]];
  if (!above) return 0;
  const usable = ({ repeated, cut }: LineSegment): boolean => !repeated && !cut;
  const after = below && !usable(below) ? undefined : (below?.from ?? template.text.length);
  const closes = /^\s*(?:\{\{|<<)[~ ]?\//.test(template.text.slice(above.to, after ?? above.to));
  return usable(above) && !closes ? above.to : after;
}

/** Places the edit of a line that no one span of the template makes, and tells whether it could. */
function mergeLineWithLogic(
  { edits, conflicts, syntax }: Merging,
  line: Line,
  partner: EditedLine | undefined,
  hunk: Hunk,
): boolean {
  // A line whose only edit is to a value needs no change here.
  if (partner && expectedText(partner) === line.text) return true;
  const edit = partner && editWithin(line, expectedText(partner), syntax);
  if (edit) edits.push(edit);
  else conflicts.push(conflictWith(line, partner?.number ?? hunk.line));
  return edit !== undefined;
}

function mergeHunk(merging: Merging, hunk: Hunk): void {
  const { from, removed, added } = hunk;
  const positions = new Map(added.map(({ pairing }, position) => [pairing?.origin, position]));
  const settled = new Set<EditedLine | undefined>();
  const replaced = removed.map((line, own) => {
    const span = templateSpanOf(line);
    const position = positions.get(line) ?? (added.length === removed.length ? own : -1);
    if (!span && mergeLineWithLogic(merging, line, added[position], hunk)) settled.add(added[position]);
    return { span, position };
  });

  function insert(lines: readonly EditedLine[], at: number | undefined): void {
    const open = lines.filter((line) => !settled.has(line));
    if (!isNonEmpty(open)) return;
    if (at === undefined)
      merging.conflicts.push({ line: open[0].number, segment: merging.base[Math.max(0, from - 1)]?.segments.at(-1) });
    else merging.edits.push({ start: at, end: at, text: open.map((line) => templateText(merging, line)).join('') });
  }

  let next = 0;
  for (const [own, { span, position }] of replaced.entries()) {
    const partner = position >= next ? added[position] : undefined;
    if (partner) {
      insert(added.slice(next, position), span?.start ?? insertionPoint(merging, from + own));
      next = position + 1;
    }
    if (span)
      merging.edits.push({ ...span, text: partner && !settled.has(partner) ? templateText(merging, partner) : '' });
  }
  insert(added.slice(next), replaced.at(-1)?.span?.end ?? insertionPoint(merging, from + removed.length));
}
