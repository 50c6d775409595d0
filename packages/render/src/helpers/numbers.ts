import { bareSpelling } from '../outline/bare';
import { scalar, type Value } from '../values/value';
import { onValues, wrongArgument, type Helper } from './helper';

/** `digits` with the point `scale` places from the right. Binary fractions would make 0.1 + 0.2 wrong. */
interface Decimal {
  readonly digits: bigint;
  readonly scale: number;
}

const MOST_DIGITS = 1000;
const QUOTIENT_PLACES = 15;

function decimalOf(value: Value): Decimal | undefined {
  if (value.kind !== 'scalar') return undefined;
  const text = value.standIn
    ? '1'
    : value.typing === 'number'
      ? (bareSpelling(value.text, 'number') ?? '')
      : value.text.trim();
  const [, whole, fraction = '', exponent = '0'] = /^([+-]?\d+)(?:\.(\d+))?(?:e([+-]?\d{1,3}))?$/i.exec(text) ?? [];
  if (whole === undefined || text.length > MOST_DIGITS) return undefined;
  const scale = fraction.length - Number(exponent);
  return { digits: BigInt(whole + fraction) * 10n ** BigInt(Math.max(0, -scale)), scale: Math.max(0, scale) };
}

function textOfDecimal({ digits, scale }: Decimal): string {
  const all = (digits < 0n ? -digits : digits).toString().padStart(scale + 1, '0');
  const fraction = all.slice(all.length - scale).replace(/0+$/, '');
  return `${digits < 0n ? '-' : ''}${all.slice(0, all.length - scale)}${fraction && `.${fraction}`}`;
}

/** `combine` is given both numbers with the same scale. */
function onNumbers(
  usage: string,
  combine: (a: bigint, b: bigint, scale: number) => Decimal | boolean | undefined,
): Helper {
  const helper = usage.replace(/ .*/, '');
  return onValues(usage, 2, 2, (first, second) => {
    const [a, b] = [decimalOf(first), decimalOf(second)];
    if (!a || !b)
      return wrongArgument(
        `${helper} needs numbers, but ${(a ? second : first).name || 'an argument'} is none`,
        'Give it a decimal number, without a unit.',
      );
    const scale = Math.max(a.scale, b.scale);
    const scaled = (number: Decimal): bigint => number.digits * 10n ** BigInt(scale - number.scale);
    const result = combine(scaled(a), scaled(b), scale);
    if (result === undefined)
      return wrongArgument(
        `${helper} cannot divide by ${second.name || 'its second argument'}, which is 0`,
        'Guard it with #if.',
      );
    if (typeof result === 'boolean') return scalar('', String(result), 'boolean');
    const secret = [first, second].some((value) => value.kind === 'scalar' && value.secret);
    return scalar(first.name || second.name, textOfDecimal(result), 'number', secret);
  });
}

export const NUMBER_HELPERS: readonly Helper[] = [
  onNumbers('add A B', (a, b, scale) => ({ digits: a + b, scale })),
  onNumbers('sub A B', (a, b, scale) => ({ digits: a - b, scale })),
  onNumbers('mul A B', (a, b, scale) => ({ digits: a * b, scale: 2 * scale })),
  onNumbers('div A B', (a, b) =>
    b ? { digits: (a * 10n ** BigInt(QUOTIENT_PLACES)) / b, scale: QUOTIENT_PLACES } : undefined,
  ),
  onNumbers('lt A B', (a, b) => a < b),
  onNumbers('gt A B', (a, b) => a > b),
];
