import type { Scalar } from '@overmodel/render';
import { isNumber } from '../metadata/value-types';
import { durationOf } from './cel';

function numberOf(text: string): bigint | number {
  const digits = text.replaceAll('_', '').replace(/^[+-]/, '');
  const sign = text.startsWith('-') ? -1 : 1;
  if (/^(?:\d+|0[xob].*)$/i.test(digits)) return BigInt(sign) * BigInt(digits);
  return sign * Number(digits.replace(/^\.?inf$/i, 'Infinity'));
}

/** What a value of the model is in an expression. A number that is not quoted is one, whatever its spelling. */
export function celValueOf({ text, typing }: Scalar, isDuration: boolean): unknown {
  if (isDuration) return durationOf(text);
  if (typing === 'string' || typing === 'quoted') return text;
  // A properties file keeps the spaces at the end of a line.
  const trimmed = text.trim();
  if (typing === 'number' || isNumber(trimmed.replace(/^-(?=0[xob])/i, ''))) return numberOf(trimmed);
  if (typing === 'boolean' || /^(?:true|false)$/i.test(trimmed)) return trimmed.toLowerCase() === 'true';
  return text;
}
