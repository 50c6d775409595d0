import { bareMember, type Data, type Scalar } from '@overmodel/render';
import { failure, nearest, once, success, type Result } from '@overmodel/text';
import type { ErrorObject, ValidateFunction } from 'ajv';
import type { Metadata } from './metadata';
import { compilePattern, testInTime } from './pattern';
import { isDuration, isNumber, magnitude, VALUE_TYPES, type ValueType } from './value-types';

/** What a value should have been. */
export interface Expectation {
  readonly expected: string;
  readonly hint?: string;
  /** For a schema: the dotted path from the variable to the member at fault. */
  readonly path?: string;
}

/** The scalar with its declared type, or what it falls short of. */
export function conform(value: Scalar, metadata: Metadata): Result<Scalar, Expectation> {
  const type: ValueType | undefined = metadata.type && VALUE_TYPES[metadata.type];
  const read = type?.read(value.text);
  if (type && read === undefined) return failure({ expected: type.expected });
  const text = read ?? value.text;
  const unmet = checkText(text, metadata, value.secret) ?? checkSize(text, type, metadata);
  if (unmet) return failure(unmet);
  if (!type) return success(value);
  return success({ ...value, text, typing: type.typing, serializes: undefined });
}

/** `min` and `max` bound what a text measures, and failing that its length. */
function checkSize(text: string, type: ValueType | undefined, metadata: Metadata): Expectation | undefined {
  if (type?.measure) return checkRange(type.measure(text), metadata, '');
  if (!type && (isNumber(text) || isDuration(text))) return checkRange(magnitude(text), metadata, '');
  return checkRange([...text].length, metadata, ' characters long');
}

export function checkText(
  text: string,
  { enum: allowed, pattern }: Metadata,
  secret: boolean,
): Expectation | undefined {
  if (allowed && !allowed.includes(text)) {
    if (secret) return { expected: 'one of the values of its enum' };
    const near = nearest(text, allowed);
    return { expected: `one of ${allowed.join(', ')}`, hint: near && `Did you mean ${near}?` };
  }
  const compiled = pattern && compilePattern(pattern);
  if (!compiled) return undefined;
  const matches = testInTime(compiled, text);
  if (matches) return undefined;
  const slow =
    'The pattern took too long on this text, which almost always means no match. Avoid a repeat inside a repeat, as in (a+-?)+.';
  return { expected: `text that matches the pattern ${pattern}`, hint: matches === undefined ? slow : undefined };
}

export function checkRange(size: number, { min, max }: Metadata, unit: string): Expectation | undefined {
  if (min !== undefined && size < magnitude(min)) return { expected: `at least ${min}${unit}` };
  if (max !== undefined && size > magnitude(max)) return { expected: `at most ${max}${unit}` };
  return undefined;
}

/** JavaScript data. A number that JavaScript would change, such as 1.10 or 9007199254740993, is text unless `lossy`. */
export function toJavaScript(data: Data, lossy = false): unknown {
  if (data.kind === 'items') return data.items.map((item) => toJavaScript(item, lossy));
  if (data.kind === 'entries')
    return Object.fromEntries(data.entries.map(([key, item]) => [key, toJavaScript(item, lossy)]));
  if (data.kind === 'null') return null;
  const bare = bareMember(data);
  if (bare === undefined) return data.text;
  if (bare === 'true' || bare === 'false') return bare === 'true';
  const declared = data.typing === 'number' && (!/^-?\d+$/.test(bare) || Number.isSafeInteger(Number(bare)));
  if (lossy || declared || String(Number(bare)) === bare) return Number(bare);
  return data.text;
}

const ajv = once((): typeof import('ajv') => require('ajv'));
const ajv2020 = once((): typeof import('ajv/dist/2020') => require('ajv/dist/2020'));

/** ajv's hook for another engine. It tells patterns apart by `toString`. */
const TIMED_PATTERNS = Object.assign(
  (source: string, flags: string) => {
    const pattern = new RegExp(source, flags);
    return { test: (text: string) => testInTime(pattern, text) ?? false, toString: () => String(pattern) };
  },
  { code: 'timedPattern' },
);

const validators = new WeakMap<object, ValidateFunction>();

/** Throws if the schema itself is not valid. */
export function checkSchema(data: Data, schema: object | boolean): Expectation[] {
  if (typeof schema === 'boolean') return schema ? [] : [{ expected: 'its schema allows nothing' }];
  let validate = validators.get(schema);
  if (!validate) {
    const { $schema = '', ...rest } = schema as { $schema?: string };
    const Validator =
      /2020|2019/.test($schema) || Object.hasOwn(rest, 'prefixItems') ? ajv2020().default : ajv().default;
    // With `$async`, ajv would answer with a promise, which passes for a yes.
    validate = new Validator({
      code: { regExp: TIMED_PATTERNS },
      allErrors: true,
      strict: false,
      logger: false,
      ownProperties: true,
    }).compile({ ...rest, $async: false });
    validators.set(schema, validate);
  }
  if (validate(toJavaScript(data, true))) return [];
  return (validate.errors ?? []).slice(0, 20).map((unmet) => describe(unmet, data.secret));
}

function describe({ instancePath, message, params }: ErrorObject, secret: boolean): Expectation {
  const path = instancePath.replaceAll('/', '.').replaceAll('~1', '/').replaceAll('~0', '~');
  const detail = params.additionalProperty ?? (secret ? undefined : params.allowedValues?.join(', '));
  return { path, expected: `${message}${detail ? ` (${detail})` : ''}` };
}
