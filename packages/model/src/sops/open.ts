import { failure, success, type Result, type ScalarNode } from '@overmodel/text';
import { createDecipheriv, createHash } from 'node:crypto';
import type { Effort, Keyring } from '../keys/keyring';
import type { Unavailable } from '../outside/outside';
import type { Plaintext, SopsLeaf } from './form';
import { envelopesOf, isSealed, macsOnlyEncrypted, otherKeysOf, type SopsFile } from './sops-file';

/** The encrypted leaves, each with its plaintext. */
export type Plaintexts = ReadonlyMap<SopsLeaf, Plaintext>;

/** SOPS starts the MAC with this where it covers only encrypted values: the SHA-256 of its own name. */
const markOfPartialMac = (): Buffer => createHash('sha256').update('sops').digest();

const damaged = (why: string): Result<never, Unavailable> =>
  failure({
    code: 'bad-ciphertext',
    message: `cannot be trusted: its ${why}`,
    hint: 'It was changed without sops, or merged by git. Restore it, and make the change with `sops edit`.',
  });

function dataKeyOf(file: SopsFile, keyring: Keyring, effort: Effort): Result<Uint8Array, Unavailable> {
  const hint =
    'Add an age recipient with `sops updatekeys`, or read it with `sops decrypt`, by `through` or a `command`.';
  if ([...file.metadata.keys()].some((key) => key.startsWith('key_groups__list_1')))
    return failure({ code: 'sops', message: 'has a key that is split among key groups', hint });
  const envelopes = envelopesOf(file);
  if (envelopes.length) return keyring.open(envelopes, 'sops', effort);
  const others = otherKeysOf(file).join(' and ');
  return failure({ code: 'sops', message: others ? `has no age key, only ${others}` : 'has no age key', hint });
}

/** Nothing if the ciphertext, or the path that it stands under, was changed. */
function unseal(key: Uint8Array, ciphertext: string, path: string): Plaintext | undefined {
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

/** To SOPS, the byte-order mark of an env file is a part of its first key. */
function unsealLeaf(key: Uint8Array, { path, node }: SopsLeaf): Plaintext | undefined {
  return unseal(key, node.text, path) ?? (node.line === 1 ? unseal(key, node.text, `\ufeff${path}`) : undefined);
}

const asPythonBoolean = (text: string): string => (/^true$/i.test(text) ? 'True' : 'False');

const FLOAT = /^-?\d+(?:\.\d+(?:e[-+]?\d+)?|e[-+]?\d+)$/i;
const GO_FLOATS: ReadonlyMap<string, string> = new Map([
  ['.inf', '+Inf'],
  ['-.inf', '-Inf'],
  ['.nan', 'NaN'],
]);

/** A plain value as the MAC takes it: booleans as Python spells them, and floats as Go does. `lead` stands before it. */
function macTextOf({ text, quoted }: ScalarNode, lead: string): string | Buffer {
  if (lead.endsWith('!!binary ')) return Buffer.from(text, 'base64');
  if (quoted) return text;
  if (/^(?:true|True|TRUE|false|False|FALSE)$/.test(text)) return asPythonBoolean(text);
  // An id such as 12e3456 is too large for a float, and so is text.
  if (!FLOAT.test(text) || !Number.isFinite(Number(text))) return GO_FLOATS.get(text) ?? text;
  return Number(text).toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 21 });
}

/** Decrypts every value, since the MAC is over them all. A failure's message completes "This SOPS file …". */
export function openSopsFile(file: SopsFile, keyring: Keyring, effort: Effort): Result<Plaintexts, Unavailable> {
  const { leaves, metadata, form, text } = file;
  const key = dataKeyOf(file, keyring, effort);
  if (!key.ok) return key;
  const coversPlain = !macsOnlyEncrypted(file);
  const mac = createHash('sha512');
  if (!coversPlain) mac.update(markOfPartialMac());
  const plaintexts = new Map<SopsLeaf, Plaintext>();
  for (const leaf of leaves) {
    const { node, isComment } = leaf;
    const plain = isSealed(leaf) ? unsealLeaf(key.value, leaf) : undefined;
    if (plain) plaintexts.set(leaf, plain);
    if (isComment) continue;
    if (plain) mac.update(plain.type === 'bool' ? asPythonBoolean(plain.bytes.toString()) : plain.bytes);
    else if (isSealed(leaf)) return damaged(`value at line ${node.line} fails its MAC`);
    else if (coversPlain)
      mac.update(
        form === 'env' || form === 'ini' ? node.text : macTextOf(node, text.slice(node.start - 9, node.start)),
      );
  }
  const recorded = unseal(key.value, metadata.get('mac') ?? '', metadata.get('lastmodified') ?? '');
  if (recorded?.bytes.toString() !== mac.digest('hex').toUpperCase()) return damaged('MAC does not match its values');
  return success(plaintexts);
}
