import { createHash } from 'node:crypto';
import { readSshPublicKey, type SshKey } from './ssh-key';

/** Someone who can open a message, as far as reports and the message itself tell. */
export interface Reader {
  /** The key's name in the project file, or else enough of the key to find it by. */
  readonly name: string;
  readonly fingerprint: string;
}

export interface PublicKey extends Reader {
  /** Without a comment. */
  readonly text: string;
  readonly ssh?: SshKey;
  /** Only the `age` program can encrypt for it. */
  readonly needsPlugin?: boolean;
}

export const PUBLIC_KEY_HINT =
  'A public key starts with age1, ssh-ed25519 or ssh-rsa (2048 bits or more). `age-keygen -y FILE` prints the one of an identity.';

const AGE_KEY = /^age1[a-z\d._+-]+$/;
/** A plugin's name stands between two ones, and the key itself never has that digit. The library knows three such kinds. */
const PLUGIN_KEY = /^age1(?!(?:pq|tag|tagpq)1).+1/;

const fingerprintOf = (text: string): string => createHash('sha256').update(text).digest().toString('base64url', 0, 9);

/** Nothing if the text is no public key. The checksum of an age key is tested only when it is used. */
export function readPublicKey(given: string, name?: string): PublicKey | undefined {
  const line = given.trim();
  if (AGE_KEY.test(line))
    return {
      name: name ?? `${line.slice(0, 10)}…${line.slice(-4)}`,
      fingerprint: fingerprintOf(line),
      text: line,
      needsPlugin: PLUGIN_KEY.test(line),
    };
  const ssh = readSshPublicKey(line);
  if (!ssh) return undefined;
  const text = `${ssh.type} ${Buffer.from(ssh.wire).toString('base64')}`;
  return { name: name ?? `${ssh.type} …${text.slice(-8)}`, fingerprint: fingerprintOf(text), text, ssh };
}

/** It is the same for the same keys, in whatever order and by whatever names. */
export const keyOfReaders = (readers: readonly Reader[]): string =>
  [...new Set(readers.map(({ fingerprint }) => fingerprint))].sort().join();

export const areSameReaders = (one: readonly Reader[], other: readonly Reader[]): boolean =>
  keyOfReaders(one) === keyOfReaders(other);

export const namesOfReaders = (readers: readonly Reader[]): string => readers.map(({ name }) => name).join(', ');
