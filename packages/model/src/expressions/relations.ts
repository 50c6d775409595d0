// Comparisons. CEL takes values of different types for unequal, so that `port != 22` would hold for the text "22".
import { isDuration } from '../metadata/value-types';
import { Refusal } from './refusal';

/** Gives a member of a map, and counts the step. */
type ReadMember = (map: ReadonlyMap<unknown, unknown>, key: unknown) => unknown;

const KINDS = { string: 'text', boolean: 'a boolean', bigint: 'a number', number: 'a number' };

export function kindOf(value: unknown): string {
  const type = typeof value;
  if (Object.hasOwn(KINDS, type)) return KINDS[type as keyof typeof KINDS];
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'a list';
  if (value instanceof Map) return 'a group';
  if (value instanceof Uint8Array) return 'bytes';
  if (value instanceof Date) return 'a timestamp';
  const primitive: unknown = Object(value).valueOf();
  if (typeof primitive === 'bigint') return 'a number';
  return typeof primitive === 'number' ? 'a duration' : 'a type';
}

const DURATION_HINT = 'Give its variable the metadata `type: duration`, and write a constant as duration("30s").';

export function hintForKinds(kinds: readonly string[]): string | undefined {
  if (kinds.includes('null'))
    return 'A variable without a value is null. Give it one, or ask for `NAME != null` first.';
  if (kinds.includes('a duration')) return DURATION_HINT;
  if (!kinds.includes('text')) return undefined;
  return 'What is quoted, encrypted or built from other values is text. To read it otherwise, give it a `type`.';
}

function mismatch(left: unknown, right: unknown): Refusal {
  const kinds = [kindOf(left), kindOf(right)];
  return new Refusal(`compares ${kinds.join(' with ')}`, hintForKinds(kinds));
}

/** For two values of one kind that is neither a list nor a group. Below zero if the first is less. */
function order(left: unknown, right: unknown): number {
  if (left instanceof Uint8Array && right instanceof Uint8Array) return Buffer.compare(left, right);
  const [one, other] = [left as number, right as number];
  if (one < other) return -1;
  if (one > other) return 1;
  return one <= other ? 0 : NaN;
}

/** Inside a list or a group, a null is only unlike the others. */
function areAlike(left: unknown, right: unknown, read: ReadMember): boolean {
  return left === null || right === null ? left === right : areEqual(left, right, read);
}

function areEqual(left: unknown, right: unknown, read: ReadMember): boolean {
  if (kindOf(left) !== kindOf(right)) throw mismatch(left, right);
  if (Array.isArray(left) && Array.isArray(right))
    return left.length === right.length && left.every((item, at) => areAlike(item, right[at], read));
  if (!(left instanceof Map && right instanceof Map)) return order(left, right) === 0;
  const hasSame = (key: unknown): boolean => right.has(key) && areAlike(read(left, key), read(right, key), read);
  return left.size === right.size && [...left.keys()].every(hasSame);
}

/** An item of another type is an error only where no other is the value. */
function isAmong(value: unknown, whole: unknown, read: ReadMember): boolean {
  if (whole instanceof Map && whole.has(value)) return true;
  if (!Array.isArray(whole) && !(whole instanceof Map))
    throw new Refusal(`looks for a value in ${kindOf(whole)}`, whole === null ? hintForKinds(['null']) : undefined);
  const items: unknown[] = Array.isArray(whole) ? whole : [...whole.keys()];
  const kind = kindOf(value);
  if (items.some((item) => kindOf(item) === kind && areEqual(value, item, read))) return true;
  const other = items.find((item) => item !== null && kindOf(item) !== kind);
  if (other !== undefined) throw mismatch(value, other);
  return false;
}

const isTextOfDuration = (value: unknown): boolean => typeof value === 'string' && value !== '0' && isDuration(value);
const isTextOfNumber = (value: unknown): boolean => typeof value === 'string' && /^-?\d+(?:\.\d+)?$/.test(value);

export function relate(left: unknown, operator: string, right: unknown, read: ReadMember): boolean {
  if (operator === 'in') return isAmong(left, right, read);
  if (operator === '==' || operator === '!=') return areEqual(left, right, read) === (operator === '==');
  const kind = kindOf(left);
  if (kind !== kindOf(right) || left === null) throw mismatch(left, right);
  if (['a list', 'a group', 'a type'].includes(kind)) throw new Refusal(`uses ${operator} on ${kind}`);
  // As text, 9s is more than 10s, and 9 is more than 10.
  if (isTextOfDuration(left) && isTextOfDuration(right)) throw new Refusal('compares durations as text', DURATION_HINT);
  if (isTextOfNumber(left) && isTextOfNumber(right))
    throw new Refusal('compares numbers as text', hintForKinds(['text']));
  const sign = order(left, right);
  return (operator.includes('=') && sign === 0) || (operator.includes('<') ? sign < 0 : sign > 0);
}
