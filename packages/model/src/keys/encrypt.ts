import { failure, type Finding, type Result } from '@overmodel/text';
import type { Outside } from '../outside/outside';
import { runAge } from './age-program';
import { askAge } from './age-thread';
import { readersStanza } from './message';
import { namesOfReaders, PUBLIC_KEY_HINT, type PublicKey } from './public-key';

export interface EncryptFailure extends Pick<Finding, 'message' | 'hint'> {
  readonly isBadKey: boolean;
}

type Encrypted = Result<string, EncryptFailure>;

const NO_ANSWER: Encrypted = failure({ message: 'The encryption thread did not answer', isBadKey: false });

function inLibrary(plaintext: Uint8Array, keys: readonly PublicKey[]): Encrypted {
  const answer = askAge('encrypt', plaintext, keys, readersStanza(keys));
  if (answer.ok) return answer;
  if (answer.error === 'no-answer') return NO_ANSWER;
  const wrong = keys.filter((key) => !askAge('encrypt', new Uint8Array(), [key], readersStanza([key])).ok);
  return failure({
    message: `The key ${namesOfReaders(wrong)} is not an age public key, or has a typo`,
    hint: PUBLIC_KEY_HINT,
    isBadKey: true,
  });
}

/** The program adds no stanza of ours. So it encrypts for one more key, made here, whose stanza ours then replaces. */
function inProgram(outside: Outside, plaintext: Uint8Array, keys: readonly PublicKey[]): Encrypted {
  const pair = askAge('keyPair');
  if (!pair.ok) return NO_ANSWER;
  const args = [pair.value.recipient, ...keys.map(({ text }) => text)].flatMap((key) => ['--recipient', key]);
  const message = runAge(outside, ['--encrypt', ...args], { input: plaintext });
  if (!message.ok) {
    const names = namesOfReaders(keys.filter(({ needsPlugin }) => needsPlugin));
    return failure({
      message: `The key ${names} needs a plugin, and the age program ${message.error}`,
      isBadKey: false,
    });
  }
  const marked = askAge('replaceFirstStanza', message.value, pair.value.identity, readersStanza(keys));
  return marked.ok ? marked : NO_ANSWER;
}

/** An armored age message that says for whom it was made. */
export function encrypt(outside: Outside, plaintext: Uint8Array, keys: readonly PublicKey[]): Encrypted {
  return keys.some(({ needsPlugin }) => needsPlugin) ? inProgram(outside, plaintext, keys) : inLibrary(plaintext, keys);
}
