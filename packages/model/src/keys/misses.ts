// What to say when no key opens a message.
import type { Unavailable } from '../outside/outside';
import type { KeyPlace } from './key-places';
import { readersOfMessage, type Envelope } from './message';
import { namesOfReaders, readPublicKey } from './public-key';

export type Verdict =
  | { readonly kind: 'wrong-key' | 'bad-key' | 'damaged' | 'no-answer' }
  | { readonly kind: 'unusable'; readonly why: string };

export type Miss = Verdict & { readonly place: KeyPlace };

const WHERE_KEYS_GO = {
  age: 'Give --identity FILE, or set OVERMODEL_AGE_KEY or OVERMODEL_AGE_KEY_FILE.',
  sops: 'Give --identity FILE, or set SOPS_AGE_KEY_FILE or SOPS_AGE_KEY.',
};

function lineOf(miss: Miss): string {
  if (miss.kind === 'unusable') return `Tried ${miss.place.label}, which ${miss.why}.`;
  if (miss.kind === 'bad-key') return `Tried ${miss.place.label}, which holds no private age, ed25519 or RSA key.`;
  return `Tried ${miss.place.label}, which holds another key.`;
}

/** `check` goes on without the model where a key is lacking, and stops at a wrong one. So only a key that was given can be wrong. */
function causeAmong(misses: readonly Miss[]): Unavailable {
  const given = misses.filter(({ place }) => !place.isDefault).map(({ kind }) => kind);
  if (given.includes('wrong-key'))
    return { code: 'wrong-key', message: 'is encrypted for another key than the one given' };
  if (given.includes('bad-key'))
    return { code: 'wrong-key', message: 'is encrypted, and the key that was given is not a valid age key' };
  if (misses.some(({ kind }) => kind === 'unusable'))
    return { code: 'no-key', message: 'is encrypted, and its key could not be used' };
  return { code: 'no-key', message: 'is encrypted, and no key was given' };
}

export function lockedOut(misses: readonly Miss[], messages: readonly Envelope[], kind: 'age' | 'sops'): Unavailable {
  if (misses.some((miss) => miss.kind === 'no-answer'))
    return { code: 'bad-ciphertext', message: 'could not be decrypted: the decryption thread did not answer' };
  if (misses.some((miss) => miss.kind === 'damaged'))
    return { code: 'bad-ciphertext', message: 'is a damaged age message', hint: 'Encrypt the value again.' };
  const readers = messages.flatMap(
    ({ armored, recipient = '' }) => readPublicKey(recipient) ?? readersOfMessage(armored) ?? [],
  );
  const lines = [readers.length && `It is for ${namesOfReaders(readers)}.`, ...new Set(misses.map(lineOf))];
  return { ...causeAmong(misses), hint: [...lines.filter(Boolean), WHERE_KEYS_GO[kind]].join('\n') };
}
