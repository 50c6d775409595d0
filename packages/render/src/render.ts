import {
  describePlace,
  distinct,
  type Encoding,
  error,
  isError,
  LIMITS,
  type Notice,
  PAST,
  type Problem,
} from '@overmodel/text';
import { assemble, NOTHING, type Assembled } from './assemble/assemble';
import { report, type Draft } from './draft/draft';
import { interpret } from './draft/interpret';
import type { Partials } from './draft/run';
import type { Scope } from './draft/scope';
import { substitute } from './draft/substitute';
import { formatOf, FORMATS, type FormatName } from './formats/table';
import { OTHER_BRACES_HINT } from './syntax/foreign-tag';
import { namesVariable } from './syntax/scan';
import type { Template } from './syntax/template';
import { orBinary, type Lookup, type Scalar } from './values/value';

interface RenderOptions {
  /** Decides how values are escaped. The default is what `path` implies, or else `text`: not at all. */
  readonly format?: FormatName;
  /** Of the target. */
  readonly path?: string;
  /** The output is some lines of a file, and need not be valid by itself. */
  readonly isBlock?: boolean;
  /** How the output will be stored, if that limits its characters. */
  readonly encoding?: Encoding;
  readonly partials?: Partials;
  /** The template is rendered as if it stood in this turn of a loop. */
  readonly scope?: Scope;
  /** What to do about braces that are not meant for us, where the text is no template file. */
  readonly otherBracesHint?: string;
}

/** `text` means nothing if a problem is an error. */
export interface Rendered extends Assembled {
  readonly secret: boolean;
  readonly problems: readonly Problem[];
  readonly notices: readonly Notice[];
}

export function render(template: Template, lookup: Lookup, options: RenderOptions = {}): Rendered {
  const { otherBracesHint = OTHER_BRACES_HINT } = options;
  const draft: Draft = { segments: [], problems: [], notices: [], otherBracesHint };
  fillDraft(draft, template, lookup, options);
  const { path, encoding } = options;
  const implied = options.format === undefined && path !== undefined;
  const format = FORMATS[formatNameFor(draft, template, options)];
  const sparing = format.sparing ?? (implied && format.recognises !== undefined && !format.claims(path, template.text));
  const incomplete = draft.problems.some(isError);
  let assembled = NOTHING;
  // Values that the format refuses are still worth telling; a syntax error in a text with holes is not.
  if (!draft.problems.some(({ code }) => code === 'limit')) {
    const used = options.isBlock ? { ...format, check: undefined } : format;
    assembled = assemble({ draft, format: used, encoding, sparing, root: template });
  }
  const problems = incomplete ? draft.problems.filter(({ code }) => code !== 'invalid-output') : draft.problems;
  return {
    text: assembled.text,
    segments: assembled.segments,
    secret: draft.segments.some(({ value }) => value?.secret),
    notices: withOneDoubtEach(draft.notices, implied),
    problems: problems.length ? distinct(problems) : problems,
  };
}

/** Naming the format says who reads the file. A tag gets one notice about how it is read. */
function withOneDoubtEach(notices: readonly Notice[], isImplied: boolean): readonly Notice[] {
  if (!notices.length) return notices;
  const isOfReader = ({ code }: Notice): boolean => code === 'unknown-reader';
  const told = new Set(isImplied ? notices.filter(isOfReader).map(describePlace) : []);
  return notices.filter((one) =>
    isOfReader(one) ? isImplied : one.code !== 'unsure-place' || !told.has(describePlace(one)),
  );
}

function fillDraft(draft: Draft, template: Template, lookup: Lookup, { partials, scope }: RenderOptions): void {
  if (template.tags.length > LIMITS.tags) report(draft, template, 0, error('limit', `This template is ${PAST.tags}`));
  else if (template.hasLogic || scope) interpret(draft, template, lookup, partials, scope);
  else substitute(draft, template, template.tags, lookup);
}

/** A file without tags is copied as it is, whatever its name. */
function formatNameFor(draft: Draft, template: Template, { format, path }: RenderOptions): FormatName {
  const tagged =
    template.tags.some(({ kind }) => kind !== 'unclosed' && kind !== 'if-declared') ||
    draft.segments.some(({ value }) => value);
  if (!tagged) return 'text';
  if (format === undefined && path !== undefined) return formatOf(path, template.text);
  return format ?? 'text';
}

/** The value, if the template is one tag and no more, and that value has bytes that are no Unicode text. */
export function soleBytes(
  { tags, text }: Template,
  lookup: Lookup,
): Pick<Required<Scalar>, 'bytes' | 'secret'> | undefined {
  const [tag] = tags;
  // Editors add a final line end.
  if (!tag || !namesVariable(tag) || tag.start > 0 || !/^(?:\r?\n)?$/.test(text.slice(tag.end, tag.end + 3)))
    return undefined;
  const found = orBinary(lookup(tag.body));
  if (found.kind !== 'scalar' || !found.bytes) return undefined;
  return { bytes: found.bytes, secret: found.secret };
}
