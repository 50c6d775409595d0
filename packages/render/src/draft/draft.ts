import { error, placeOf, type Notice, type Problem, type Source } from '@overmodel/text';
import type { DraftSegment } from '../outline/segment';
import { foreignTagProblem } from '../syntax/foreign-tag';
import type { Tag } from '../syntax/scan';
import { dataOf, problemsOf } from '../values/data';
import { isValue, nullIn, scalar, type Absent, type Failed, type Found } from '../values/value';

/** A template after its logic has run and before any value is escaped. */
export interface Draft {
  readonly segments: DraftSegment[];
  readonly problems: Problem[];
  readonly notices: Notice[];
  /** What to do about braces that are not meant for us. */
  readonly otherBracesHint: string;
}

const MOST_PROBLEMS = 200;

export function addText(
  draft: Draft,
  source: Source,
  from: number,
  to: number,
  repeated = false,
  text = source.text.slice(from, to),
): void {
  if (text) draft.segments.push({ source, from, to, repeated, text, value: undefined, escaped: false, at: 0 });
}

/**
 * A digit is valid wherever a value is. So the output can be read, and the entry around the digit found. It is a slot
 * like any value, so that it keeps its place where a format writes the text around it anew.
 */
function addStandIn(draft: Draft, source: Source, { start, end }: Tag, name: string, repeated: boolean): void {
  const value = scalar(name, '1', 'plain');
  draft.segments.push({
    source,
    from: start,
    to: end,
    repeated,
    text: '',
    value,
    escaped: true,
    isLeftOut: true,
    at: 0,
  });
}

export function addValue(draft: Draft, source: Source, tag: Tag, found: Found, raw: boolean, repeated = false): void {
  if (found.kind === 'unset' && found.isLeftOut) return addStandIn(draft, source, tag, found.name, repeated);
  if (!isValue(found) && !nullIn(found)) return reportAbsent(draft, source, tag, found);
  // A tag that names a value with children means the value alone.
  const own = found.kind === 'list' && found.members ? { ...found, members: undefined } : found;
  const value = own.kind === 'scalar' ? own : dataOf(own);
  if (value.kind === 'failed') return reportAbsent(draft, source, tag, value);
  const text = raw && value.kind === 'scalar' ? value.text : '';
  const escaped = !raw || value.kind !== 'scalar';
  draft.segments.push({ source, from: tag.start, to: tag.end, repeated, text, value, escaped, at: 0 });
}

/** Adds a problem at an offset of a template, unless it has a place of its own. */
export function report(draft: Draft, source: Source, offset: number, problem: Problem): void {
  if (
    draft.problems.length < MOST_PROBLEMS ||
    (problem.severity === 'error' && draft.problems.length < 2 * MOST_PROBLEMS)
  ) {
    draft.problems.push(problem.file ? problem : { ...problem, ...placeOf(source, offset) });
  }
}

const DEFINE_HINT = 'Define it in the model.';

export function reportAbsent(draft: Draft, source: Source, tag: Tag, found: Absent | Failed): void {
  if (draft.problems.length >= 2 * MOST_PROBLEMS) return;
  for (const problem of problemsOf(found)) {
    let { hint } = problem;
    if (found.kind === 'missing') {
      const isCurly = source.text[tag.start] === '{' && tag.kind === 'name';
      const mayBeForeign = isCurly && (!hint || source.text[tag.start - 1] === '$');
      hint ??= DEFINE_HINT;
      if (mayBeForeign) hint += `\n${draft.otherBracesHint}`;
    }
    report(draft, source, tag.start, { ...problem, hint });
  }
}

export function reportForeign(draft: Draft, source: Source, tag: Tag): void {
  report(draft, source, tag.start, foreignTagProblem(tag, draft.otherBracesHint));
}

/** `<<a::b>>` is text unless there is a variable of that name. */
export function addIfDeclared(draft: Draft, source: Source, tag: Tag, found: Found, repeated = false): void {
  if (found.kind === 'missing') addText(draft, source, tag.start, tag.end, repeated);
  else addValue(draft, source, tag, found, false, repeated);
}

/** Writes `{{` as text, unless a variable's name follows it: then a closing brace was forgotten. */
export function addUnclosed(draft: Draft, source: Source, tag: Tag, found: Found, repeated = false): void {
  if (found.kind === 'missing') return addText(draft, source, tag.start, tag.end, repeated);
  const hint = 'Close it with }}, or write {{"{{"}} for two braces.';
  report(draft, source, tag.start, error('template-syntax', `The tag for ${tag.body} is never closed`, { hint }));
}
