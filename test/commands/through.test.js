// Layers that a program prints.
const { spawnSync } = require('node:child_process');
const { codesIn, laidOut } = require('../support/laid-out');
const { exits, rules } = require('../support/project');

const SECRET = 'Fig9-heron';
const hasVault = spawnSync('ansible-vault', ['--version']).status === 0;

// It turns `port is 81` into YAML, keeps a log, and fails with the file's text on a line that it does not know.
const CONVERT = `const fs = require('node:fs');
const text = fs.readFileSync(process.argv[2] ?? 0, 'utf8');
fs.appendFileSync('../ran.log', text.slice(0, 4));
if (text.includes('?')) { console.error('x\\n'.repeat(50) + text + 'cannot read it'); process.exit(3); }
process.stdout.write(text.replaceAll(' is ', ': '));`;

function converting(options = '', argument = ", '{file}'") {
  const through = `[${JSON.stringify(process.execPath)}, convert.js${argument}]`;
  const p = laidOut(`modelDirs: [model, {path: 'odd/{e}.odd', through: ${through}, ${options}}]`, {
    'convert.js': CONVERT,
    'model/base.yaml': 'port: 1\npin: none\n',
    'odd/dev.odd': `port is 81\npin is ${SECRET} {{x}}\n`,
    'odd/live.odd': 'pin is other\n',
    '_overmodel/files/a.txt': '{{port}} {{pin}}',
  });
  p.env.OVERMODEL_ALLOW_COMMANDS = '1';
  return p;
}

test.each([", '{file}'", ''])('the program gets the path or the content, and only that of a selected layer', (word) => {
  const p = converting('', word);
  exits(0, p.run('apply', ...rules('e=dev')));
  expect([p.read('app/a.txt'), p.read('ran.log')]).toEqual([`81 ${SECRET} {{x}}`, 'port']);
});

test('it runs only with --allow-commands, and --fake-secrets does without it', () => {
  const p = converting();
  delete p.env.OVERMODEL_ALLOW_COMMANDS;
  expect(codesIn(p.report('apply', ...rules('e=dev')))).toEqual(['command-not-allowed']);
  expect(codesIn(p.report('validate', '--fake-secrets'))).toEqual(['locked-layer', 'locked-layer']);
  expect(p.exists('ran.log')).toBe(false);
});

test('its values are secret, unless the entry says otherwise', () => {
  const p = converting();
  for (const command of [['diff'], ['explain', 'pin'], ['docs'], ['compare', '--from', 'e=live', '--to', 'e=dev']]) {
    const output = exits(0, p.run(...command, ...rules('e=dev')));
    expect([output.includes('********'), output.includes(SECRET), /\b81\b/.test(output)]).toEqual([true, false, false]);
  }
  expect(codesIn(p.report('get', 'pin', ...rules('e=dev')))).toEqual(['secret']);
  expect(p.report('get', 'port', ...rules('e=dev'))).toMatchObject({
    value: '81',
    notices: [{ code: 'likely-secret' }],
  });
  expect(converting('secret: false').report('get', 'pin', ...rules('e=live'))).toMatchObject({ value: 'other' });
});

test('a failure has the status and the masked end of stderr, and nothing is written', () => {
  const p = converting();
  p.edit('app/odd/dev.odd', '81', '?');
  const output = exits(254, p.run('apply', ...rules('e=dev')));
  expect(output).toMatch(/^odd.dev.odd: .*exit code 3[^]*cannot read it/);
  expect([output.includes(SECRET), output.split('\n').length < 15, p.exists('app/a.txt')]).toEqual([
    false,
    true,
    false,
  ]);
});

test('output that is no layer is not shown', () => {
  const p = converting();
  p.write({ 'app/odd/dev.odd': `${SECRET}\n` });
  const output = exits(254, p.run('get', 'port', ...rules('e=dev')));
  expect([output.includes('is no layer'), output.includes(SECRET)]).toEqual([true, false]);
});

test('a change to the program is seen by the next apply', () => {
  const p = converting();
  exits(0, p.run('apply', ...rules('e=live')));
  p.edit('app/convert.js', "': '", "': an'");
  exits(0, p.run('apply', ...rules('e=live')));
  expect(p.read('app/a.txt')).toBe('1 another');
});

test("impact and check --staged give it the commit's file and the staged one", () => {
  const p = converting('secret: false');
  exits(0, p.run('apply', ...rules('e=live')));
  p.git('init', '-q');
  p.commit();
  p.edit('app/odd/live.odd', 'other', 'new');
  expect(p.report('impact', '--since', 'HEAD').effects).toMatchObject([{ variables: [{ from: 'other', to: 'new' }] }]);
  exits(0, p.run('check', '--staged'));
  p.git('add', '-A');
  exits(1, p.run('check', '--staged'));
});

test.each([
  ['set', 'pin=1'],
  ['unset', 'pin'],
  ['rename', 'pin', 'code'],
])('%s does not edit its file', (...command) => {
  const p = converting();
  const given = command[0] === 'rename' ? [] : rules('e=live');
  expect(exits(254, p.run(...command, ...given))).toContain('it is read through');
  expect(p.read('app/odd/live.odd')).toBe('pin is other\n');
});

(hasVault ? test : test.skip)('Ansible Vault is read with the real program', () => {
  const p = laidOut(
    `modelDirs:
  - {path: 'group_vars/{group}/', verbatim: true}
  - {path: 'group_vars/{group}/vault.yml', through: [ansible-vault, view, --vault-password-file, pass, '{file}']}`,
    { pass: 'open sesame', 'group_vars/web/vars.yml': 'a: 1', 'group_vars/web/vault.yml': `key: |\n  ${SECRET}\n` },
  );
  p.env.OVERMODEL_ALLOW_COMMANDS = '1';
  exits(0, p.exec('ansible-vault', ['encrypt', '--vault-password-file', 'pass', 'group_vars/web/vault.yml']));
  expect(p.data('group=web')).toEqual({ a: 1, key: `${SECRET}\n` });
  p.write({ 'app/pass': 'wrong' });
  expect(exits(254, p.run('get', 'a', ...rules('group=web')))).toMatch(/exit code 1[^]*Decryption failed/);
});

test('explain masks a value only under the rules whose layer was not read', () => {
  const p = converting('secret: false');
  delete p.env.OVERMODEL_ALLOW_COMMANDS;
  const said = exits(0, p.run('explain', 'port'));
  expect(said).toMatch(/Under other rules\n {2}e=dev\|live {2}\*+\n/);
});
