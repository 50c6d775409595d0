// Secrets that the model does not know: in a file that was there before, in a hand edit, and in a comment.
const { exits, project } = require('../support/project');

const OLD = 'Fig9heron';

test.each([
  ['a.yaml', `port: 1\nsmtp_password: ${OLD}\n`],
  ['a.yaml', `port: 1\nsmtp_password: two ${OLD} words\n`],
  ['a.yaml', `port: 1\nsecrets:\n  mail: |\n    ${OLD}\n`],
  ['a.yaml', `port: 1\nenv:\n  - name: DB_PASSWORD\n    value: ${OLD}\n`],
  ['a.yaml', `port: 1\nenv:\n  - value: ${OLD}\n    name: DB_PASSWORD\n`],
  ['a.json', `{"port": 1, "db": {"url": "pg://app:${OLD}@h/x"}}\n`],
  ['a.conf', `port 1\nrequirepass ${OLD}\n`],
  ['a.conf', `port 1\n-----BEGIN RSA PRIVATE KEY-----\n${OLD}\n-----END RSA PRIVATE KEY-----\n`],
  ['a.php', `port 1\n'password' => '${OLD}',\n`],
  ['a.config', `<port>1</port>\n<add key="MailPassword" value="${OLD}" />\n<apiKey>${OLD}x</apiKey>\n`],
  ['.env', `port=1\nexport API_TOKEN="${OLD}"\n`],
  ['a.properties', `port=1\n#db.password ${OLD}\n`],
])('a first diff of %s does not show what the file has in %j', (name, text) => {
  const p = project({
    'model/a.yaml': 'v: 2',
    [`config/files/${name}`]: '{{v}}\n',
    'config/files.yaml': `${name}: {format: text}`,
    [`app/${name}`]: text,
  });
  for (const run of [p.with('diff'), p.with('diff', '--accept', name, '--json')]) {
    expect(run.output).toMatch(/-.*port.*1/);
    expect(run.output).toContain('********');
    expect(run.output).not.toContain(OLD);
  }
  expect(exits(0, p.with('diff', '--accept', name, '--show-secrets'))).toContain(OLD);
});

test('what only speaks of a secret is shown, and so is the old form of a value that is declared open', () => {
  const lines = [
    'token_ttl: 3600000',
    'password_file: /etc/pw',
    'use_token: true',
    '# the token expires soon',
    'token: demo1',
  ];
  const p = project({
    'model/a.yaml': 'token: {value: demo2, _metadata: {secret: false}}',
    'config/files/a.yaml': 'token: {{token}}\n',
    'app/a.yaml': lines.map((line) => `${line}\n`).join(''),
  });
  expect(exits(0, p.with('diff', '--accept', 'a.yaml'))).toContain(lines.map((line) => `-${line}\n`).join(''));
});

describe('adopt', () => {
  function edited(added) {
    const p = project({
      'model/a.yaml': 'db: {password: Oak2-lark}',
      'config/files/a.conf': 'port: 1\nlogin: {{db.password}}\n',
    });
    exits(0, p.apply());
    p.edit('app/a.conf', 'port: 1\n', `port: 1\n${added}\n`);
    return p;
  }

  test.each([
    [`# password: ${OLD}`, OLD],
    ['# login: heron', 'heron'],
    [`; url = pg://app:${OLD}@h`, OLD],
    [`<!-- <add key="MailPassword" value="${OLD}" /> -->`, OLD],
    [`// the password was ${OLD} until May`, OLD],
  ])('refuses the old password in %j', (line, secret) => {
    const p = edited(line);
    const output = exits(254, p.with('adopt', 'a.conf'));
    expect(output).toContain('a.conf:2: This comment seems to hold a secret');
    expect(output + p.read('config/files/a.conf')).not.toContain(secret);
  });

  test.each(['# The login is checked at the start', '# password: see the vault', '# token rotation, OPS-12345'])(
    'takes %j',
    (line) => {
      const p = edited(line);
      expect(exits(0, p.with('adopt', 'a.conf'))).toContain(`+${line}`);
      expect(p.read('config/files/a.conf')).toContain(line);
    },
  );

  test('does not print a new line that it calls a secret', () => {
    const output = exits(0, edited(`smtp_password: ${OLD}`).with('adopt', 'a.conf'));
    expect(output).toContain('+smtp_password: ********');
    expect(output).toContain('looks like a secret');
  });
});

test("adopt points at each new line that only its format's reader knows for a secret", () => {
  const text = `env:\n  - name: DB_PASSWORD\n    value: ${OLD}\n  - name: ZONE\n    value: eu-west-1a\npassword: >-\n  Two${OLD}\n`;
  const p = project({ 'model/a.yaml': 'v: 2', 'config/files/b': '', 'app/a.yaml': text });
  const { notices } = JSON.parse(exits(0, p.with('adopt', 'a.yaml', '--json')));
  expect(notices.filter(({ code }) => code === 'likely-secret').map(({ line }) => line)).toEqual([3, 7]);
});
