// A service keeps up with what the platform team does to the central model.
const { lockedService, publish } = require('../support/central');
const { exits, rules } = require('../support/project');
const { codesIn, secretSettings } = require('../support/team');

const RENAMED = {
  'model/base.yaml': "db:\n  server: one\n  port: 5432\n  url: 'pg://{{db.server}}'\n",
  'model/environment/live.yaml': 'db.server: live-one\n',
};
const follow = (p, from = 'db.host', to = 'db.server') => p.run('rename', from, to, '--follow');

function afterCentralRename(files, central) {
  const p = lockedService('../platform', files);
  publish(p, 'platform', { ...RENAMED, ...central });
  p.updated = p.run('update').output;
  p.written = (...given) => (exits(0, p.run('apply', '--strict', ...rules(...given))), p.read('app/db.txt'));
  return p;
}

test("rename --follow gives a template the centre's new name, as a plain rename advises", () => {
  const p = afterCentralRename();
  expect(exits(254, p.run('rename', 'db.host', 'db.server'))).toContain('--follow');
  exits(0, follow(p));
  expect([p.written(), p.written('environment=live')]).toEqual(['shop one:5432\n', 'shop live-one:5432\n']);
});

test('it brings a lost override back, with its comment, at the strength that it had', () => {
  const p = afterCentralRename({
    'app/model/own.yaml': 'db:\n  host: mine # near\n',
    'app/_overmodel/files/db.txt': '{{db.host}} {{default db.url "-"}}\n',
  });
  expect(p.updated).toContain('overmodel rename db.host NEW-NAME --follow');
  exits(0, follow(p));
  expect(p.read('app/model/own.yaml')).toBe('db:\n  server: mine # near\n');
  expect([p.written(), p.written('environment=live')]).toEqual(['mine pg://mine\n', 'live-one pg://live-one\n']);
});

test('it leaves alone an old name that the centre keeps as deprecated', () => {
  const old = "db.host: {value: '{{db.server}}', _metadata: {deprecated: Use db.server}}\n";
  const p = afterCentralRename({}, { 'model/old.yaml': old });
  exits(0, follow(p));
  expect(exits(0, p.run('apply', '--strict'))).not.toContain('notice');
  expect(p.read('app/_overmodel/files/db.txt')).toContain('{{db.server}}');
});

test('it finds the old name inside a block and in a check, though no layer has it any more', () => {
  const p = afterCentralRename({
    'app/model/own.yaml': "host: web\n_metadata: {checks: ['size(db.host) > 2']}\n",
    'app/_overmodel/files/db.txt': '{{#with db}}{{host}}{{/with}} {{host}}\n',
  });
  exits(0, follow(p));
  expect(p.written()).toBe('one web\n');
  expect(exits(254, p.run('apply', '--set', 'db.server=x'))).toContain('size(db.server) > 2');
});

test("it refuses where a loop's field would take the place of the new name", () => {
  const p = afterCentralRename(
    {
      'app/model/own.yaml': 'sites: [{size: 9}]\n',
      'app/_overmodel/files/db.txt': '{{#each sites}}{{spare}}{{/each}}',
    },
    { 'model/z.yaml': 'size: 1\n' },
  );
  const before = p.tree();
  expect(exits(254, follow(p, 'spare', 'size'))).toContain('would read');
  expect(p.tree()).toEqual(before);
});

test.each([
  ['a name that the centre lacks', 'db.host: a', 'db.host', 'db.sever', 'Did you mean db.server?'],
  ['two overrides for one name', 'db: {host: a, server: b}', 'db.host', 'db.server', 'sets both'],
  ['a secret that would be open', 'password: Fig9-heron', 'password', 'db.server', 'no longer be secret'],
  ['an old name that the centre still has', 'db.port: 1', 'db.port', 'db.server', 'still has db.port'],
  ['a stopgap that would refer to itself', "db.host: '{{db.server}}'", 'db.host', 'db.server', 'refer to itself'],
  ['a final value', 'db.host: a', 'db.host', 'fixed', 'fixed is final'],
])('it refuses %s', (_what, own, from, to, words) => {
  const p = afterCentralRename(
    { 'app/model/more.yaml': own },
    { 'model/z.yaml': 'fixed: {value: x, _metadata: {final: true}}' },
  );
  const before = p.tree();
  expect(exits(254, follow(p, from, to))).toContain(words);
  expect(p.tree()).toEqual(before);
});

test("unset --everywhere takes out a service's own values once the centre has the name", () => {
  const p = lockedService('../platform', {
    'app/model/more.yaml': 'db.host: a\n',
    'app/model/environment/live.yaml': 'db.host: b\n',
  });
  exits(0, p.run('unset', 'db.host', '--everywhere', '--strict'));
  expect([p.host(), p.host(...rules('environment=live'))]).toEqual(['one', 'live-one']);
  expect(exits(254, p.run('unset', 'db.host', '--everywhere'))).toContain('cannot be edited here');
});

test('update says when the centre has taken a key away from the secrets of a service', () => {
  const p = lockedService();
  function allow(keys) {
    publish(p, 'platform', { 'overmodel.yaml': `modelDirs: [model]\n${secretSettings([`{keys: [${keys}]}`])}` });
    return codesIn(JSON.parse(p.run('update', '--json').stdout));
  }
  expect(allow('ana, ben')).toEqual([]);
  exits(0, p.run('set', 'token', '--generate', '--new'));
  expect(allow('ana')).toEqual(['stale-recipients']);
});
