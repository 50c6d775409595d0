// An age message, as far as it can be read without a key.
import { asBuffer } from '@overmodel/text';
import type { Reader } from './public-key';

/** An armored message. A SOPS file has one for each recipient, and names it. */
export interface Envelope {
  readonly armored: string;
  readonly recipient?: string;
}

/** The stanza that says for whom a message was made. Whatever opens age messages passes over a stanza that it does not know. */
const READERS = 'overmodel-readers';

const ARMOR = /^\s*-----BEGIN AGE ENCRYPTED FILE-----([^-]*)-----END AGE ENCRYPTED FILE-----\s*$/;

/** White space in the armor does not matter, so a value survives YAML's folding and a properties file's one line. */
export function withoutArmor(armored: string): Buffer | undefined {
  const body = ARMOR.exec(armored)?.[1];
  return body ? Buffer.from(body.replace(/\s/g, ''), 'base64') : undefined;
}

/** The words of each stanza's first line, of which the first is its type. */
export function stanzasOf(armored: string): string[][] {
  const text = withoutArmor(armored)?.toString('latin1') ?? '';
  const lines = text.slice(0, Math.max(0, text.indexOf('\n--- '))).split('\n');
  return lines.filter((line) => line.startsWith('-> ')).map((line) => line.split(' ').slice(1));
}

export function readersStanza(readers: readonly Reader[]): string[] {
  return [
    READERS,
    ...readers.map(({ name, fingerprint }) => `${fingerprint}:${Buffer.from(name).toString('base64url')}`),
  ];
}

/** Nothing if the message does not say. */
export function readersOfMessage(armored: string): Reader[] | undefined {
  const words = stanzasOf(armored).find(([type]) => type === READERS);
  return words?.slice(1).map((word) => {
    const [fingerprint = '', name = ''] = word.split(':');
    return { fingerprint, name: Buffer.from(name, 'base64url').toString() };
  });
}

/** How many keys open a message. Nothing if it has a stanza that may stand for none, or for several. */
export function countOfReaders(armored: string): number | undefined {
  const types = stanzasOf(armored).map(([type = '']) => type);
  return types.length && types.every((type) => /^(?:X25519|ssh-ed25519|ssh-rsa)$/.test(type))
    ? types.length
    : undefined;
}

/** What `age` writes without `--armor`. */
export const isBinaryMessage = (bytes: Uint8Array): boolean =>
  asBuffer(bytes).toString('latin1', 0, 19) === 'age-encryption.org/';
