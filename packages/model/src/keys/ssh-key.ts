// SSH keys as OpenSSH stores them, read into the form that Node's cryptography takes.
import { createHash, createPrivateKey, type JsonWebKey } from 'node:crypto';

export interface SshKey {
  readonly type: 'ssh-ed25519' | 'ssh-rsa';
  /** The public key in SSH's own encoding. */
  readonly wire: Uint8Array;
  /** That of a private key has the private parts too. */
  readonly jwk: JsonWebKey;
}

type SshPrivateKey =
  | { readonly isLocked: false; readonly key: SshKey }
  /** It has a passphrase. Only OpenSSH's own format shows the public key without it. */
  | { readonly isLocked: true; readonly key: SshKey | undefined };

const OPENSSH_MAGIC = 'openssh-key-v1\0';
const ED25519_BYTES = 32;
/** `age` takes no shorter one. */
const FEWEST_RSA_BYTES = 256;

/** The strings of SSH's encoding, each of which follows its length. Padding at the end is passed over. */
function fieldsOf(bytes: Buffer): Buffer[] {
  const fields: Buffer[] = [];
  for (let at = 0; at + 4 <= bytes.length;) {
    const end = at + 4 + bytes.readUInt32BE(at);
    if (end > bytes.length) break;
    fields.push(bytes.subarray(at + 4, end));
    at = end;
  }
  return fields;
}

function wireOf(...fields: readonly Buffer[]): Buffer {
  const lengthOf = ({ length }: Buffer): Buffer => Buffer.from(length.toString(16).padStart(8, '0'), 'hex');
  return Buffer.concat(fields.flatMap((field) => [lengthOf(field), field]));
}

// SSH puts a zero byte before a number whose first bit is set, and a JWK does not.
const jwkNumber = (bytes: Buffer): string => bytes.subarray(bytes[0] === 0 ? 1 : 0).toString('base64url');

function sshNumber(text = ''): Buffer {
  const bytes = Buffer.from(text, 'base64url');
  return (bytes[0] ?? 0) < 0x80 ? bytes : Buffer.concat([Buffer.of(0), bytes]);
}

function publicKeyOf(wire: Buffer): SshKey | undefined {
  const [name, first, second] = fieldsOf(wire);
  const type = name?.toString();
  if (type === 'ssh-ed25519' && first?.length === ED25519_BYTES)
    return { type, wire, jwk: { kty: 'OKP', crv: 'Ed25519', x: first.toString('base64url') } };
  if (type === 'ssh-rsa' && first && second && second.length >= FEWEST_RSA_BYTES)
    return { type, wire, jwk: { kty: 'RSA', e: jwkNumber(first), n: jwkNumber(second) } };
  return undefined;
}

/** A line of a `.pub` file. Nothing for a kind of key that age cannot use. */
export function readSshPublicKey(line: string): SshKey | undefined {
  const [type, data = ''] = line.trim().split(/\s+/);
  const key = publicKeyOf(Buffer.from(data, 'base64'));
  return key?.type === type ? key : undefined;
}

/** By this an age message names the SSH key that it is for. */
export function tagOfSshKey({ wire }: SshKey): string {
  return createHash('sha256').update(wire).digest().toString('base64', 0, 4).replace(/=+$/, '');
}

/** A JWK needs the private exponent modulo each prime less one, which OpenSSH does not store. */
function exponentFor(exponent: Buffer, prime: Buffer): string {
  const digits = (BigInt(`0x${exponent.toString('hex')}`) % (BigInt(`0x${prime.toString('hex')}`) - 1n)).toString(16);
  return Buffer.from(digits.length % 2 ? `0${digits}` : digits, 'hex').toString('base64url');
}

function privatePartsOf({ type }: SshKey, fields: readonly Buffer[]): JsonWebKey | undefined {
  if (type === 'ssh-ed25519') {
    const [, , pair] = fields;
    return pair && { d: pair.toString('base64url', 0, ED25519_BYTES) };
  }
  const [, , , d, qi, p, q] = fields;
  if (!d || !qi || !p || !q) return undefined;
  const [dp, dq] = [exponentFor(d, p), exponentFor(d, q)];
  return { d: jwkNumber(d), qi: jwkNumber(qi), p: jwkNumber(p), q: jwkNumber(q), dp, dq };
}

function readOpenSsh(bytes: Buffer): SshPrivateKey | undefined {
  if (bytes.toString('latin1', 0, OPENSSH_MAGIC.length) !== OPENSSH_MAGIC) return undefined;
  const header = fieldsOf(bytes.subarray(OPENSSH_MAGIC.length)).slice(0, 3);
  // After the cipher and its two settings comes the number of keys, which is always one.
  const [wire, secrets] = fieldsOf(bytes.subarray(OPENSSH_MAGIC.length + wireOf(...header).length + 4));
  const key = wire && publicKeyOf(wire);
  if (!key || !secrets) return undefined;
  if (header[0]?.toString() !== 'none') return { isLocked: true, key };
  // The private section starts with a check number, written twice.
  const parts = privatePartsOf(key, fieldsOf(secrets.subarray(8)));
  return parts && { isLocked: false, key: { ...key, jwk: { ...key.jwk, ...parts } } };
}

function readDer(der: Buffer, type: 'pkcs1' | 'pkcs8'): SshPrivateKey | undefined {
  const jwk = createPrivateKey({ key: der, format: 'der', type }).export({ format: 'jwk' });
  if (jwk.kty !== 'RSA' && jwk.crv !== 'Ed25519') return undefined;
  const key = publicKeyOf(
    jwk.kty === 'RSA'
      ? wireOf(Buffer.from('ssh-rsa'), sshNumber(jwk.e), sshNumber(jwk.n))
      : wireOf(Buffer.from('ssh-ed25519'), Buffer.from(jwk.x ?? '', 'base64url')),
  );
  return key && { isLocked: false, key: { ...key, jwk } };
}

/** `label` stands before PRIVATE KEY in the block's first line. Nothing for a damaged key, or a kind that age cannot use. */
export function readSshPrivateKey(label: string, body: string): SshPrivateKey | undefined {
  if (label === 'ENCRYPTED' || body.includes('ENCRYPTED')) return { isLocked: true, key: undefined };
  // In a pipeline's variable, the line ends may have become spaces, or a backslash and an n.
  const bytes = Buffer.from(body.replace(/\\[nr]|\s/g, ''), 'base64');
  try {
    if (label === 'OPENSSH') return readOpenSsh(bytes);
    return readDer(bytes, label === 'RSA' ? 'pkcs1' : 'pkcs8');
  } catch {
    return undefined;
  }
}
