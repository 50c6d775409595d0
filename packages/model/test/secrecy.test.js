const { modelOf, problemsOf } = require('../../../test/support/library');

const RANDOM = 'k7Qm2xWv9RtB4nZc8LpY3d';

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
    'shop__config_secret_key',
    'REDIS_AUTH',
    'wallet.mnemonic',
    'INVITATION_CODE',
  ].map((name) => [name, 'word']),
  ['restic.key', '9f8e7d6c5b4a39281706'],
  ['token_backend', 'Hunter2xyz'],
  ['ApiSecret.UK', 'Kiwi-8Hq2x9Lm'],
  ['shop.api_key.eu', RANDOM],
  ['n8n.headerauthvalue', RANDOM],
  ['DB_PASS', '${DB_PASS:kiwi}'],
  ...[
    'redis://:pw@h',
    'Server=h;Pwd=x1y;',
    'jdbc:mysql://h/d?user=a&password=b1c',
    '-Xmx1g -Djavax.net.ssl.keyStorePassword=changeit',
    'mysqld --password hunter',
    'mysql -u root -phunter shop',
    'curl -u ann:hunter https://h',
    `deploy --key ${RANDOM}`,
    `https://h/maps?zoom=2&key=${RANDOM}`,
    `url=https://h/maps?key=${RANDOM}`,
    `https://${RANDOM}@git.example.com/r.git`,
    `https://chat.example.com/hooks/${RANDOM}`,
    `wss://main.infura.io/ws/v3/${RANDOM}`,
    `admin:${RANDOM}`,
    '${DB_PASSWORD:kiwi}',
    'pg://app:${PW:-kiwi}@h',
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
  ['accessToken.url', 'https://h/v2/t'],
  ['clientSecret.tenantId', RANDOM],
  ['token.algorithm', 'HmacSHA256'],
  ['token.expires', '2030-01-01T00:00:00Z'],
  ['userPassword.pattern', '^[A-Za-z0-9]{8,}$'],
  ['proxy_pass', 'http://a'],
  ['bypass', 'all'],
  ['topologyKey', 'kubernetes.io/hostname'],
  ['DB_PASS', '${DB_PASS}'],
  ['a', 'postgres://app:${PASSWORD}@h/db'],
  ['DB_PASS', '${vault:shop/db}'],
  ['DB_PASS', '${DB_PASS:?not set}'],
  ['a', '${DB_HOST:localhost}'],
  ['jwt.tokenExpirationTime', 9000],
  ['RESET_TOKEN_EXPIRY_IN_MINS', 15],
  ['PASSWORD_ITERATIONS', 600000],
  ['RESET_PASSWORD_WITHIN', '6.hours'],
  ['STRIPE_PUBLISHABLE_KEY', `pk_live_${RANDOM}`],
  ['AUTH_CLIENT_ID', RANDOM],
  ['a', 'A.B, Version=1.0.0.0, PublicKeyToken=b77a5c561934e089'],
  ['a', 'ssh://git@example.com/r.git'],
  ['a', 'https://h/hooks/deploy-production'],
  ['a', `sha256:${'0a1b'.repeat(16)}`],
  ['a', 'http://h:8080/@scope'],
  ['a', '%wheel ALL=(ALL) NOPASSWD: ALL'],
])('%s: %j is not', (name, value) => {
  expect(isSecret(name, value)).toBe(false);
});

test('metadata settles a likely secret', () => {
  expect(isSecret('db_pass', { value: 'a://b:c@d', _metadata: { secret: false } })).toBe(false);
});

test('a password in a text from the environment is masked in the list that its commas make', () => {
  const env = { URLS: 'redis://:hunter2xyz@a,redis://b' };
  const model = modelOf({ 'a.yaml': 'urls: {_metadata: {type: list, env: URLS}}' }, { env });
  expect(model.get('urls')).toEqual(['redis://:hunter2xyz@a', 'redis://b']);
  expect(JSON.stringify([model.explain('urls'), model.explain('urls.0')])).not.toContain('hunter2xyz');
});

describe('a colon without a space in a flow mapping', () => {
  test.each([
    ['a.yaml', 'db: {password:hunter2xyz, host: h}'],
    ['a.yaml', 'l: [{name: a, app::token:hunter2xyz}]'],
    ['a.yaml', 'password: {value:hunter2xyz}'],
    ['a.yaml', 'pin: {value: hunter2xyz, _metadata: {secret:true}}'],
    ['secrets.yaml', 'db: {pin:hunter2xyz}'],
  ])('is an error that does not show the secret, in %s: %s', (file, text) => {
    const problems = problemsOf(() => modelOf({ [file]: text }));
    expect(problems).toMatchObject([{ code: 'syntax', line: 1 }]);
    expect(JSON.stringify(problems)).not.toContain('hunter2xyz');
  });

  test.each([
    ['db: {host:b}', 'similar-name'],
    ['db.host._metadata: {type:port}', 'ignored-metadata'],
  ])('gets a notice in %s', (text, code) => {
    const model = modelOf({ 'a.yaml': 'db: {host: a}', 'b.yaml': text });
    expect([model.get('db.host'), model.notices]).toMatchObject(['a', [{ code, variable: 'db.host' }]]);
  });

  test('is a part of a key in a set, in quotes, and before another colon', () => {
    const text = '_metadata: {verbatim: true}\ns: {a:80, "token:x1", token:x2: }';
    expect(modelOf({ 'a.yaml': text }).get('s')).toEqual({ 'a:80': null, 'token:x1': null, 'token:x2': null });
  });
});
