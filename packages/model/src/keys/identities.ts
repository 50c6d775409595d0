// What a key file, a variable or a command's output holds.
import { decode } from '@overmodel/text';
import type { PrivateKey } from './age-jobs';
import { isBinaryMessage, withoutArmor } from './message';
import { readSshPrivateKey, tagOfSshKey } from './ssh-key';

/** A key that only the `age` program can use. */
export type LockedKey =
  /** A file of age keys under a passphrase. */
  | { readonly kind: 'file'; readonly message: Uint8Array }
  /** An SSH key with a passphrase. A message that is for it has its `tag`. */
  | { readonly kind: 'ssh'; readonly text: string; readonly tag: string | undefined }
  | { readonly kind: 'plugin'; readonly text: string };

export interface Identities {
  readonly ready: readonly PrivateKey[];
  readonly locked: readonly LockedKey[];
}

const PEM_BLOCK = /-----BEGIN ([A-Z]*) ?PRIVATE KEY-----([^]*?)-----END [A-Z ]+-----/g;

export function identitiesIn(bytes: Uint8Array): Identities {
  const text = decode(bytes)?.text ?? '';
  const message = isBinaryMessage(bytes) ? bytes : withoutArmor(text);
  if (message) return { ready: [], locked: [{ kind: 'file', message }] };

  const ready: PrivateKey[] = text.match(/AGE-SECRET-KEY-[A-Z\d-]+/g) ?? [];
  const locked: LockedKey[] = [];
  for (const [block, label = '', body = ''] of text.matchAll(PEM_BLOCK)) {
    const ssh = readSshPrivateKey(label, body);
    if (ssh?.isLocked) locked.push({ kind: 'ssh', text: `${block}\n`, tag: ssh.key && tagOfSshKey(ssh.key) });
    else if (ssh) ready.push(ssh.key);
  }
  const plugins = text.replace(/#.*/g, '').match(/AGE-PLUGIN-[A-Z\d._+-]+/g) ?? [];
  for (const plugin of plugins) locked.push({ kind: 'plugin', text: `${plugin}\n` });
  return { ready, locked };
}
