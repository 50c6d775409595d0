import { error, LIMITS, PAST, warning, type Result, type Source } from '@overmodel/text';
import type { Argument } from '../helpers/helper';
import type { Tag } from '../syntax/scan';
import { PARTIAL_BLOCK, type Expression, type Statement } from '../syntax/statements';
import type { Template } from '../syntax/template';
import { lookUpOrMeasure, scalar, type Found, type Lookup } from '../values/value';
import { report, type Draft } from './draft';
import { lookUpInScope, type Scope } from './scope';

export interface Partials {
  names(): readonly string[];
  /** Nothing if there is no partial of that name. */
  get(name: string): Result<Template> | undefined;
}

/** One pass over a template that has logic, and over the partials that it includes. */
export interface Run {
  readonly draft: Draft;
  readonly lookup: Lookup;
  readonly partials: Partials | undefined;
  steps: number;
  length: number;
  stopped: boolean;
  atLineStart: boolean;
}

/** Statements that run as a partial: a file, an inline partial, or the inside of a partial block. */
export interface Body {
  readonly source: Source;
  readonly statements: readonly Statement[];
  /** What `{{> @partial-block}}` means inside it, if that is not what it means where it is called. */
  readonly outer?: { readonly partialBlock: Body | undefined };
}

/** Where a statement runs. */
export interface Frame {
  readonly run: Run;
  readonly source: Source;
  readonly scope: Scope | undefined;
  readonly repeated: boolean;
  /** What a partial that stands alone on its line puts before each of its own lines. */
  readonly indent: string;
  readonly depth: number;
  readonly inline: ReadonlyMap<string, Body>;
  readonly partialBlock: Body | undefined;
}

export function stopAtLimit({ run, source }: Frame, offset: number, message: string): void {
  if (!run.stopped) report(run.draft, source, offset, error('limit', message));
  run.stopped = true;
}

/** Counts a step, and tells whether the run may go on. */
export function takeStep(frame: Frame, offset: number): boolean {
  const { run } = frame;
  if (frame.repeated && ++run.steps > LIMITS.loopSteps)
    stopAtLimit(frame, offset, `Loops and partials are ${PAST.loopSteps}`);
  else if (run.length > LIMITS.targetBytes) stopAtLimit(frame, offset, `The output is ${PAST.targetBytes}`);
  return !run.stopped;
}

/** For a subject, where `this` or `..` may reach past every block, to the model itself. */
export function evaluateOrRoot(expression: Expression, frame: Frame, condition?: Tag): Found {
  const isThis = expression.kind === 'name' && /^(?:\.\.\/)*(?:this|\.\.?)?$/.test(expression.name);
  const found = evaluate(expression, frame, isThis ? undefined : condition);
  return isThis && found.kind === 'missing' ? frame.run.lookup('') : found;
}

/** In a condition, an undeclared name is only a warning, and counts as having no value. */
export function evaluate(expression: Expression, frame: Frame, condition?: Tag): Found {
  if (expression.kind === 'literal') return expression.value;
  if (expression.kind === 'call') {
    const {
      helper,
      args: [first, ...rest],
    } = expression;
    const argument =
      (arg: Expression): Argument =>
      () =>
        (helper.takesRoot ? evaluateOrRoot : evaluate)(arg, frame, helper.acceptsUnset ? condition : undefined);
    return helper.call([argument(first), ...rest.map(argument)]);
  }
  if (expression.name === PARTIAL_BLOCK)
    return scalar(PARTIAL_BLOCK, String(frame.partialBlock !== undefined), 'boolean');
  const found = lookUpOrMeasure(expression.name, (name) => lookUpInScope(name, frame.scope, frame.run.lookup));
  if (found.kind !== 'missing' || !condition) return found;
  const { message, hint = 'Declare it in the model, with no value if it is optional.' } = found.describe();
  const problem = warning('undefined-variable', `${message}, so it counts as false`, { hint, variable: found.name });
  report(frame.run.draft, frame.source, condition.start, problem);
  return { ...found, kind: 'unset' };
}

/** An inline partial can be used anywhere among the statements that define it, and in the partials that they call. */
export function withInlinePartials(
  statements: readonly Statement[],
  source: Source,
  known: Frame['inline'],
): Frame['inline'] {
  if (!statements.some(({ kind }) => kind === 'inline')) return known;
  const inline = new Map(known);
  for (const one of statements) if (one.kind === 'inline') inline.set(one.name, { source, statements: one.body });
  return inline;
}
