import { decode, failure, PAST, success, type Problem, type Result } from '@overmodel/text';

/** Why a value could not be had. `message` continues a sentence that starts with the variable's name. */
export type Unavailable = Pick<Problem, 'code' | 'message' | 'hint' | 'detail'>;

export type Fetched = Result<string, Unavailable>;

export const TOO_LARGE: Fetched = failure({ code: 'limit', message: `is ${PAST.valueLength}` });

/** `origin` completes "comes from". */
export function fetchedFrom(bytes: Uint8Array, origin: string): Fetched {
  const text = decode(bytes)?.text.replace(/\r?\n$/, '');
  if (text !== undefined) return success(text);
  return failure({
    code: 'bad-source',
    message: `comes from ${origin}, which is not text`,
    hint: 'Encode it first, as base64 for example.',
  });
}
