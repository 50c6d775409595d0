const { modelOf } = require('../../../test/support/library');

const isSecret = (name, value) => modelOf({ 'a.json': JSON.stringify({ [name]: value }) }).explain(name).secret;

test.each([
  ...[
    'DB_PASS',
    'db.pwd',
    'root_pw',
    'wifi.psk',
    'SENTRY_DSN',
    'headers.Authorization',
    'jwt.signingKey',
    'tls.key',
    'secret.stripe',
    'password.admin',
    'ipa::keytab_base64',
  ].map((name) => [name, 'word']),
  ['restic.key', '9f8e7d6c5b4a39281706'],
  ['token_backend', 'Hunter2xyz'],
  ...[
    'redis://:pw@h',
    'Server=h;Pwd=x1y;',
    'jdbc:mysql://h/d?user=a&password=b1c',
    '-Xmx1g -Djavax.net.ssl.keyStorePassword=changeit',
    'mysqld --password hunter',
    '{"client_secret":"abc"}',
    `ghp_${'a1'.repeat(18)}`,
    '-----BEGIN EC PRIVATE KEY-----\nabc',
  ].map((value) => ['a', value]),
  ['args', ['--api-token', 'abc']],
  ['env', [{ name: 'SMTP_PASS', value: 'abc' }]],
])('%s: %j is secret', (name, value) => {
  expect(isSecret(name, value)).toBe(true);
});

test.each([
  ['automountServiceAccountToken', false],
  ['ssh.PasswordAuthentication', 'no'],
  ['existingSecret', 'shop-db2'],
  ['imagePullSecrets', ['registry']],
  ['credentials_dir', 'conf'],
  ['private_key', '/etc/ssl/a.key'],
  ['secret.name', 'shop'],
  ['proxy_pass', 'http://a'],
  ['bypass', 'all'],
  ['topologyKey', 'kubernetes.io/hostname'],
  ['DB_PASS', '${DB_PASS}'],
  ['a', 'postgres://app:${PASSWORD}@h/db'],
  ['a', 'http://h:8080/@scope'],
  ['a', '%wheel ALL=(ALL) NOPASSWD: ALL'],
])('%s: %j is not', (name, value) => {
  expect(isSecret(name, value)).toBe(false);
});

test('metadata settles a likely secret', () => {
  expect(isSecret('db_pass', { value: 'a://b:c@d', _metadata: { secret: false } })).toBe(false);
});
