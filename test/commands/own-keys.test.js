// The keys that people have: SSH keys, keys with a passphrase, plugins, and the places where sops looks.
const { chmodSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const { defaultSopsFiles } = require('../../packages/model/src/keys/key-places');
const { COMMAND, exits, posixTest, project } = require('../support/project');
const { describeWith } = require('../support/readers');
const { keyPair } = require('../support/sops');
const { readFixture } = require('../support/sops-cases');

const SECRET = 'Fig9-heron';
const GET = ['get', 'v', '--model-dir', '../model', '--show-secrets'];

function holding() {
  const p = project({ 'model/a.yaml': 'v: {_metadata: {file: ../v.age}}' });
  p.encrypt = (...keys) =>
    p.exec(COMMAND, ['encrypt', ...keys.flatMap((key) => ['--recipient', key])], { input: SECRET });
  p.encryptFor = (...keys) => p.write({ 'v.age': exits(0, p.encrypt(...keys)) });
  p.sshKey = (name, ...flags) => {
    exits(0, p.exec('ssh-keygen', ['-q', '-N', '', '-C', 'a comment', '-f', `../${name}`, ...flags]));
    return p.read(`${name}.pub`).trim();
  };
  return p;
}

const KINDS = [['-t ed25519'], ['-t rsa -b 2048'], ['-t rsa -b 2048 -m PEM']];
const hasKeygen = describeWith('sh', '-c', 'command -v ssh-keygen');

hasKeygen('SSH keys', () => {
  test.each(KINDS)('one made with %s opens what is for it, and another is named', (flags) => {
    const p = holding();
    p.encryptFor(keyPair().recipient, p.sshKey('id', ...flags.split(' ')));
    p.sshKey('other', ...flags.split(' '));
    expect(exits(0, p.run(...GET, '--identity', '../id'))).toBe(`${SECRET}\n`);
    expect(exits(254, p.run(...GET, '--identity', '../other'))).toContain('Tried ../other, which holds another key.');
    expect(exits(254, p.run(...GET, '--identity', '../id.pub'))).toContain('holds no private');
    p.env.OVERMODEL_AGE_KEY = p.read('id').replaceAll('\n', '\r\n');
    expect(exits(0, p.run(...GET))).toBe(`${SECRET}\n`);
  });

  test('a kind that age does not have is refused', () => {
    const p = holding();
    expect(exits(253, p.encrypt(p.sshKey('id', '-t', 'ecdsa')))).toContain('ssh-ed25519 or ssh-rsa');
  });

  test('a passphrase needs the age program, and its absence is named', () => {
    const p = holding();
    p.encryptFor(p.sshKey('id', '-t', 'ed25519', '-N', 'open sesame'));
    p.env.PATH = p.path('app');
    expect(exits(254, p.run(...GET, '--identity', '../id'))).toMatch(
      /Tried \.\.\/id, which has a passphrase, and the age program/,
    );
  });

  describeWith('age', '--version')('with the age program', () => {
    test.each(KINDS)('each opens what the other made for %s', (flags) => {
      const p = holding();
      const key = p.sshKey('id', ...flags.split(' '));
      p.encryptFor(key);
      expect(exits(0, p.exec('age', ['-d', '-i', '../id', '../v.age']))).toBe(SECRET);
      exits(0, p.exec('age', ['-a', '-r', key, '-o', '../v.age'], { input: 'from age' }));
      expect(exits(0, p.run(...GET, '--identity', '../id'))).toBe('from age\n');
    });
  });
});

/** Speaks age's plugin protocol. Its stanza holds the file key as it is, which will do for a test. */
const PLUGIN = `#!/bin/sh
while read -r arrow verb rest; do
  [ "$arrow" = '->' ] || continue
  read -r body
  case "$verb $rest" in
    'wrap-file-key '*|'recipient-stanza 0 test') key=$body ;;
    'done '*) break ;;
  esac
done
case $1 in
  *recipient-v1) printf -- '-> recipient-stanza 0 test\\n%s\\n' "$key" ;;
  *) printf -- '-> file-key 0\\n%s\\n' "$key" ;;
esac
read -r answer; read -r body
printf -- '-> done\\n\\n'
`;
const PLUGIN_KEY = { recipient: 'age1test10qdmzv9q', identity: 'AGE-PLUGIN-TEST-10Q32NLXM' };

describeWith('age', '--version')('through the age program', () => {
  posixTest("a plugin's key is a recipient and an identity, and the message names it", () => {
    const p = holding();
    const other = keyPair();
    p.write({ 'bin/age-plugin-test': PLUGIN, plugged: `${PLUGIN_KEY.identity}\n`, other: other.identity });
    chmodSync(p.path('bin/age-plugin-test'), 0o755);
    expect(exits(254, p.encrypt(PLUGIN_KEY.recipient))).toContain('needs a plugin');
    p.env.PATH = [p.path('bin'), p.env.PATH].join(delimiter);
    p.encryptFor(PLUGIN_KEY.recipient, other.recipient);
    for (const key of ['../plugged', '../other'])
      expect(exits(0, p.run(...GET, '--identity', key))).toBe(`${SECRET}\n`);
    expect(exits(0, p.run('secrets', '--model-dir', '../model'))).toMatch(/age for age1test10\S+, age1\S+, in/);
  });

  describeWith(
    'sh',
    '-c',
    'command -v expect && command -v ssh-keygen',
  )('on a terminal', () => {
    function answering(p, passphrase, ...argv) {
      p.write({
        script: `set timeout 60\nspawn -noecho {*}$argv\nexpect -re {passphrase[^\\n]*:} {send "${passphrase}\\r"; exp_continue} eof\nexit [lindex [wait] 3]\n`,
      });
      return p.exec('expect', ['-f', '../script', '--', ...argv]);
    }
    const get = (p, passphrase) => answering(p, passphrase, ...COMMAND, ...GET, '--identity', '../id');

    test('an SSH key asks for its passphrase', () => {
      const p = holding();
      p.encryptFor(p.sshKey('id', '-t', 'ed25519', '-N', 'open sesame'));
      expect(exits(0, get(p, 'open sesame'))).toContain(SECRET);
      expect(exits(254, get(p, 'wrong'))).toContain('Tried ../id, which has a passphrase');
    });

    test('a file of age keys asks for its passphrase', () => {
      const p = holding();
      const { identity, recipient } = keyPair();
      p.write({ plain: `${identity}\n` });
      exits(0, answering(p, 'open sesame', 'age', '-p', '-o', '../id', '../plain'));
      p.encryptFor(recipient);
      expect(exits(0, get(p, 'open sesame'))).toContain(SECRET);
    });
  });
});

describe("SOPS's keys", () => {
  const { testKey, files } = readFixture();
  const getLogin = (p, ...flags) => p.run('get', 'login', '--model-dir', '../model', '--show-secrets', ...flags);
  function sealed() {
    const p = project({
      'model/a.yaml': files.find(({ name }) => name === 'bom.yaml').encrypted,
      key: testKey.identity,
    });
    p.env = { PATH: p.env.PATH, HOME: p.path('home'), USERPROFILE: p.path('home'), APPDATA: p.path('home') };
    return p;
  }

  test.each([
    ['linux', { HOME: '/h' }, '/h/.config'],
    ['linux', { HOME: '/h', XDG_CONFIG_HOME: '/x' }, '/x'],
    ['darwin', { HOME: '/h' }, '/h/Library/Application Support'],
    ['darwin', { HOME: '/h', XDG_CONFIG_HOME: '/x' }, '/x'],
    ['win32', { USERPROFILE: '/h', APPDATA: '/a', XDG_CONFIG_HOME: '/x' }, '/a'],
  ])('on %s with %j, the default file is in %s', (platform, env, folder) => {
    expect(defaultSopsFiles((name) => env[name], platform)).toEqual(
      [`${folder}/sops/age/keys.txt`, '/h/.ssh/id_ed25519', '/h/.ssh/id_rsa'].map((path) => join(path)),
    );
  });

  test('a SOPS_AGE_KEY_FILE that is gone is named, and does not stop the default file', () => {
    const p = sealed();
    p.env.SOPS_AGE_KEY_FILE = '../gone';
    expect(exits(254, getLogin(p))).toContain('Tried ../gone, which cannot be read');
    const [file] = defaultSopsFiles((name) => p.env[name], process.platform);
    p.write({ [file.slice(p.root.length)]: testKey.identity });
    expect(exits(0, getLogin(p))).toBe('kiwi\n');
  });

  posixTest('SOPS_AGE_KEY_CMD runs only under --allow-commands', () => {
    const p = sealed();
    p.env.SOPS_AGE_KEY_CMD = `sh -c 'touch ../ran; cat ../key'`;
    expect(exits(254, getLogin(p))).toContain('is run only with --allow-commands');
    expect(p.exists('ran')).toBe(false);
    expect(exits(0, getLogin(p, '--allow-commands'))).toBe('kiwi\n');
  });

  describeWith(
    'sh',
    '-c',
    'command -v sops && command -v ssh-keygen',
  )('with the sops program', () => {
    test('an SSH key is found by its variable, and at its default path', () => {
      const p = holding();
      p.write({ 'model/a.yaml': 'login: kiwi\n', 'home/.ssh/config': '' });
      const key = p.sshKey('home/.ssh/id_ed25519', '-t', 'ed25519');
      exits(0, p.exec('sops', ['--encrypt', '--in-place', '--age', key, '../model/a.yaml']));
      for (const env of [{ HOME: p.path('home') }, { SOPS_AGE_SSH_PRIVATE_KEY_FILE: '../home/.ssh/id_ed25519' }]) {
        p.env = env;
        expect(exits(0, getLogin(p))).toBe('kiwi\n');
      }
    });
  });
});
