// All that needs the age library. It runs in the worker.
import { armor, Decrypter, Encrypter, generateX25519Identity, identityToRecipient, Stanza } from 'age-encryption';
import { createHmac, hkdfSync } from 'node:crypto';
import type { PublicKey } from './public-key';
import type { SshKey } from './ssh-key';
import { sshIdentity, sshRecipient } from './ssh-stanzas';

/** An age key's text, or an SSH key. */
export type PrivateKey = string | SshKey;

type Decrypted = Uint8Array | 'bad-key' | 'wrong-key' | 'damaged';

/** One malformed key does not spoil the others. */
function accepts(decrypter: Decrypter, key: PrivateKey): boolean {
  try {
    decrypter.addIdentity(typeof key === 'string' ? key : sshIdentity(key));
    return true;
  } catch {
    return false;
  }
}

async function decrypt(message: Uint8Array, keys: readonly PrivateKey[]): Promise<Decrypted> {
  const decrypter = new Decrypter();
  if (!keys.filter((key) => accepts(decrypter, key)).length) return 'bad-key';
  try {
    return await decrypter.decrypt(message);
  } catch (cause) {
    return /no identity matched/.test(String(cause)) ? 'wrong-key' : 'damaged';
  }
}

async function encrypt(plaintext: Uint8Array, keys: readonly PublicKey[], stanza: string[]): Promise<string> {
  const encrypter = new Encrypter();
  for (const { text, ssh } of keys) encrypter.addRecipient(ssh ? sshRecipient(ssh) : text);
  encrypter.addRecipient({ wrapFileKey: () => [new Stanza(stanza, new Uint8Array())] });
  return armor.encode(await encrypter.encrypt(plaintext));
}

async function keyPair(): Promise<{ identity: string; recipient: string }> {
  const identity = await generateX25519Identity();
  return { identity, recipient: await identityToRecipient(identity) };
}

/** The message, armored, with `stanza` in the place of its first one, which `identity` opens. The header gets a new MAC. */
async function replaceFirstStanza(message: Uint8Array, identity: string, stanza: string[]): Promise<string> {
  const decrypter = new Decrypter();
  decrypter.addIdentity(identity);
  const fileKey = await decrypter.decryptHeader(message);
  const text = Buffer.from(message).toString('latin1');
  const headerEnd = text.indexOf('\n--- ') + 1;
  const [version, , ...others] = text.slice(0, headerEnd).split(/^(?=-> )/m);
  const header = `${version}${others.join('')}-> ${stanza.join(' ')}\n\n---`;
  const macKey = Buffer.from(hkdfSync('sha256', fileKey, '', 'header', 32));
  const mac = createHmac('sha256', macKey).update(header).digest('base64').replace(/=+$/, '');
  return armor.encode(Buffer.from(`${header} ${mac}${text.slice(text.indexOf('\n', headerEnd))}`, 'latin1'));
}

export const AGE_JOBS = { decrypt, encrypt, keyPair, replaceFirstStanza };
