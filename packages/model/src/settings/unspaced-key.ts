// To YAML, `{password:x}` has one key without a value. That may be meant, as in the set `{a:80, b:81}`. Since it may hold a
// secret, no message quotes what follows the colon.
import { error, notice, type Notice, type Pair, type Place, type Problem } from '@overmodel/text';

export interface Unspaced {
  readonly key: string;
  readonly text: string;
}

/** The key and the value that its author may have meant. Nothing if the key has quotes around it, or a colon after it. */
export function unspacedIn({ key: whole, start, end, node }: Pair): Unspaced | undefined {
  if (node.kind !== 'blank' || node.start !== end || end - start !== whole.length) return undefined;
  const [, key, text] = /^((?:[^:]|::)+):([^:].*)$/s.exec(whole) ?? [];
  return key && text ? { key, text } : undefined;
}

const HINT = 'Put a space after the colon. If all of it is one key, put that in quotes.';
const noValue = (what: string): string => `${what} gets no value here, since its colon has no space after it`;

export const unspacedProblem = (what: string, place: Place): Problem =>
  error('syntax', noValue(what), { ...place, hint: HINT });

export const unspacedNotice = (code: Notice['code'], what: string, variable: string, place: Place): Notice =>
  notice(code, noValue(what), { ...place, variable, hint: HINT });
