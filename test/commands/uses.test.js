// Every command asks one index who uses a name.
const { symlinkSync } = require('node:fs');
const { exits, inFolder, posixTest, project } = require('../support/project');

const inApp = (files) => project(inFolder('app', { 'overmodel.yaml': 'modelDirs: [model]\n', ...files }));
const json = (p, ...args) => JSON.parse(p.run(...args, '--json').stdout);
const usesOf = (p, name) =>
  json(p, 'explain', name).templates.map(({ file, line, through }) =>
    [file.replace('_overmodel/', ''), line, through].filter(Boolean).join(' '),
  );
const unusedIn = (p) =>
  json(p, 'validate').problems.flatMap(({ code, message }) =>
    code === 'unused-variable' ? message.split(': ')[1].split(/, | and /) : [],
  );

function pageOf(p) {
  const html = exits(0, p.run('docs', '--format', 'html'));
  return JSON.parse(/type="application\/json">(.*?)<\/script>/s.exec(html)[1]);
}

const SITE = 'off: false\nsite: {cert: a.crt, idle: 1}\n';
const untaken = (text) => `{{#if off}}${text}{{/if}}`;
const template = (text) => ({ '_overmodel/files/a': untaken(text) });

// Each uses site.cert, though no render reads it. The third column is where, and the fourth what a rename makes of that file.
describe.each([
  ['a #with', template('{{#with site}}{{cert}}{{/with}}'), 'files/a 1', ['files/a', '{{#with site}}{{pem}}']],
  ['a block parameter', template('{{#with site as |s|}}{{s.cert}}{{/with}}'), 'files/a 1', ['files/a', '{{s.pem}}']],
  ['this', template('<<#with site>><<this.cert>><</with>>'), 'files/a 1', ['files/a', '<<this.pem>>']],
  [
    'an outer block',
    template('{{#with site}}{{#with @rules}}{{../cert}}{{/with}}{{/with}}'),
    'files/a 1',
    ['files/a', '{{../pem}}'],
  ],
  ['a helper', template('{{default "site.cert" site.cert}}'), 'files/a 1', ['files/a', '"site.cert" site.pem}}']],
  [
    'a partial with a subject',
    { ...template('{{> tls site}}'), '_overmodel/partials/tls': '\n{{cert}}' },
    'partials/tls 2',
    ['partials/tls', '{{pem}}'],
  ],
  [
    "a partial's parameter",
    { ...template('{{> tls of=site}}'), '_overmodel/partials/tls': '{{of.cert}}{{#if off}}{{> tls of=of}}{{/if}}' },
    'partials/tls 1',
    ['partials/tls', '{{of.pem}}'],
  ],
  [
    'an inline partial',
    template('{{#*inline "p"}}{{cert}}{{/inline}}{{#with site}}{{> p}}{{/with}}'),
    'files/a 1',
    ['files/a', '{{pem}}'],
  ],

  [
    "another environment's value, with escapes around it",
    {
      ...template('{{url}}'),
      'model/b.yaml': 'url: x',
      'model/e/x.json': '{"url": "\\"{{default site.cert \\"b\\"}}"}',
    },
    'files/a 1 url',
    ['../model/e/x.json', 'default site.pem \\"b'],
  ],
  [
    "a file's path",
    { ...template('{{key}}'), 'model/b.yaml': 'key: {_metadata: {file: "../{{site.cert}}"}}', 'a.crt': 'k' },
    'files/a 1 key',
    ['../model/b.yaml', '../{{site.pem}}'],
  ],
  [
    "a template's name",
    { '_overmodel/files/{{site.cert}}': 'text', '_overmodel/files.yaml': '"{{site.cert}}": {when: off}' },
    'files/{{site.cert}}',
    ['files.yaml', '"{{site.pem}}": {when: off}'],
  ],
  [
    'a when',
    { ...template(''), '_overmodel/files.yaml': 'a: {when: site.cert}' },
    'files.yaml 1',
    ['files.yaml', 'when: site.pem'],
  ],
])('a name in %s', (_where, files, use, [file, renamed]) => {
  test('is a use to explain, validate, the page and rename', () => {
    const p = inApp({ 'model/a.yaml': SITE, ...files });
    expect(usesOf(p, 'site.cert')).toEqual([use]);
    expect(unusedIn(p)).toEqual(['site.idle']);
    const users = Object.fromEntries(pageOf(p).rows.map((row) => [row.name, row.users]));
    expect(users['site.cert']).toContainEqual(expect.stringContaining('_overmodel/'));
    expect(users['site.idle']).toEqual([]);
    exits(0, p.run('rename', 'site.cert', 'site.pem'));
    expect(p.read(`app/_overmodel/${file}`)).toContain(renamed);
    expect(usesOf(p, 'site.pem')).toHaveLength(1);
  });
});

test('a loop uses the fields that it names, and a helper all of its argument', () => {
  const p = inApp({
    'model/a.yaml': 'off: false\nhosts: {a: {ip: 1, note: x}}\nip: 2\nall: {x: 1, y: {z: 2}}\n',
    'model/e/x.yaml': 'hosts: {b: {ip: 3}}',
    ...template('{{#each hosts}}{{ip}}{{/each}}\n{{json all}}'),
  });
  expect(unusedIn(p)).toEqual(['hosts.a.note', 'ip']);
  expect([usesOf(p, 'hosts.a.ip'), usesOf(p, 'all.y.z')]).toEqual([['files/a 1'], ['files/a 2']]);
});

test('a member is used through an alias of its group, and the other members are not', () => {
  const p = inApp({ 'model/a.yaml': `${SITE}web: "{{site}}"`, ...template('{{#with web}}{{cert}}{{/with}}') });
  expect([usesOf(p, 'site.cert'), unusedIn(p)]).toEqual([['files/a 1 web.cert'], ['site.idle']]);
});

test('a partial that nothing includes uses nothing, and is renamed all the same', () => {
  const p = inApp({ 'model/a.yaml': SITE, ...template('{{site.idle}}'), '_overmodel/partials/old': '{{site.cert}}' });
  expect(unusedIn(p)).toEqual(['site.cert']);
  exits(0, p.run('rename', 'site.cert', 'pem'));
  expect(p.read('app/_overmodel/partials/old')).toBe('{{pem}}');
});

test('a member that leaves its group is named from the root', () => {
  const p = inApp({ 'model/a.yaml': SITE, ...template('{{#with site}}{{cert}}{{/with}}') });
  exits(0, p.run('rename', 'site.cert', 'tls.cert'));
  expect(p.read('app/_overmodel/files/a')).toContain('{{@root.tls.cert}}');
});

test('rename keeps the brackets after the renamed part, and the tags of a literal value', () => {
  const model = 'labels: {"a b": 1}\nraw: {value: "{{labels}}", _metadata: {literal: true}}\n';
  const p = inApp({ 'model/a.yaml': model, '_overmodel/files/a': '{{labels[a b]}} {{raw}}' });
  exits(0, p.run('rename', 'labels', 'tags'));
  expect(p.read('app/_overmodel/files/a')).toBe('{{tags[a b]}} {{raw}}');
  expect(p.read('app/model/a.yaml')).toBe(model.replace('labels', 'tags'));
});

test.each([
  ['stands for other variables too', '{{#each hosts}}{{ip}}{{/each}}'],
  ['is never closed', '{{#with hosts.a}}{{upper ip}}'],
])('rename refuses a tag that %s, and changes nothing', (why, text) => {
  const p = inApp({
    'model/a.yaml': 'off: false\nhosts: {a: {ip: 1}, b: {ip: 2}}\n',
    '_overmodel/files/a': `{{#if off}}{{/if}}${text}`,
  });
  const before = p.tree();
  expect(exits(254, p.run('rename', 'hosts.a.ip', 'hosts.a.address'))).toContain(why);
  expect(p.tree()).toEqual(before);
});

describe('with a region that is not the default', () => {
  const regions = () =>
    inApp({
      'overmodel.yaml':
        'modelDirs: [model]\nrules:\n  environment: {default: dev, values: [dev, live]}\n  region: {default: east, values: [east, west]}\n',
      'model/base.yaml': 'size: 101\nzone: "{{@rules.environment}}-{{@rules.region}}"\n',
      'model/environment/live.yaml': 'size: 202\n',
      'model/environment/live/region/east.yaml': 'size: 303\n',
    });

  test('explain gives each value with the rules that have it', () => {
    const p = regions();
    expect(json(p, 'explain', 'size').otherValues).toContainEqual({
      rules: ['environment=live', 'region=west'],
      value: '202',
    });
    const zones = json(p, 'explain', 'zone').otherValues.map(({ value }) => value);
    expect(new Set(zones)).toEqual(new Set(['dev-west', 'live-east', 'live-west']));
  });

  test('docs has a column for it, and none for a combination that adds nothing', () => {
    const { columns, rows } = pageOf(regions());
    expect(rows[0].cells[columns.indexOf('environment=live, region=west')][0]).toBe('202');
    expect(columns).not.toContain('environment=dev, region=west');
  });
});

test('a member that another layer replaces is shown without a value under those rules', () => {
  const p = inApp({
    'model/a.yaml': 'pool: {min: 1, max: 2, _metadata: {merge: replace}}\n',
    'model/e/x.yaml': 'pool: {min: 5}\n',
  });
  expect(json(p, 'explain', 'pool.max').otherValues).toEqual([{ rules: ['e=x'] }]);
});

test('a rule in the path of a URL with a port is no password', () => {
  const p = inApp({
    'model/a.yaml': 'port: 80\nurl: "http://h:{{port}}/{{@rules.e}}"\ndb: "pg://me:{{@rules.e}}Kiwi77@h/"\n',
    'model/e/x.yaml': 'port: 81\n',
  });
  const explained = (name) => json(p, 'explain', name, '--rule', 'e=x');
  expect(explained('url')).toMatchObject({ value: 'http://h:81/x', secret: false });
  expect(explained('db').secret).toBe(true);
});

test.each([
  ['headers', '[site]\nidle = 1\n\n[site.tls]\ncert = "a"\n'],
  ['dotted keys', 'site.idle = 1\r\nsite.tls.cert = "a"\r\n'],
  ['an array of tables', '[[site]]\nidle = 1\n\n[[site]]\nidle = 2\n\n[site.tls]\ncert = "a"\n'],
])('rename changes the name of a TOML table wherever it is written, in %s', (_how, model) => {
  const p = inApp({ 'model/a.toml': model });
  exits(0, p.run('rename', 'site', 'web'));
  expect(p.read('app/model/a.toml')).toBe(model.replaceAll('site', 'web'));
});

describe('in a branch that is not taken', () => {
  const withTemplate = (model, logic, more) =>
    inApp({
      'model/a.yaml': `on: false\n${model}\n`,
      '_overmodel/files/a.txt': `{{#if on}}${logic}{{/if}}\n`,
      ...more,
    });

  test('rename refuses a name that a loop would hide', () => {
    const p = withTemplate('x: 1\ns: {a: {port: 80}}', '{{#each s}}{{x}}:{{port}}{{/each}}');
    expect(exits(254, p.run('rename', 'x', 'port'))).toMatch(/a\.txt:1.*would read s\.a\.port/);
    expect(p.read('app/model/a.yaml')).toContain('x: 1');
  });

  test('rename changes the key that a helper is given, within its group', () => {
    const p = withTemplate('db: {host: h}', '{{lookup db "host"}} {{contains db \'host\'}}');
    expect(exits(254, p.run('rename', 'db.host', 'store.host'))).toContain('another group');
    exits(0, p.run('rename', 'db.host', 'db.server'));
    expect(p.read('app/_overmodel/files/a.txt')).toContain('{{lookup db "server"}} {{contains db \'server\'}}');
  });

  test('lookup with a fixed key uses only that member', () => {
    const p = withTemplate('s: {a: {kind: p, junk: 1}}', '{{#each s}}{{lookup this "kind"}}{{/each}}');
    expect(unusedIn(p)).toEqual(['s.a.junk']);
  });

  test('unset tells of a use that other rules reach', () => {
    const p = withTemplate('level: 3', '{{level}}', { 'model/e/x.yaml': 'on: true\n' });
    expect(exits(0, p.run('unset', 'level'))).toMatch(/a\.txt:1.*level has no value now under e=x/);
  });
});

test('unset tells of a use in the path of a file', () => {
  const p = inApp({
    'model/a.yaml': 'name: a\nca: {_metadata: {file: "../{{name}}.pem"}}\n',
    'a.pem': 'A',
    '_overmodel/files/a.txt': '{{ca}}\n',
  });
  expect(exits(0, p.run('unset', 'name'))).toMatch(/a\.txt:1.*name has no value now/);
});

test('impact tells of a changed default', () => {
  const settings = (usual) => `modelDirs: [model]\nrules: {e: {default: ${usual}}}\n`;
  const p = inApp({ 'overmodel.yaml': settings('x'), 'model/e/x.yaml': 'a: 1\n', 'model/e/y.yaml': 'a: 2\n' });
  p.git('init', '-q');
  p.commit();
  p.write({ 'app/overmodel.yaml': settings('y') });
  expect(exits(0, p.run('impact', '--since', 'HEAD'))).toContain('The default of e changes from x to y');
});

describe('rename refuses', () => {
  const refusal = (p, ...names) => {
    const before = p.tree('');
    const output = exits(254, p.with('rename', ...names));
    expect(p.tree('')).toEqual(before);
    return output;
  };

  test.each(['{{#each db}}{{@key}}{{/each}} {{build}}', '{{#if build}}{{json db}}{{/if}}'])(
    'to change an output that needs a value from the apply: %s',
    (template) => {
      const p = project({
        'model/a.yaml': 'db: {port: 1}\nbuild: {_metadata: {env: BUILD}}',
        'config/files/a.txt': template,
      });
      expect(refusal(p, 'db.port', 'db.p')).toContain('a.txt would change');
      exits(0, p.with('rename', 'build', 'release'));
    },
  );

  test('to move a template away from its entry in files.yaml', () => {
    const p = project({
      'model/a.yaml': 'site: a',
      'config/files/{{site}}.key': 'x',
      'config/files.yaml': "'*site*': {overwrite: false}",
    });
    expect(refusal(p, 'site', 'host')).toContain('other entries of files.yaml');
  });

  posixTest('to make a copy of a template that is a symlink', () => {
    const p = project({ 'model/a.yaml': 'site: a', 'config/common.txt': 'x' });
    symlinkSync('../common.txt', p.path('config/files/{{site}}.txt'));
    expect(refusal(p, 'site', 'host')).toContain('is a symlink');
  });
});

test.each([
  ['a.yaml', 'k: 1\nport:\n  _metadata: {type: port} # why\n  value: 80\n', 1],
  ['a.yaml', 'k: 1\nport: {_metadata: {type: port}, value: 80} # why\n', 1],
  ['a.toml', 'k = 1\n[port]\n_metadata = {type = "port"} # why\nvalue = 80\n', 1],
  ['a.json', '{"k": 1, "port": {"_metadata": {"type": "port"}, "value": 80}}', 0],
])('a rename into another group leaves nothing behind in %s: %j', (name, text, comments) => {
  const p = inApp({ [`model/${name}`]: text, '_overmodel/files/a': '{{k}} {{port}}' });
  exits(0, p.run('rename', 'port', 'web.port'));
  exits(0, p.run('validate', '--strict'));
  expect(json(p, 'explain', 'web.port')).toMatchObject({ value: '80', type: 'port' });
  expect(p.read(`app/model/${name}`).split('# why')).toHaveLength(comments + 1);
  exits(0, p.run('rename', 'web.port', 'port'));
});

test.each([
  ['a template', '_overmodel/files/b', { b: 'removed' }],
  ['files.yaml', '_overmodel/files.yaml', { a: 'changed' }],
  ['a partial', '_overmodel/partials/p', { b: 'changed' }],
])('impact sees that %s was deleted', (_what, file, changes) => {
  const p = inApp({
    'model/a.yaml': 'v: 1',
    '_overmodel/files/a': '{{v}}',
    '_overmodel/files/b': '{{> p}}',
    '_overmodel/files.yaml': 'a: {syntax: none}',
    '_overmodel/partials/p': 'one',
    '_overmodel/partials/p.txt': 'two',
  });
  p.git('init', '-q');
  p.git('add', '-A');
  p.git('commit', '-qm', 'all');
  p.git('rm', '-q', file);
  const targets = json(p, 'impact', '--since', 'HEAD').effects.flatMap((effect) => effect.targets);
  expect(Object.fromEntries(targets.map(({ path, change }) => [path, change]))).toEqual(changes);
});
