import { scalar, type Found, type Lookup, type Scalar } from '@overmodel/render';
import type { Problem } from '@overmodel/text';
import { RULES, type RuleSet } from '../layers/rule-set';
import type { Merged } from '../merge/variable';
import type { StandIns } from '../resolve/resolution';
import type { Resolver } from '../resolve/resolve';
import { isCelError } from './cel';
import { typesOf, type Expression } from './compile';
import { Evaluation, TOO_MUCH_WORK, Unreadable } from './evaluation';
import { nameOfPath, type KnownNames, type Standpoint } from './operands';
import { Refusal } from './refusal';
import { hintForKinds, kindOf } from './relations';

/** What an expression needs of a model. */
export interface Values extends Merged, Resolver {
  readonly rules: RuleSet;
  readonly catalog: KnownNames;
  readonly use: { readonly standIns?: StandIns };
}

export type Outcome =
  | { readonly kind: 'answer'; readonly holds: boolean }
  /** It needs a value that only has a stand-in. */
  | { readonly kind: 'unknown'; readonly variable: string }
  /** It needs a value that has problems of its own. */
  | { readonly kind: 'unreadable'; readonly variable: string; readonly problems: readonly Problem[] }
  | { readonly kind: 'refused'; readonly refusal: Refusal };

interface Evaluated {
  readonly outcome: Outcome;
  /** The names of the last values that it reached through a loop, which are those that ended an `all`. */
  readonly reached: readonly string[];
}

/** The messages of these codes name only types. */
const ABOUT_TYPES = /overload|invalid_logical_operand|invalid_condition_type/;

function refusalOf(cause: unknown): Refusal {
  if (cause instanceof Refusal) return cause;
  // A text or a list that is too large for JavaScript, or a time zone that it does not know.
  if (!isCelError(cause)) return new Refusal('cannot be worked out');
  if (!ABOUT_TYPES.test(cause.code)) return new Refusal(`cannot be worked out: ${cause.code.replaceAll('_', ' ')}`);
  const types = typesOf(cause);
  const kinds = [types.includes('null') && 'null', types.includes('string') && 'text'].filter((kind) => kind !== false);
  return new Refusal(
    `cannot be worked out: ${types.replace(/^\w/, (letter) => letter.toLowerCase())}`,
    hintForKinds(kinds),
  );
}

function outcomeOf(expression: Expression, evaluation: Evaluation): Outcome {
  try {
    const result = expression.run(evaluation);
    if (typeof result === 'boolean') return { kind: 'answer', holds: result };
    const kind = kindOf(result);
    return { kind: 'refused', refusal: new Refusal(`gives ${kind}, and not true or false`, hintForKinds([kind])) };
  } catch (cause) {
    if (!(cause instanceof Unreadable)) return { kind: 'refused', refusal: refusalOf(cause) };
    const { variable, failed } = cause;
    return failed ? { kind: 'unreadable', variable, problems: failed.problems } : { kind: 'unknown', variable };
  }
}

/** A rule that is not given is the empty text. */
function lookUpRule(model: Values, name: string): Found {
  if (name === RULES) {
    const names = new Set([...model.catalog.ruleNames(), ...model.rules.map((rule) => rule.name)]);
    const members = [...names].map((key) => ({ key, read: () => lookUpRule(model, `${RULES}.${key}`) }));
    return { kind: 'group', name, members };
  }
  const found = model.lookup(name);
  return found.kind === 'unset' ? scalar(name, '', 'quoted') : found;
}

function isDuration(model: Values, { name, text, typing }: Scalar): boolean {
  if (typing !== 'string') return false;
  const variable = model.variables.get(name);
  const type = model.metadata.get(name)?.type;
  if (type || !variable) return type === 'duration';
  // A value that is one tag has the type of what it names.
  return [...(model.references.get(variable) ?? [])].some((other) => {
    const found = model.resolved.get(other);
    return found?.kind === 'scalar' && found.text === text && isDuration(model, found);
  });
}

/** What a name of an expression stands for. */
export function lookUpOperand(model: Values, name: string, lookup: Lookup = model.lookup): Found {
  return name.startsWith(RULES) ? lookUpRule(model, name) : lookup(name);
}

/** `lookup` is for an expression in a loop. */
export function evaluate(
  expression: Expression,
  model: Values,
  standpoint: Standpoint,
  lookup = model.lookup,
): Evaluated {
  const evaluation = new Evaluation({
    find(position) {
      const path = expression.paths[position];
      const name = path ? nameOfPath(path, standpoint) : '';
      return path?.isAsked ? lookup(name) : lookUpOperand(model, name, lookup);
    },
    isDuration: (value) => isDuration(model, value),
  });
  const outcome = outcomeOf(expression, evaluation);
  const { reached, isPastLimit } = evaluation;
  const groupOf = (name = ''): string => name.slice(0, name.lastIndexOf('.') + 1);
  return {
    // `||` and `all` go on after an error.
    outcome: isPastLimit ? { kind: 'refused', refusal: TOO_MUCH_WORK } : outcome,
    reached: reached.slice(-5).filter((name) => groupOf(name) === groupOf(reached.at(-1))),
  };
}
