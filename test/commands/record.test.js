const { cpSync } = require('node:fs');
const { join } = require('node:path');
const { exits, project, ROOT, rules } = require('../support/project');
const { CONF, DRIFT, site } = require('../support/site');

const RECORD = 'app/.overmodel/record.jsonl';
const recordedPaths = (p) =>
  p
    .read(RECORD)
    .trim()
    .split('\n')
    .flatMap((line) => JSON.parse(line).path ?? []);

test('check needs only the record, and tells drift from a missing target', () => {
  const p = site();
  expect(exits(254, p.run('check'))).toContain('no record');
  exits(0, p.apply());
  p.remove('model');
  exits(0, p.run('check'));
  p.write({ [CONF]: 'edited' });
  expect(exits(254, p.run('check'))).toContain(DRIFT);
  p.remove(CONF);
  expect(exits(1, p.run('check'))).toContain('missing  etc/a.conf');
});

test('the committed part leaves out ignored targets, and secret ones that git does not track', () => {
  const p = site({
    'model/s.yaml': 'token: t',
    'config/files/ignored': '',
    'config/files/secret': '{{token}}',
    'app/.gitignore': 'ignored',
  });
  p.git('init', '-q');
  exits(0, p.apply());
  expect(recordedPaths(p)).toEqual(['etc/a.conf']);
  p.commit();
  exits(0, p.apply());
  expect(recordedPaths(p)).toEqual(['etc/a.conf', 'secret']);
  expect(p.git('ls-files', '.overmodel')).toBe(
    '.overmodel/.gitattributes\n.overmodel/.gitignore\n.overmodel/record.jsonl\n',
  );
});

test.each([
  [RECORD, '', 'damaged-record'],
  [RECORD, '{"version":1}\n{"path":"etc/a.c', 'damaged-record'],
  [
    RECORD,
    `{"version":1}\n{"path":"../model/base.yaml","hash":"${'0'.repeat(64)}","rules":[],"configDir":"../config"}\n`,
    'damaged-record',
  ],
  [RECORD, '{"version":3}\n', 'newer-record'],
  ['app/.overmodel/local.json', '{', 'damaged-record'],
  ['app/.overmodel/local.json', '{"version":3}', 'newer-record'],
])('%s holding %j is an error, never an empty record', (file, text, code) => {
  const p = site({ [file]: text, [CONF]: 'edited' });
  for (const command of ['apply', 'check'])
    expect(p.json(command).problems).toMatchObject([{ code, hint: expect.any(String) }]);
  expect([p.read(file), p.read(CONF)]).toEqual([text, 'edited']);
});

// The fixture is never regenerated: it is what users have on disk.
test('a record of format version 1 opens whole', () => {
  const p = project();
  cpSync(join(ROOT, 'test/fixtures/record-v1'), p.root, { recursive: true });
  expect(p.json('check')).toMatchObject({ ok: true, outOfDate: false, ruleSets: [['environment=production']] });
  expect(JSON.parse(p.run('check', '--json').stdout).targets.map(({ path }) => path)).toEqual([
    'etc/app.json',
    'run.env',
  ]);
  p.write({ 'app/etc/app.json': '{ "host": "localhost" }\n' });
  exits(0, p.run('check'));
  p.remove('app/.overmodel/local.json');
  exits(254, p.run('check'));
  exits(0, p.apply(...rules('environment=production'), '--accept', 'etc/app.json', '--strict'));
});

test('when git cannot be asked, the committed part keeps the targets that it had', () => {
  const p = site({ 'config/files/ignored': '', 'app/.gitignore': 'ignored' });
  p.git('init', '-q');
  exits(0, p.apply());
  p.write({ 'app/.git/HEAD': 'broken' });
  exits(0, p.apply());
  expect(recordedPaths(p)).toEqual(['etc/a.conf']);
});
