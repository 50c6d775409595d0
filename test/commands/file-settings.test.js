const { statSync } = require('node:fs');
const { BIN, DIRS, exits, posixTest, project } = require('../support/project');
const { CONF, site } = require('../support/site');

test('syntax and format are set by glob, and later entries win', () => {
  const p = site({
    'config/files.yaml': '"**/*.yml": {syntax: angle}\n".github/raw.yml": {format: text}\nplain: {syntax: none}',
    'config/files/.github/ci.yml': 'a: ${{ x }} <<v>>',
    'config/files/.github/raw.yml': 'a: ${{ x }} <<v>>',
    'config/files/plain': '{{x}} <<y>>',
  });
  exits(0, p.apply('--set', 'v=a: b', '--strict'));
  expect(p.tree()).toMatchObject({
    '.github/ci.yml': 'a: "${{ x }} a: b"',
    '.github/raw.yml': 'a: ${{ x }} a: b',
    plain: '{{x}} <<y>>',
  });
});

test('when decides whether a target is made, and overwrite: false hands it to the user', () => {
  const p = project({
    'model/a.yaml': 'debug: no',
    'config/files.yaml': 'd: {when: debug}\nl: {overwrite: false}',
    'config/files/d': '{{nope}}',
    'config/files/l': 'l',
  });
  exits(0, p.apply());
  p.write({ 'app/l': 'mine' });
  exits(0, p.run('check'));
  exits(0, p.apply('--prune', '--strict'));
  expect([p.exists('app/d'), p.read('app/l')]).toEqual([false, 'mine']);
  exits(254, p.apply('--set', 'debug=on'));
});

posixTest('mode, owner and group are set, even where the content stays', () => {
  const p = site();
  exits(0, p.apply());
  const [uid, gid] = process.getuid() === 0 ? [1, 2] : [process.getuid(), process.getgid()];
  p.write({ 'config/files.yaml': `etc/a.conf: {mode: 0600, owner: ${uid}, group: ${gid}}` });
  exits(1, p.with('check'));
  exits(0, p.apply());
  p.remove('config/files.yaml');
  exits(0, p.apply('--set', 'port=1'));
  expect([p.mode(CONF), statSync(p.path(CONF))]).toMatchObject([0o600, { uid, gid }]);
  p.write({ 'config/files.yaml': 'etc/a.conf: {owner: no-such-user}' });
  expect(p.json('apply').problems).toMatchObject([{ code: 'unknown-account' }]);
});

test('a wrong key or value is an error with the nearest spelling, and an idle glob warns', () => {
  const p = site({ 'config/files.yaml': 'etc/*: {sintax: angle}\netc/**: {format: yamk, mode: rw}\na.conf: {}' });
  expect(p.json('apply').problems).toMatchObject([
    { code: 'bad-setting', line: 1, hint: 'Did you mean syntax?' },
    { code: 'bad-setting', line: 2, hint: 'Did you mean yaml?' },
    { code: 'bad-setting', message: expect.stringContaining('octal') },
    { code: 'unused-glob', severity: 'warning', hint: 'Did you mean "**/a.conf"?' },
  ]);
});

test('verify sees the candidate, needs permission, and stops the run with its output', () => {
  const script =
    'if (fs.readFileSync(process.argv[1], "utf8").includes("port 1")) { console.error("port too low"); process.exit(1) }';
  const p = site({
    'config/files.yaml': `etc/a.conf: {verify: ${JSON.stringify([process.execPath, '-e', script, '{file}'])}}`,
  });
  expect(exits(254, p.apply())).toContain('--allow-commands');
  expect(exits(254, p.apply('--allow-commands', '--set', 'port=1'))).toContain('port too low');
  expect(p.tree()).toEqual({});
  exits(0, p.apply('--allow-commands'));
});

test('a partial is indented, takes parameters, is escaped for its target, and has its own line numbers', () => {
  const p = project({
    'model/a.yaml': 'servers: [{name: "a: b"}]\nmotd: "one\\ntwo"',
    'config/partials/server.yaml': '- name: {{name}}\n  role: <<role>>\n  motd: {{motd}}\n',
    'config/files/a.yaml': 'all:\n{{#each servers}}\n  {{> server role="web"}}\n{{/each}}\n',
  });
  exits(0, p.apply());
  expect(p.read('app/a.yaml')).toBe('all:\n  - name: "a: b"\n    role: web\n    motd: "one\\ntwo"\n');
  p.write({ 'config/partials/server.yaml': '\n{{nope}}\n{{> ../files/a.yaml}}' });
  expect(exits(254, p.apply())).toContain('partials/server.yaml:3:1');
});

test('an undeclared name in a condition warns', () => {
  const p = project({
    'model/a.yaml': 'debug:',
    'config/files/a': '{{#if debug}}{{/if}}{{#if @rules.x}}{{/if}}\n{{#if (not debgu)}}x{{/if}}',
  });
  expect(p.json('apply')).toMatchObject({
    ok: true,
    problems: [{ severity: 'warning', line: 2, hint: expect.stringContaining('debug') }],
  });
});

test('a run loads no library that it does not need', () => {
  const p = site({
    'list.js':
      'process.on("exit", () => console.log(Object.keys(require.cache).filter((file) => file.includes("libraries"))))',
  });
  const loaded = () =>
    exits(0, p.exec(process.execPath, ['--require', '../list.js', BIN, 'apply', '--quiet', ...DIRS]));
  expect(loaded()).toBe('[]\n');
  p.write({ 'config/files/b': '{{#if host}}{{/if}}' });
  expect(loaded()).toContain('handlebars');
});

test("a partial's text that the template's encoding lacks is an error", () => {
  const p = project({ 'config/files/a': Buffer.from('é {{> p}}', 'latin1'), 'config/partials/p': 'Łódź' });
  expect(p.json('apply').problems).toMatchObject([{ code: 'unwritable-value', file: '../config/partials/p' }]);
});
