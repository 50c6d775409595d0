import { assemble, NOTHING, type Assembled } from './assemble';
import { report, type Draft } from './draft';
import type { Encoding } from './encoding';
import { formatNamed, type FormatName } from './formats/table';
import { LIMITS, thousands } from './limits';
import { run, type Partials } from './logic/run';
import { distinct, error, isError, type Problem } from './problem';
import { substitute } from './substitute';
import type { Template } from './template';
import type { Lookup } from './value';

export interface RenderOptions {
  /** Decides how values are escaped. The default is `text`: not at all. */
  readonly format?: FormatName;
  /** How the output will be stored, if that limits its characters. */
  readonly encoding?: Encoding;
  readonly partials?: Partials;
}

/** `text` means nothing if a problem is an error. */
export interface Rendered extends Assembled {
  readonly secret: boolean;
  readonly problems: readonly Problem[];
}

export function render(template: Template, lookup: Lookup, options: RenderOptions = {}): Rendered {
  const draft: Draft = { parts: [], problems: [] };
  if (template.tags.length > LIMITS.tags) {
    report(draft, template, 0, error('limit', `This template is past the limit of ${thousands(LIMITS.tags)} tags`));
  } else if (template.hasLogic) {
    run(draft, template, lookup, options.partials);
  } else {
    substitute(draft, template, template.tags, lookup);
  }
  const tagged = template.tags.some((tag) => tag.kind !== 'unclosed');
  const format = formatNamed(tagged ? (options.format ?? 'text') : 'text');
  const incomplete = draft.problems.some(isError);
  // Values that the format refuses are still worth telling; a syntax error in a text with holes is not.
  const assembled = draft.problems.some(({ code }) => code === 'limit')
    ? NOTHING
    : assemble(draft, format, options.encoding);
  const problems = incomplete ? draft.problems.filter(({ code }) => code !== 'invalid-output') : draft.problems;
  return {
    text: assembled.text,
    spans: assembled.spans,
    secret: draft.parts.some((part) => part.value?.secret),
    problems: problems.length ? distinct(problems) : problems,
  };
}
