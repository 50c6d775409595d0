import type { Typing } from '@overmodel/render';
import { failure, success, type Result, type ScalarNode } from '@overmodel/text';
import { createDecipheriv, createHash } from 'node:crypto';
import { unquoteEnv, type SopsFile } from '../files/sops-file';
import type { Unavailable } from './fetched';
import { decryptWith, type Identities } from './identities';

export interface Unsealed {
  readonly text: string;
  readonly typing: Typing;
}

/** The values by their tokens. A failure's message completes "This SOPS file …". */
export type OpenedSops = Result<ReadonlyMap<string, Unsealed>, Unavailable>;

/** SOPS starts the MAC with this where it covers only encrypted values: the SHA-256 of its own name. */
const MAC_ONLY_ENCRYPTED = (): Buffer => createHash('sha256').update('sops').digest();

const OTHER_KEYS: Readonly<Record<string, string>> = {
  kms: 'AWS KMS',
  gcp_kms: 'GCP KMS',
  hckms: 'HuaweiCloud KMS',
  azure_kv: 'Azure Key Vault',
  hc_vault: 'Vault',
  pgp: 'PGP',
};

const KEY_HINT = 'Give --identity FILE, or set SOPS_AGE_KEY_FILE or SOPS_AGE_KEY.';

const damaged = (why: string): OpenedSops =>
  failure({
    code: 'bad-ciphertext',
    message: `cannot be trusted: its ${why}`,
    hint: 'It was changed without sops, or merged by git. Restore it, and make the change with `sops edit`.',
  });

function withoutAgeKey(keys: readonly string[]): string {
  const kinds = new Set<string>();
  for (const key of keys) {
    const kind = /(?:^|__map_)([a-z_]+?)__list_\d+__map_enc$/.exec(key)?.[1] ?? '';
    const label = OTHER_KEYS[kind];
    if (label) kinds.add(label);
  }
  if (!kinds.size) return 'has no age key';
  return `has no age key, only ${[...kinds].join(' and ')}`;
}

function dataKeyOf({ metadata }: SopsFile, identities: Identities): Result<Uint8Array, Unavailable> {
  const keys = [...metadata.keys()];
  const messages = keys.filter((key) => /(?:^|__map_)age__list_\d+__map_enc$/.test(key));
  const hint = 'Add an age recipient with `sops updatekeys`, or read it through a `command` that runs `sops decrypt`.';
  if (keys.some((key) => key.startsWith('key_groups__list_1')))
    return failure({ code: 'sops', message: 'has a key that is split among key groups', hint });
  if (!messages.length) return failure({ code: 'sops', message: withoutAgeKey(keys), hint });
  let cause: Unavailable | undefined;
  for (const key of messages) {
    const opened = decryptWith(identities, metadata.get(key) ?? '');
    if (opened.ok) return opened;
    cause ??= opened.error;
  }
  return failure({ code: 'wrong-key', message: 'is encrypted', ...cause, hint: KEY_HINT });
}

/** Nothing if the ciphertext, or the path that it stands under, was changed. */
function unseal(
  key: Uint8Array,
  ciphertext: string,
  path: string,
): { readonly bytes: Buffer; readonly type: string } | undefined {
  const [, data = '', iv = '', tag = '', type = ''] =
    /data:([^,]*),iv:([^,]+),tag:([^,]+),type:(\w+)/.exec(ciphertext) ?? [];
  try {
    const decipher = createDecipheriv('aes-256-gcm', key, Buffer.from(iv, 'base64'), { authTagLength: 16 });
    decipher.setAAD(Buffer.from(path)).setAuthTag(Buffer.from(tag, 'base64'));
    return { bytes: Buffer.concat([decipher.update(data, 'base64'), decipher.final()]), type };
  } catch {
    return undefined;
  }
}

const asPythonBoolean = (text: string): string => (/^true$/i.test(text) ? 'True' : 'False');

/** A plain value as the MAC takes it: booleans as Python spells them, and numbers without an exponent. */
function macTextOf({ text, quoted }: ScalarNode): string {
  if (quoted) return text;
  if (/^(?:true|false)$/i.test(text)) return asPythonBoolean(text);
  const isFloat = /^-?\d+(?:\.\d+(?:e[-+]?\d+)?|e[-+]?\d+)$/i.test(text);
  if (!isFloat) return text;
  return Number(text).toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 21 });
}

/** `type` is what SOPS stored beside the ciphertext. */
function typedValue(text: string, type: string, form: SopsFile['form']): Unsealed {
  if (type === 'bool') return { text: text.toLowerCase(), typing: 'boolean' };
  if (type === 'int' || type === 'float') return { text, typing: 'number' };
  if (form === 'env') return { text: unquoteEnv(text), typing: 'plain' };
  if (form === 'ini') return { text, typing: 'plain' };
  return { text, typing: 'quoted' };
}

/** Decrypts every value, since the MAC is over them all. */
export function openSopsFile(file: SopsFile, identities: Identities): OpenedSops {
  const { leaves, metadata, macOnlyEncrypted, form } = file;
  const key = dataKeyOf(file, identities);
  if (!key.ok) return key;
  const mac = createHash('sha512');
  if (macOnlyEncrypted) mac.update(MAC_ONLY_ENCRYPTED());
  const values = new Map<string, Unsealed>();
  for (const { path, node, token } of leaves) {
    if (!token) {
      if (!macOnlyEncrypted) mac.update(form === 'typed' ? macTextOf(node) : node.text);
      continue;
    }
    const plain = unseal(key.value, node.text, path);
    if (!plain) return damaged(`value at line ${node.line} fails its MAC`);
    const text = plain.bytes.toString();
    mac.update(plain.type === 'bool' ? asPythonBoolean(text) : plain.bytes);
    values.set(token, typedValue(text, plain.type, form));
  }
  const recorded = unseal(key.value, metadata.get('mac') ?? '', metadata.get('lastmodified') ?? '');
  if (recorded?.bytes.toString() !== mac.digest('hex').toUpperCase()) return damaged('MAC does not match its values');
  return success(values);
}
