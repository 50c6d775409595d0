import type { Typing } from '../value';
import type { Outline, Token } from './format';

const DECIMAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** How a boolean or number is written outside quotes. Nothing if the text has to be a string. */
export function bareSpelling(text: string, typing: Typing): string | undefined {
  if (typing === 'string') return undefined;
  if (typing === 'number') return plainNumber(text.replaceAll('_', ''));
  if (text === 'true' || text === 'false') return text;
  if (!DECIMAL.test(text)) return undefined;
  // `1e3` is far more often a piece of a hash than a number, unless the model wrote it as floats are written.
  if (typing === 'plain') return /e/i.test(text) && !/[.+]|e-/i.test(text) ? undefined : text;
  return String(Number(text)) === text ? text : undefined;
}

/** `007`, `+7`, `.5` and `0x1F` in the spelling that JSON, YAML and TOML share. */
function plainNumber(text: string): string {
  if (/^0[xob]/i.test(text)) return BigInt(text).toString();
  const [, sign, whole = '', fraction = '', exponent = ''] = /^([+-]?)(\d*)(?:\.(\d*))?(e.*)?$/i.exec(text) ?? [];
  if (sign === undefined) return text;
  return (sign === '-' ? '-' : '') + (whole.replace(/^0+/, '') || '0') + (fraction && `.${fraction}`) + exponent;
}

/** The slot's value, if the token is that one slot and nothing else. */
export function soleValue({ start, end, slots }: Token): Token['slots'][number]['value'] | undefined {
  return end - start === 1 ? slots[0]!.value : undefined;
}

/** Spells an unquoted token as a boolean or number, if it may be one. Text around a tag counts as quoted. */
export function writeBare(
  outline: Outline,
  token: Token,
  whole: string,
  adapt: (bare: string) => string | undefined = String,
): boolean {
  const sole = soleValue(token);
  const spelled = bareSpelling(whole, sole?.kind === 'scalar' ? sole.typing : 'quoted');
  const bare = spelled && adapt(spelled);
  if (!bare || (!sole && bare !== whole)) return false;
  for (const slot of token.slots) slot.text = sole ? bare : outline.textOf(slot);
  return true;
}
