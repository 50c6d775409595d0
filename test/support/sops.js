const { createCipheriv, createHash, randomBytes } = require('node:crypto');
const { execFileSync } = require('node:child_process');
const { BIN, ROOT } = require('./project');

// Jest cannot load age-encryption, which is an ES module.
const KEYGEN = `import * as age from 'age-encryption';
const identity = await age.generateIdentity();
console.log(JSON.stringify({ identity, recipient: await age.identityToRecipient(identity) }));`;

const keyPair = () => JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', KEYGEN], { cwd: ROOT }));

/** A new identity, and a writer of SOPS files for it. Keys that end in `_unencrypted` stay plain. */
function sopsWriter() {
  const { identity, recipient } = keyPair();
  const key = randomBytes(32);
  const enc = execFileSync(process.execPath, [BIN, 'encrypt', '--recipient', recipient], { input: key }).toString();

  function seal(text, path, type = 'str') {
    const iv = randomBytes(32);
    const cipher = createCipheriv('aes-256-gcm', key, iv).setAAD(Buffer.from(path));
    const data = Buffer.concat([cipher.update(text), cipher.final()]);
    const [one, two, three] = [data, iv, cipher.getAuthTag()].map((bytes) => bytes.toString('base64'));
    return `ENC[AES256_GCM,data:${one},iv:${two},tag:${three},type:${type}]`;
  }

  function encrypted(data, macOnly = false) {
    const mac = createHash('sha512').update(macOnly ? createHash('sha256').update('sops').digest() : '');
    function walk(value, path) {
      if (value === null || value === '') return value;
      if (Array.isArray(value)) return value.map((item) => walk(item, path));
      if (typeof value === 'object')
        return Object.fromEntries(Object.entries(value).map(([name, one]) => [name, walk(one, `${path}${name}:`)]));
      const text = typeof value === 'boolean' ? (value ? 'True' : 'False') : String(value);
      const plain = path.includes('_unencrypted:');
      if (!plain || !macOnly) mac.update(text);
      return plain
        ? value
        : seal(text, path, { boolean: 'bool', number: Number.isInteger(value) ? 'int' : 'float' }[typeof value]);
    }
    const sealed = walk(data, '');
    const lastmodified = '2025-06-01T10:00:00Z';
    return { sealed, lastmodified, mac: seal(mac.digest('hex').toUpperCase(), lastmodified) };
  }

  const lines = (values, sign) =>
    Object.entries(values)
      .map(([name, value]) => `${name}${sign}${value.replaceAll('\n', '\\n')}\n`)
      .join('');
  return {
    identity,
    recipient,
    seal,
    tree(data, macOnly) {
      const { sealed, ...rest } = encrypted(data, macOnly);
      return { ...sealed, sops: { age: [{ recipient, enc }], ...rest, ...(macOnly && { mac_only_encrypted: true }) } };
    },
    env(data) {
      const { sealed, lastmodified, mac } = encrypted(data);
      return lines({ ...sealed, sops_age__list_0__map_enc: enc, sops_lastmodified: lastmodified, sops_mac: mac }, '=');
    },
    ini(data) {
      const { sealed, ...rest } = encrypted(data);
      const sections = Object.entries({ ...sealed, sops: { age__list_0__map_enc: enc, ...rest } });
      return sections
        .map(([name, values]) => `${name === 'DEFAULT' ? '' : `[${name}]\n`}${lines(values, ' = ')}`)
        .join('\n');
    },
  };
}

module.exports = { keyPair, sopsWriter };
