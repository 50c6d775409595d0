import { problemsOf, readWhole } from './data';
import { LIMITS, thousands } from './limits';
import { error, type Problem } from './problem';
import { placeOf, type Source } from './source';
import type { Tag } from './syntax/scan';
import { isValue, type Absent, type Data, type Failed, type Found } from './value';

/** A stretch of output, and the stretch of a template that it came from. */
export interface Part {
  readonly source: Source;
  readonly from: number;
  readonly to: number;
  /** Inside a loop or a partial, where one stretch of template can be written many times. */
  readonly repeated: boolean;
  /** Text that is written as it is. For a value that needs escaping, empty until its format has spelled it. */
  text: string;
  readonly value: Data | undefined;
  /** Whether the format still has to spell the value. */
  readonly escaped: boolean;
  /** Offset in the outline. */
  at: number;
}

/** A template after its logic has run and before any value is escaped. */
export interface Draft {
  readonly parts: Part[];
  readonly problems: Problem[];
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
  if (text) draft.parts.push({ source, from, to, repeated, text, value: undefined, escaped: false, at: 0 });
}

export function addValue(draft: Draft, source: Source, tag: Tag, found: Found, raw: boolean, repeated = false): void {
  if (!isValue(found)) return reportAbsent(draft, source, tag, found);
  // A tag that names a value with children means the value alone.
  const own = found.kind === 'list' && found.members ? { ...found, members: undefined } : found;
  const value = own.kind === 'scalar' ? own : readWhole(own);
  if (value.kind === 'failed') return reportAbsent(draft, source, tag, value);
  const text = raw && value.kind === 'scalar' ? value.text : '';
  const escaped = !raw || value.kind !== 'scalar';
  draft.parts.push({ source, from: tag.start, to: tag.end, repeated, text, value, escaped, at: 0 });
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
const FOREIGN_HINT =
  "If these braces belong to another tool, give this file `syntax: angle` in the config dir's files.yaml.";

export function reportAbsent(draft: Draft, source: Source, tag: Tag, found: Absent | Failed): void {
  if (draft.problems.length >= 2 * MOST_PROBLEMS) return;
  for (const problem of problemsOf(found)) {
    const curly = found.kind === 'missing' && source.text[tag.start] === '{' && tag.kind === 'name';
    const foreign = curly && (!problem.hint || source.text[tag.start - 1] === '$');
    const hint = foreign
      ? `${problem.hint ?? DEFINE_HINT}\n${FOREIGN_HINT}`
      : (problem.hint ?? (found.kind === 'missing' ? DEFINE_HINT : undefined));
    report(draft, source, tag.start, { ...problem, hint });
  }
}

export function foreignTagProblem(tag: Tag): Problem {
  if (!tag.body)
    return error(
      'limit',
      `This tag is never closed, or is past the limit of ${thousands(LIMITS.tagLength)} characters`,
    );
  if (tag.raw)
    return error('template-syntax', 'This verbatim block is never closed', { hint: 'End it with {{{{/verbatim}}}}.' });
  return error('template-syntax', 'This tag is neither a variable, a block nor a call of a known helper', {
    hint: FOREIGN_HINT,
  });
}

/** Writes `{{` as text, unless a variable's name follows it: then a closing brace was forgotten. */
export function addUnclosed(draft: Draft, source: Source, tag: Tag, found: Found, repeated = false): void {
  if (found.kind === 'missing') return addText(draft, source, tag.start, tag.end, repeated);
  const hint = 'Close it with }}, or write {{"{{"}} for two braces.';
  report(draft, source, tag.start, error('template-syntax', `The tag for ${tag.body} is never closed`, { hint }));
}
