import { failure, getOrAdd, LIMITS, PAST, success, type Result } from '@overmodel/text';
import { isCelError, plainCel, Run, translatedCel, type Calls, type CelError } from './cel';
import { ExpressionFault, translate, type Path } from './translate';

export interface Expression {
  readonly text: string;
  readonly paths: readonly Path[];
  /** The variables of its loops. */
  readonly locals: ReadonlySet<string>;
  /** Throws what its calls and the library throw. */
  run(calls: Calls): unknown;
}

/** The library's words for a wrong type, without the marks of its type checker. */
export const typesOf = ({ summary }: CelError): string =>
  summary.replace(/dyn<(\w+)>/g, '$1').replace(/\bdyn\b/g, 'any');

function syntaxHint(text: string, offset: number, { code }: CelError): string | undefined {
  const word = /^\w+/.exec(text.slice(offset))?.[0];
  if (code === 'reserved_identifier') return `CEL keeps this word for itself. Write model["${word}"].`;
  if (word === 'and' || word === 'or' || /\bnot\s+$/.test(text.slice(0, offset)))
    return 'CEL writes and, or and not as &&, || and !.';
  if (text[offset] === '=') return 'To compare, write ==.';
  if (/[\u2018-\u201f]/.test(text.charAt(offset))) return 'Use straight quotes.';
  if (code === 'invalid_escape_sequence') return 'Write a pattern as a raw string, such as r"\\d+".';
  return /\{\{|<<|@rules/.test(text) ? 'Write a name without a tag: pool.max, or rules.environment.' : undefined;
}

function faultOf(text: string, cause: unknown): ExpressionFault {
  if (cause instanceof ExpressionFault) return cause;
  // The parser runs out of stack on thousands of `!` in a row.
  if (!isCelError(cause) || cause.code === 'limit_exceeded') return new ExpressionFault(`nests ${PAST.depth}`, 0);
  const offset = cause.range?.start ?? 0;
  const isAtEnd = offset >= text.trimEnd().length;
  const what = isAtEnd ? 'it ends too early' : cause.summary.replace(/^\w/, (letter) => letter.toLowerCase());
  return new ExpressionFault(`is not valid CEL: ${what}`, offset, syntaxHint(text, offset, cause));
}

function compileAnew(text: string): Result<Expression, ExpressionFault> {
  if (text.length > LIMITS.expressionLength) return failure(new ExpressionFault(`is ${PAST.expressionLength}`, 0));
  const translation = { text, paths: [], locals: new Set<string>() };
  try {
    const program = translatedCel().parse(translate(plainCel().parse(text).ast, translation));
    const { error: mistyped } = program.check();
    if (mistyped) return failure(new ExpressionFault(`cannot be worked out: ${typesOf(mistyped)}`, 0));
    return success({ ...translation, run: (calls) => program({ run: new Run(calls) }) });
  } catch (cause) {
    return failure(faultOf(text, cause));
  }
}

export const LOST_BANG = new ExpressionFault('starts with a ! that YAML drops', 0, 'Put all of it in quotes.');

const compiled = new Map<string, Result<Expression, ExpressionFault>>();

/** Each text is compiled once. The first call loads the CEL library. */
export const compileExpression = (text: string): Result<Expression, ExpressionFault> =>
  getOrAdd(compiled, text, () => compileAnew(text));
