// The age library knows no SSH keys. These are the two stanzas that the `age` program has for them. It runs in the worker.
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { ed25519, x25519 } from '@noble/curves/ed25519.js';
import { Stanza, type Identity, type Recipient } from 'age-encryption';
import { createPrivateKey, createPublicKey, hkdfSync, privateDecrypt, publicEncrypt } from 'node:crypto';
import { tagOfSshKey, type SshKey } from './ssh-key';

const OAEP = { oaepHash: 'sha256', oaepLabel: Buffer.from('age-encryption.org/v1/ssh-rsa') };
const ED25519_LABEL = 'age-encryption.org/v1/ssh-ed25519';

const bytesOf = (text = ''): Buffer => Buffer.from(text, 'base64');
const derived = (secret: Uint8Array, salt: Uint8Array): Uint8Array =>
  new Uint8Array(hkdfSync('sha256', secret, salt, ED25519_LABEL, 32));
const curvePointOf = ({ jwk }: SshKey): Uint8Array => ed25519.utils.toMontgomery(bytesOf(jwk.x));

/** What wraps the file key. `share` is the sender's public key, and `shared` the secret that the two agree on. */
function cipherFor(key: SshKey, share: Uint8Array, shared: Uint8Array): ReturnType<typeof chacha20poly1305> {
  const tweaked = x25519.getSharedSecret(derived(new Uint8Array(), key.wire), shared);
  return chacha20poly1305(derived(tweaked, Buffer.concat([share, curvePointOf(key)])), new Uint8Array(12));
}

function wrap(key: SshKey, fileKey: Uint8Array): Stanza {
  const named = [key.type, tagOfSshKey(key)];
  if (key.type === 'ssh-rsa')
    return new Stanza(
      named,
      publicEncrypt({ key: createPublicKey({ key: key.jwk, format: 'jwk' }), ...OAEP }, fileKey),
    );
  const { secretKey, publicKey: share } = x25519.keygen();
  const body = cipherFor(key, share, x25519.getSharedSecret(secretKey, curvePointOf(key))).encrypt(fileKey);
  return new Stanza([...named, Buffer.from(share).toString('base64').replace(/=+$/, '')], body);
}

function unwrap(key: SshKey, { args, body }: Stanza): Uint8Array {
  if (key.type === 'ssh-rsa')
    return privateDecrypt({ key: createPrivateKey({ key: key.jwk, format: 'jwk' }), ...OAEP }, body);
  const share = bytesOf(args[2]);
  const secretKey = ed25519.utils.toMontgomerySecret(bytesOf(key.jwk.d));
  return cipherFor(key, share, x25519.getSharedSecret(secretKey, share)).decrypt(body);
}

export const sshRecipient = (key: SshKey): Recipient => ({ wrapFileKey: (fileKey) => [wrap(key, fileKey)] });

export const sshIdentity = (key: SshKey): Identity => ({
  unwrapFileKey(stanzas) {
    const own = stanzas.find(({ args }) => args[0] === key.type && args[1] === tagOfSshKey(key));
    return own ? unwrap(key, own) : null;
  },
});
