// A file that SOPS encrypted, read without its key.
import { json5Parser, jsonParser, parseStrictJson, yamlParser, type Parser } from '@overmodel/text';
import type { Envelope } from '../keys/message';
import { readPublicKey, type Reader } from '../keys/public-key';
import { typeOfCiphertext, type SopsContent, type SopsLeaf } from './form';
import { readEnv, readIni } from './lines';
import { readTree } from './trees';

export interface SopsFile extends SopsContent {
  /** SOPS stores a file whose extension it does not know `whole`: as JSON, with all of it in one value. */
  readonly form: 'yaml' | 'json' | 'env' | 'ini' | 'whole';
  readonly text: string;
}

export const maybeSops = (text: string): boolean => text.includes('ENC[AES256_GCM,');

export const isSealed = ({ node }: SopsLeaf): boolean => typeOfCiphertext(node.text) !== undefined;

export const macsOnlyEncrypted = ({ metadata }: SopsFile): boolean =>
  /^true$/i.test(metadata.get('mac_only_encrypted') ?? '');

/** The form is told by the text, since flags can make SOPS write any form under any name. Nothing if it is not valid. */
export function readSopsFile(name: string, text: string, parser?: Parser): SopsFile | undefined {
  if (/^sops_(?:mac|lastmodified)=/m.test(text)) return { ...readEnv(text), form: 'env', text };
  if (/^\[sops\]\s*$/m.test(text) && /^(?:mac|lastmodified) *=/m.test(text))
    return { ...readIni(text), form: 'ini', text };
  const isJson = parseStrictJson(text) !== undefined;
  const isLooseJson = parser === jsonParser || parser === json5Parser;
  const otherwise = isLooseJson ? parser : yamlParser;
  const content = readTree(text, isJson ? jsonParser : otherwise);
  if (!content.ok) return undefined;
  const { leaves, documents } = content.value;
  const hasOnlyData = documents[0]?.pairs.length === 1 && leaves.length === 1 && leaves[0]?.path === 'data:';
  if (isJson && hasOnlyData && !/\.(?:json|ya?ml)$/.test(name)) return { ...content.value, form: 'whole', text };
  return { ...content.value, form: isJson || isLooseJson ? 'json' : 'yaml', text };
}

export const hasOwnSection = ({ metadata }: SopsFile): boolean => metadata.has('mac') && metadata.has('lastmodified');

/** The data key, encrypted for each age recipient. */
export function envelopesOf({ metadata }: SopsFile): Envelope[] {
  return [...metadata]
    .filter(([key]) => /(?:^|__map_)age__list_\d+__map_enc$/.test(key))
    .map(([key, armored]) => ({ armored, recipient: metadata.get(key.replace(/enc$/, 'recipient')) }));
}

const OTHER_KEYS: ReadonlyMap<string, string> = new Map([
  ['kms', 'AWS KMS'],
  ['gcp_kms', 'GCP KMS'],
  ['hckms', 'HuaweiCloud KMS'],
  ['azure_kv', 'Azure Key Vault'],
  ['hc_vault', 'Vault'],
  ['pgp', 'PGP'],
]);

/** The kinds of key beside age that it is encrypted for. */
export function otherKeysOf({ metadata }: SopsFile): string[] {
  const kinds = [...metadata.keys()].map((key) => /(?:^|__map_)([a-z_]+?)__list_\d+__map_enc$/.exec(key)?.[1] ?? '');
  return [...new Set(kinds.flatMap((kind) => OTHER_KEYS.get(kind) ?? []))];
}

/** Nothing if it does not name each age recipient. */
export function readersOfSopsFile(file: SopsFile): Reader[] | undefined {
  const keys = envelopesOf(file).map(({ recipient = '' }) => readPublicKey(recipient));
  if (!keys.every((key) => key !== undefined)) return undefined;
  return [...keys, ...otherKeysOf(file).map((name) => ({ name, fingerprint: name }))];
}
