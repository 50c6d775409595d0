const { chmodSync } = require('node:fs');
const { COMMAND, DIRS, exits, posixTest, project } = require('../support/project');

/** Under a strict umask every new file is private, whatever the command does. */
const withOpenUmask = (p, ...args) => p.exec('sh', ['-c', 'umask 022; exec "$@"', 'sh', ...COMMAND, ...args, ...DIRS]);

posixTest('only its owner can read a secret layer that set makes, and everyone an open one', () => {
  const p = project({ 'model/a.yaml': 'host:\nlogin:\n' });
  exits(0, withOpenUmask(p, 'set', 'login=Kiwi77x', '--file', '../model/secrets.yaml'));
  exits(0, withOpenUmask(p, 'set', 'host=h', '--file', '../model/open.yaml'));
  expect([p.mode('model/secrets.yaml'), p.mode('model/open.yaml')]).toEqual([0o600, 0o644]);
});

posixTest('only its owner can read the layer in which import puts a password', () => {
  const p = project({ 'model/a.yaml': 'v: 1', 'app/copy.env': 'DB_PASSWORD=Kiwi77x\n' });
  exits(0, withOpenUmask(p, 'import', '.env', '--copy', ':copy.env'));
  const holders = Object.entries(p.tree('model')).filter(([, text]) => text.includes('Kiwi77x'));
  expect(holders.map(([name]) => p.mode(`model/${name}`))).toEqual([0o600]);
});

posixTest('a private file that is adopted gets a private template, and is private when it is made again', () => {
  const p = project({ 'model/a.yaml': 'v: 1', 'app/a.txt': 'for my eyes\n' });
  chmodSync(p.path('app/a.txt'), 0o600);
  exits(0, withOpenUmask(p, 'adopt', 'a.txt'));
  p.remove('app/a.txt');
  exits(0, withOpenUmask(p, 'apply'));
  expect([p.mode('config/files/a.txt'), p.mode('app/a.txt')]).toEqual([0o600, 0o600]);
});

test('git does not take the backup of an ignored target, which may hold a secret', () => {
  const p = project({
    'config/files/a.txt': 'ours',
    'app/a.txt': 'password Kiwi77x',
    'app/.gitignore': '/a.txt',
  });
  p.git('init', '-q');
  exits(0, p.apply('--accept-all'));
  expect(Object.values(p.tree('app/.overmodel/backup'))).toEqual(['password Kiwi77x']);
  p.commit();
  expect(p.git('ls-files')).toContain('record.jsonl');
  expect(p.git('log', '--patch')).not.toContain('Kiwi77x');
});
