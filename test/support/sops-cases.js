// Files for the real sops to encrypt. `node test/support/sops-cases.js` writes the fixture anew, and needs that program.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const FIXTURE = join(__dirname, '../fixtures/sops/files.json');

const PROFILES = `login: base
---
spring: {config: {activate: {on-profile: live}}}
login: of-live
---
spring: {config: {activate: {on-profile: dev}}}
login: of-dev
`;

/**
 * `flags` go to sops. With `isValue`, `file` metadata names the file, and otherwise it is a layer. A case `gives` its own
 * answer where what sops prints is no valid layer.
 */
const CASES = [
  { name: 'comments.env', text: '# top\nA="kiwi" # rotated\nB=plum # old\nC=a#b\n' },
  {
    name: 'escapes.env',
    text: String.raw`A="one\ntwo"` + '\n' + String.raw`B='C:\new'` + '\n' + String.raw`C="C:\\new"` + '\n',
  },
  { name: 'quotes.env', text: `A='it is'\nB="a 'b'"\nC=""\nD=\nexport E=1\nF_unencrypted="x y" # plain\n` },
  { name: 'crlf.env', text: 'A=kiwi\r\nB="plum"\r\n' },
  { name: 'spaces.env', text: 'A = kiwi\nB= "plum" \n' },
  { name: 'bom.env', text: '\ufeffA=kiwi\nB=2\n' },
  { name: 'merge.yaml', text: 'base: &b\n  user: ann\n  port: 1\nlive:\n  <<: *b\n  port: 2\n' },
  { name: 'numbers.yaml', text: 'id: 12e4567\npin: "007"\nratio: 1.50\nbig: 9007199254740993\nhex: 0x1F\non: true\n' },
  { name: 'infinite.yaml', text: 'up: .inf\ndown: -.inf\nnone: .nan\nplain_unencrypted: .inf\n' },
  { name: 'dates.yaml', text: 'day: 2026-01-02\nat: 2026-01-02T03:04:05Z\nday_unencrypted: 2026-01-02\n' },
  { name: 'shapes.yaml', text: '# top\nlist:\n  # first\n  - a\n  - {k: v}\nempty: ""\ntext: |\n  one\n  two\n' },
  { name: 'bom.yaml', text: '\ufefflogin: kiwi\n' },
  { name: 'profiles.yaml', text: PROFILES, rules: ['profile=live'] },
  { name: 'metadata.yaml', text: 'port:\n  value: "80"\n  _metadata: {type: integer}\n' },
  { name: 'some.yaml', text: 'host: h\npassword: kiwi\n', flags: ['--encrypted-regex', '^password$'] },
  {
    name: 'data.json',
    text: '{"a": {"s": "é\\n\\"x\\"", "n": 1.5, "i": 7, "t": false, "l": [1, "b"]}, "u_unencrypted": 2.50}',
  },
  { name: 'sections.ini', text: 'top = a\n; note\n[db]\nlogin = kiwi\nport_unencrypted = 5432\n' },
  {
    name: 'lines.ini',
    text: '[db]\ntext = """one\ntwo"""\nmore_unencrypted = """3\n4"""\n',
    gives: { db: { text: 'one\ntwo', more_unencrypted: '3\n4' } },
  },
  { name: 'whole.properties', text: 'db.login=kiwi\ndb.city=Z\\u00fcrich\n' },
  { name: 'whole.toml', text: '[db]\nlogin = "kiwi"\nport = 5432\n' },
  { name: 'whole.jsonc', text: '{\n  // note\n  "login": "kiwi",\n}\n' },
  { name: '.env.production', text: 'LOGIN="kiwi" # note\n' },
  { name: 'all', text: 'login: kiwi\n' },
  { name: 'cert.pem', text: '-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n', isValue: true },
  { name: 'account.json', text: '{"type": "service", "n": 3}', isValue: true },
];

/** Each case as sops encrypts it, and as `sops -d` prints that. */
function throughSops({ identity, recipient }) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'overmodel-sops-'));
  const env = { ...process.env, SOPS_AGE_KEY: identity, SOPS_DISABLE_VERSION_CHECK: '1' };
  const sops = (...args) => execFileSync('sops', args, { cwd: folder, env, encoding: 'utf8' });
  try {
    return CASES.map(({ text, flags = [], ...rest }) => {
      fs.writeFileSync(join(folder, rest.name), text);
      const encrypted = sops('--encrypt', '--age', recipient, ...flags, rest.name);
      fs.writeFileSync(join(folder, rest.name), encrypted);
      return { ...rest, encrypted, decrypted: sops('--decrypt', rest.name) };
    });
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

const readFixture = () => JSON.parse(fs.readFileSync(FIXTURE, 'utf8'));

if (require.main === module) {
  const { testKey } = readFixture();
  fs.writeFileSync(FIXTURE, `${JSON.stringify({ testKey, files: throughSops(testKey) }, undefined, 2)}\n`);
}

module.exports = { CASES, readFixture, throughSops };
