// The keys of three holders, made anew for each test file, and age itself as the judge of what they open.
const { ask } = require('./command');

const HOLDERS = ['ana', 'bob', 'ops'];
const MESSAGE = /-----BEGIN AGE ENCRYPTED FILE-----([^-]*)-----END AGE ENCRYPTED FILE-----/g;

const pairs = new Map();
const opened = new Map();

beforeAll(async () => {
  for (const holder of HOLDERS) pairs.set(holder, await ask({ kind: 'keyPair' }));
});

const publicKeyOf = (holder) => pairs.get(holder).recipient;
const identitiesOf = (holders) => holders.map((holder) => `${pairs.get(holder).identity}\n`).join('');
const encrypt = (text, holders) => ask({ kind: 'encrypt', text, recipients: holders.map(publicKeyOf) });

async function open(base64) {
  const found = { text: undefined, holders: [] };
  for (const [holder, { identity }] of pairs) {
    const text = await ask({ kind: 'decrypt', base64, identity });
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

module.exports = { HOLDERS, encrypt, identitiesOf, messagesIn, publicKeyOf };
