import { once } from '@overmodel/text';
import type Big from 'big.js';
import { bareSpelling } from '../outline/bare';
import { scalar, type Scalar, type Value } from '../values/value';
import { nameIn, onValues, truth, wrongArgument, type Helper } from './helper';

const DECIMAL = /^[+-]?\d+(?:\.\d+)?(?:e[+-]?\d{1,3})?$/i;
const MOST_DIGITS = 1000;
const QUOTIENT_PLACES = 15;

/** Binary fractions would make 0.1 + 0.2 wrong. */
const decimals = once((): Big.BigConstructor => {
  const library: Big.BigConstructor = require('big.js');
  return Object.assign(library(), { DP: QUOTIENT_PLACES, RM: library.roundDown });
});

function digitsOf({ standIn, typing, text }: Scalar): string {
  if (standIn) return '1';
  if (typing === 'number') return bareSpelling(text, 'number') ?? '';
  return text.trim();
}

function decimalOf(value: Value): Big | undefined {
  if (value.kind !== 'scalar') return undefined;
  const text = digitsOf(value);
  if (text.length > MOST_DIGITS || !DECIMAL.test(text)) return undefined;
  return decimals()(text.replace(/^\+/, ''));
}

/** `combine` gives nothing for a division by zero. */
function onNumbers(usage: string, combine: (a: Big, b: Big) => Big | boolean | undefined): Helper {
  const helper = nameIn(usage);
  return onValues(usage, 2, 2, (first, second) => {
    const [a, b] = [decimalOf(first), decimalOf(second)];
    if (!a || !b)
      return wrongArgument(
        `${helper} needs numbers, but ${(a ? second : first).name || 'an argument'} is none`,
        'Give it a decimal number, without a unit.',
      );
    const result = combine(a, b);
    if (result === undefined)
      return wrongArgument(
        `${helper} cannot divide by ${second.name || 'its second argument'}, which is 0`,
        'Guard it with #if.',
      );
    if (typeof result === 'boolean') return truth(result);
    const secret = [first, second].some((value) => value.kind === 'scalar' && value.secret);
    return scalar(first.name || second.name, result.toFixed(), 'number', secret);
  });
}

export const NUMBER_HELPERS: readonly Helper[] = [
  onNumbers('add A B', (a, b) => a.plus(b)),
  onNumbers('sub A B', (a, b) => a.minus(b)),
  onNumbers('mul A B', (a, b) => a.times(b)),
  onNumbers('div A B', (a, b) => (b.eq(0) ? undefined : a.div(b))),
  onNumbers('lt A B', (a, b) => a.lt(b)),
  onNumbers('gt A B', (a, b) => a.gt(b)),
];
