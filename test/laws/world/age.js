// The keys of some holders, made anew for each test file, and age itself as the judge of what they open.
const { createHash, generateKeyPairSync } = require('node:crypto');
const { sopsWriter } = require('../../support/sops');
const { ask } = require('./command');

/** The key of `ssh` is an SSH key. */
const HOLDERS = ['ana', 'bob', 'ops', 'ssh'];
const MESSAGE = /-----BEGIN AGE ENCRYPTED FILE-----([^-]*)-----END AGE ENCRYPTED FILE-----/g;

const pairs = new Map();
const opened = new Map();

/** The age library has no SSH keys, so this one is known by the tag that its stanza starts with. */
function sshPair() {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const point = Buffer.from(publicKey.export({ format: 'jwk' }).x, 'base64url');
  const wire = Buffer.concat([Buffer.from('\0\0\0\x0bssh-ed25519\0\0\0\x20'), point]);
  return {
    identity: privateKey.export({ format: 'pem', type: 'pkcs8' }),
    recipient: `ssh-ed25519 ${wire.toString('base64')} a comment`,
    stanza: `-> ssh-ed25519 ${createHash('sha256').update(wire).digest().toString('base64', 0, 4).slice(0, 6)} `,
  };
}

beforeAll(async () => {
  for (const holder of HOLDERS) pairs.set(holder, holder === 'ssh' ? sshPair() : await ask({ kind: 'keyPair' }));
});

const publicKeyOf = (holder) => pairs.get(holder).recipient;
const identitiesOf = (holders) => holders.map((holder) => `${pairs.get(holder).identity}\n`).join('');
const encrypt = (text, holders) => ask({ kind: 'encrypt', text, recipients: holders.map(publicKeyOf) });

let writer;
/** The writer of SOPS files, which has a key of its own. */
const sops = () => (writer ??= sopsWriter());

async function open(base64) {
  const found = { text: undefined, holders: [] };
  for (const [holder, { identity, stanza }] of pairs) {
    if (stanza && Buffer.from(base64, 'base64').includes(stanza)) found.holders.push(holder);
    const text = stanza ? null : await ask({ kind: 'decrypt', base64, identity });
    if (text === null) continue;
    found.text = text.replace(/\n$/, '');
    found.holders.push(holder);
  }
  return found;
}

/** Each age message in a file of any format: as it is `spelled`, its `text`, and the `holders` whose keys open it. */
async function messagesIn(content) {
  const messages = [];
  for (const [spelled, body] of content.matchAll(MESSAGE)) {
    const base64 = body.replace(/\\n|[\s\\]/g, '');
    if (!opened.has(base64)) opened.set(base64, await open(base64));
    messages.push({ spelled, ...opened.get(base64) });
  }
  return messages;
}

module.exports = { HOLDERS, encrypt, identitiesOf, messagesIn, publicKeyOf, sops };
