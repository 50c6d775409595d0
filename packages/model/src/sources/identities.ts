import { causeOf, decode, failure, success, type Result } from '@overmodel/text';
import { decrypt } from './age';
import type { Unavailable } from './fetched';
import type { Outside } from './outside';

const KEY_HINT = 'Give --identity FILE, or set OVERMODEL_AGE_KEY or OVERMODEL_AGE_KEY_FILE.';

const DECRYPTION_FAILURES = {
  'bad-key': {
    code: 'wrong-key',
    message: 'is encrypted, and the key that was given is not a valid age key',
    hint: KEY_HINT,
  },
  'wrong-key': { code: 'wrong-key', message: 'is encrypted for another key than the one given', hint: KEY_HINT },
  damaged: { code: 'bad-ciphertext', message: 'is a damaged age message', hint: 'Encrypt the value again.' },
  'no-answer': { code: 'bad-ciphertext', message: 'could not be decrypted: the decryption thread did not answer' },
} as const;

export type Identities = Result<readonly string[], Unavailable>;

/** The environment variables that hold an age key. The same name with `_FILE` after it names a file of keys. */
export const OWN_KEY_VARIABLES = ['OVERMODEL_AGE_KEY'];

/** A SOPS file is opened with SOPS's keys too. */
export const KEY_VARIABLES = [...OWN_KEY_VARIABLES, 'SOPS_AGE_KEY'];

/** The age keys of the identity files and of these environment variables. */
export function readIdentities(
  outside: Outside,
  identityFiles: readonly string[],
  variables: readonly string[],
): Identities {
  let text = variables.map((name) => outside.variable(name) ?? '').join('\n');
  for (const file of [...identityFiles, ...variables.flatMap((name) => outside.variable(`${name}_FILE`) || [])]) {
    try {
      text += `\n${decode(outside.keyFile(file).bytes)?.text}`;
    } catch (cause) {
      const shown = /AGE-SECRET-KEY/i.test(file) ? 'given (a key, where a path belongs)' : file;
      return failure({
        code: 'no-key',
        message: `is encrypted, and the identity file ${shown} cannot be read: ${causeOf(cause)}`,
      });
    }
  }
  const identities = text.match(/AGE-SECRET-KEY-[A-Z\d-]+/g);
  if (identities) return success(identities);
  return failure(
    text.trim()
      ? DECRYPTION_FAILURES['bad-key']
      : { code: 'no-key', message: 'is encrypted, and no key was given', hint: KEY_HINT },
  );
}

export function decryptWith(identities: Identities, armored: string): Result<Uint8Array, Unavailable> {
  if (!identities.ok) return identities;
  const answer = decrypt(armored, identities.value);
  return answer.ok ? answer : failure(DECRYPTION_FAILURES[answer.error]);
}
