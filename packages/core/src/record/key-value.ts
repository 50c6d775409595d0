import {
  isTextEitherWay,
  looksTyped,
  meaningOf,
  meaningOfScalar,
  printedWith,
  type Node,
  type ScalarNode,
} from '@overmodel/text';
import { hashOf } from './hash';
import type { Known } from './record';

// The value of an owned key, in the forms in which it is compared and recorded.

export interface KeyValue {
  readonly node: Node;
  /** In its type and its digits. */
  readonly exact: string;
  /** The same for 1.2 and 1.20. */
  readonly loose: string;
  /** What the record has the hash of. Records hold such hashes, so this form cannot change. */
  readonly recorded: string;
  /** The hash of `exact`, where that says more than `loose`. */
  readonly digits: string | undefined;
  /** How it would be recorded with and without the quotes that make no difference. */
  requoted(): string[];
  /** Whether its numbers are as a program writes them: 1.5 or 2.0, and not 1.50. */
  isTidy(): boolean;
}

type Print = (scalar: ScalarNode) => string;

/** Past 15 digits, a number would lose some. */
const shortest = ({ text, quoted }: ScalarNode): string | undefined =>
  !quoted && text.length <= 15 && /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d{1,2})?$/i.test(text)
    ? String(Number(text))
    : undefined;

const loosely: Print = (scalar) => shortest(scalar) ?? meaningOfScalar(scalar);

const asRecorded: Print = (scalar) =>
  !scalar.quoted && looksTyped(scalar.text) && isTextEitherWay(scalar.text) ? scalar.text : loosely(scalar);

const asIfBare: Print = (scalar) => asRecorded(isTextEitherWay(scalar.text) ? { ...scalar, quoted: false } : scalar);

const withoutPointZero: Print = (scalar) => meaningOfScalar(scalar).replace(/^(-?\d+)\.0$/, '$1');

export function keyValueOf(node: Node, typed: boolean): KeyValue {
  const printed = (print: Print): string => printedWith(node, typed, print);
  const [exact, loose] = [meaningOf(node, typed), printed(loosely)];
  return {
    node,
    exact,
    loose,
    recorded: printed(asRecorded),
    digits: exact === loose ? undefined : hashOf(Buffer.from(exact)),
    requoted: () => [loose, printed(asIfBare)],
    isTidy: () => printed(withoutPointZero) === loose,
  };
}

/** The form to judge a value in a file by: that of what is wanted or recorded, if only quotes tell them apart. */
export function formToJudge(found: KeyValue, wanted: KeyValue | undefined, known: Known | undefined): string {
  if (wanted?.loose === found.loose) return wanted.recorded;
  const hashes = [...(known?.local?.outputs ?? []), ...(known?.committed ?? [])].map(({ hash }) => hash);
  const isKnown = (form: string): boolean => hashes.includes(hashOf(Buffer.from(form)));
  if (!known || isKnown(found.recorded)) return found.recorded;
  return found.requoted().find(isKnown) ?? found.recorded;
}

/**
 * For a value that differs from the wanted one in its digits alone:
 * - `tidied`: it was written as it is wanted, and a program has dropped a zero since.
 * - `stale`: the model has changed.
 * - `edited`: someone gave it these digits.
 * - `unknown`: either of those. Release 2.1.0 wrote it, and noted no digits.
 */
export function judgeDigits(
  found: KeyValue,
  wanted: KeyValue,
  known: Known | undefined,
): 'tidied' | 'stale' | 'edited' | 'unknown' {
  const written = [...(known?.local ? [known.local] : []), ...(known?.committed ?? [])].map(
    ({ digits }) => digits || undefined,
  );
  if (found.isTidy() && written.length && written.every((digits) => digits === wanted.digits)) return 'tidied';
  if (found.isTidy() || written.includes(found.digits)) return 'stale';
  return known?.local && known.local.digits === undefined ? 'unknown' : 'edited';
}
