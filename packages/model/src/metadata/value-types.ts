import { parseBoolean, type Typing } from '@overmodel/render';

export interface ValueType {
  readonly expected: string;
  readonly typing: Typing;
  /** The text as it is written out, or nothing if it is not of this type. */
  read(text: string): string | undefined;
  /** What `min` and `max` compare. The default is the length. */
  measure?(text: string): number;
  /** A value that stands in for a secret out of reach. */
  readonly standIn?: string;
}

const INTEGER = /^(?:[+-]?\d+(?:_\d+)*|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const DURATION = /^(?:0|(?:\d+(?:\.\d+)?(?:ns|us|µs|ms|s|m|h|d|w))+)$/;
const SECONDS: Readonly<Record<string, number>> = {
  ns: 1e-9,
  us: 1e-6,
  µs: 1e-6,
  ms: 1e-3,
  s: 1,
  m: 60,
  h: 3600,
  d: 86_400,
  w: 604_800,
};

export const isNumber = (text: string): boolean => NUMBER.test(text) || INTEGER.test(text);
export const isDuration = (text: string): boolean => DURATION.test(text);

/** A duration in seconds, or a number as it is. */
export function magnitude(text: string): number {
  if (isNumber(text)) return Number(text.replaceAll('_', ''));
  return [...text.matchAll(/([\d.]+)([a-zµ]+)/g)].reduce(
    (sum, [, amount, unit = '']) => sum + Number(amount) * (SECONDS[unit] ?? NaN),
    0,
  );
}

/** A properties file keeps the spaces at the end of a line, and nobody means them as part of a number. */
const trimmed =
  (holds: (text: string) => boolean) =>
  (text: string): string | undefined =>
    holds(text.trim()) ? text.trim() : undefined;
const isPort = (text: string): boolean => /^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 65_535;
const isUrl = (text: string): boolean =>
  /^[a-z][\w+.:-]*:\/\/\S+$|^(?:mailto|urn|data|tel|jdbc|file|unix|sqlite):\S+$/i.test(text) &&
  (!/^https?:/i.test(text) || URL.canParse(text));

export const VALUE_TYPES = {
  string: { expected: 'text', typing: 'string', read: (text) => text },
  integer: {
    expected: 'an integer',
    typing: 'number',
    read: trimmed((text) => INTEGER.test(text)),
    measure: magnitude,
    standIn: '1',
  },
  number: { expected: 'a number', typing: 'number', read: trimmed(isNumber), measure: magnitude, standIn: '1' },
  boolean: {
    expected: 'a boolean (true or false, yes or no, on or off)',
    typing: 'boolean',
    read: (text) => parseBoolean(text.trim())?.toString(),
    standIn: 'true',
  },
  port: {
    expected: 'a port (1 to 65535)',
    typing: 'number',
    read: trimmed(isPort),
    measure: magnitude,
    standIn: '1024',
  },
  url: {
    expected: 'a url (such as https://example.com)',
    typing: 'string',
    read: trimmed(isUrl),
    standIn: 'https://example.com',
  },
  path: { expected: 'a path', typing: 'string', read: (text) => (text && !/[\0\r\n]/.test(text) ? text : undefined) },
  duration: {
    expected: 'a duration (such as 90s, 15m or 1h30m)',
    typing: 'string',
    read: trimmed(isDuration),
    measure: magnitude,
    standIn: '1s',
  },
  list: { expected: 'a list', typing: 'plain', read: (text) => text },
} satisfies Record<string, ValueType>;

export type TypeName = keyof typeof VALUE_TYPES;

/** The TypeScript type of what the library gives for a value of this type. */
export function typeScriptOf(type: TypeName): string {
  return type === 'list' ? '(string | number | boolean)[]' : VALUE_TYPES[type].typing;
}

export function splitList(text: string): string[] {
  return text.trim() ? text.split(',').map((item) => item.trim()) : [];
}
