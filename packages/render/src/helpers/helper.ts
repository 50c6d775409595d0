import { error, LIMITS, PAST, type NonEmpty } from '@overmodel/text';
import { problemsOf } from '../values/data';
import {
  isLeftOut,
  isValue,
  scalar,
  type Data,
  type Failed,
  type Found,
  type Scalar,
  type Value,
} from '../values/value';

/** An argument is read on demand, so that `default` and `or` do not need the ones that they pass over. */
export type Argument = () => Found;

export interface Helper {
  /** Its name, and then a word for each argument. */
  readonly usage: string;
  readonly least: number;
  readonly most: number;
  /** Whether an argument may be a variable without a value. */
  readonly acceptsUnset?: boolean;
  /** Whether `this`, outside every block, may be the whole model. Anywhere else that is more likely another tool's `{{json .}}`. */
  readonly takesRoot?: boolean;
  /** What it does with the member of its first argument that the second names: gives it, or asks whether it is there. */
  readonly member?: 'given' | 'asked';
  call(args: NonEmpty<Argument>): Found;
}

export const nameIn = (usage: string): string => usage.replace(/ .*/, '');

export const truth = (holds: boolean): Scalar => scalar('', String(holds), 'boolean');

export function wrongArgument(message: string, hint: string): Failed {
  return { kind: 'failed', problems: [error('wrong-argument', message, { hint })] };
}

export function tooLong(helper: string): Failed {
  return { kind: 'failed', problems: [error('limit', `The result of ${helper} is ${PAST.valueLength}`)] };
}

/** A helper that needs a value for every argument. */
export function onValues(usage: string, least: number, most: number, call: (...values: Value[]) => Found): Helper {
  return {
    usage,
    least,
    most,
    call(args) {
      const found = args.map((arg) => arg());
      if (found.every(isValue)) return call(...found);
      const lacking = found.filter((one) => !isValue(one));
      if (lacking[0] && lacking.every(isLeftOut)) return lacking[0];
      return { kind: 'failed', problems: lacking.flatMap(problemsOf) };
    },
  };
}

/** Text made from other values is as secret as they are. */
export function derive(helper: string, from: readonly Data[], text: string): Scalar | Failed {
  if (text.length > LIMITS.valueLength) return tooLong(helper);
  const secret = from.some((data) => data.secret);
  return scalar(from.find((data) => data.name)?.name ?? '', text, 'quoted', secret);
}

/** A helper from texts to a text. `change` gives nothing where its result would be too long. */
export function onText(usage: string, change: (...texts: string[]) => string | undefined): Helper {
  const [helper = '', ...parameters] = usage.split(' ');
  return onValues(usage, parameters.length, parameters.length, (...values) => {
    const other = values.find((value) => value.kind !== 'scalar');
    if (other)
      return wrongArgument(
        `${helper} needs text, but ${other.name} is a ${other.kind}`,
        'Pass it through join or json first.',
      );
    const scalars = values.filter((value) => value.kind === 'scalar');
    const text = change(...scalars.map((value) => value.text));
    return text === undefined ? tooLong(helper) : derive(helper, scalars, text);
  });
}
