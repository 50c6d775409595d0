import { canEncode, error, isAtColumnOfKey, isError, LIMITS, PAST, success } from '@overmodel/text';
import { report, type Draft } from '../draft/draft';
import { insertedAt, type DraftSegment, type Segment } from '../outline/segment';
import { withoutLeftOut } from './leave-out';
import { matchLineEnds } from './line-ends';
import { makeOutline, refuseValue, reportSyntax, type Assembly } from './make-outline';
import { applyRewrites } from './rewrites';
import { checkUrls } from './urls';

export interface Assembled {
  readonly text: string;
  segments(): Segment[];
}

export const NOTHING: Assembled = { text: '', segments: () => [] };

/** Has the format spell each value, and joins the result. */
export function assemble(given: Omit<Assembly, 'rewrites'>): Assembled {
  const { draft, format, sparing } = given;
  const segments = format.indents ? draft.segments.flatMap(indentStandIn).flatMap(splitIndent) : draft.segments;
  if (
    isTooLong(draft, segments, ({ escaped, value, text }) => (escaped && value?.kind === 'scalar' ? value.text : text))
  )
    return NOTHING;
  const assembly: Assembly = { ...given, rewrites: [] };
  const known = draft.problems.filter(isError).length;
  const outline = makeOutline(assembly, segments);
  checkUrls(assembly, outline);
  if (outline.slots.length) format.write(outline);
  matchLineEnds(assembly, outline, segments);
  for (const segment of segments) checkCharacters(assembly, segment);
  if (draft.problems.filter(isError).length > known || isTooLong(draft, segments, ({ text }) => text)) return NOTHING;

  const final = assembly.rewrites.length ? applyRewrites(segments, assembly.rewrites) : segments;
  const leavesOut = final.some(({ isLeftOut }) => isLeftOut);
  const kept = leavesOut ? withoutLeftOut(final, format.layout ?? 'text', !format.check) : success(final);
  const assembled = joined(kept.ok ? kept.value : final);
  const isChecked = (outline.checked && !leavesOut) || sparing;
  const flaw = kept.ok ? !isChecked && format.check?.(assembled.text) : kept.error;
  const culprit = flaw && assembled.segments().findLast(({ start }) => start <= flaw.offset);
  if (culprit) reportSyntax(assembly, culprit, flaw.offset - culprit.start, flaw.cause);
  return assembled;
}

function joined(segments: readonly DraftSegment[]): Assembled {
  return { text: segments.map(({ text }) => text).join(''), segments: () => withSpans(segments) };
}

/** Whether the file's encoding can hold the segment. Of text, only a partial's can be in another one. */
function checkCharacters(assembly: Assembly, segment: DraftSegment): void {
  const { draft, encoding } = assembly;
  const { value, text, source, from, repeated } = segment;
  if (value?.kind === 'scalar' && !value.text.isWellFormed()) refuseValue(assembly, segment, 'it is not valid Unicode');
  if (!encoding || (!value && !repeated) || canEncode(text, encoding)) return;
  if (value)
    return refuseValue(
      assembly,
      segment,
      `${encoding.name} lacks one of its characters`,
      'Save the template as UTF-8.',
    );
  const message = `This text has a character that ${encoding.name}, the encoding of the template that includes it, lacks`;
  report(draft, source, from, error('unwritable-value', message, { hint: 'Save that template as UTF-8.' }));
}

function isTooLong(
  draft: Draft,
  segments: readonly DraftSegment[],
  textOf: (segment: DraftSegment) => string,
): boolean {
  let length = 0;
  const past = segments.find((segment) => (length += textOf(segment).length) > LIMITS.targetBytes);
  if (past) report(draft, past.source, past.from, error('limit', `The output is ${PAST.targetBytes}`));
  return past !== undefined;
}

/** What stands in for a list that is left out is no list, so it has to be further in than its key. */
function indentStandIn(segment: DraftSegment): DraftSegment | DraftSegment[] {
  const { isLeftOut, source, from, to } = segment;
  if (!isLeftOut || !isAtColumnOfKey(source.text, { start: from, end: to })) return segment;
  return [insertedAt(segment, from, ' '), segment];
}

/** Where indentation is syntax, the format has to see it as the author's text and not as part of the value. */
function splitIndent(segment: DraftSegment): DraftSegment | DraftSegment[] {
  const indents = segment.escaped && segment.value?.kind === 'scalar' && segment.value.indents;
  if (!indents) return segment;
  const padding = insertedAt(segment, segment.from, ' '.repeat(indents.by));
  return [padding, { ...segment, value: { ...indents.value, indents } }];
}

function withSpans(segments: readonly DraftSegment[]): Segment[] {
  let end = 0;
  return segments.map(({ source, from, to, value, repeated, text }) => {
    const start = end;
    end += text.length;
    return { start, end, text, source, from, to, value, secret: value?.secret ?? false, repeated };
  });
}
