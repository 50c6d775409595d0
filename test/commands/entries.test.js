// `precedence`, the options of an entry of `modelDirs`, and `envPrefix`.
const { codesIn, laidOut } = require('../support/laid-out');
const { exits, rules } = require('../support/project');

describe('precedence: entries', () => {
  const FILES = {
    'model/e/dev/r/eu.yaml': 'a: deep\nb: deep',
    'model/e/dev.yaml': 'b: dev',
    'people/jo.yaml': 'a: jo',
  };
  const DIRS = "modelDirs: [model, 'people/{who}.yaml']\n";

  test('lets the later entry win, and depth decide within one', () => {
    const dataOf = (more) => laidOut(DIRS + more, FILES).data('e=dev', 'r=eu', 'who=jo');
    expect([dataOf(''), dataOf('precedence: entries')]).toEqual([
      { a: 'deep', b: 'deep' },
      { a: 'jo', b: 'deep' },
    ]);
  });

  test("takes a file's documents in their order, and lifts none above a deeper file", () => {
    const text = '_metadata: {rules: {e: dev}}\nb: first\nc: first\nd: first\n---\nb: second\nc: second\n';
    const p = laidOut('modelDirs: [model]\nprecedence: entries', { ...FILES, 'model/z.yaml': text });
    expect(p.data('e=dev')).toEqual({ b: 'dev', c: 'second', d: 'first' });
  });

  test("lets a later entry's inherited layer beat an earlier entry's own", () => {
    const p = laidOut('modelDirs: [a, b]\nprecedence: entries\nrules: {e: {inherits: {stage: live}}}', {
      'a/e/stage.yaml': 'v: stage',
      'b/base.yaml': 'w: base',
      'b/e/live.yaml': 'v: live\nw: live',
    });
    expect(p.data('e=stage')).toEqual({ v: 'live', w: 'live' });
  });

  test('comes from the project that is extended, whose other one cannot be named', () => {
    const p = laidOut("extends: base\nmodelDirs: ['people/{who}.yaml']\n", {
      ...FILES,
      'base/overmodel.yaml': 'modelDirs: [../model]\nprecedence: entries',
    });
    expect(p.data('e=dev', 'r=eu', 'who=jo').a).toBe('jo');
    p.edit('app/overmodel.yaml', /$/, 'precedence: depth');
    expect(exits(254, p.run('get', 'a'))).toContain('overmodel.yaml:3: This project has precedence: depth');
  });
});

test('an optional entry may be absent, and is read once it is there', () => {
  const optional = ['local.yaml', 'more', "'a/{e}.yaml'", "'x-{e}.yaml'"].map(
    (path) => `{path: ${path}, optional: true}`,
  );
  const p = laidOut(`modelDirs: [a.yaml, ${optional.join()}]`, { 'a.yaml': 'v: 1', '_overmodel/files/a.txt': '{{v}}' });
  expect(codesIn(p.report('apply'))).toEqual([]);
  p.write({ 'app/local.yaml': 'v: 2' });
  exits(0, p.run('apply'));
  expect(p.read('app/a.txt')).toBe('2');
});

test.each(['**/old/*.yaml', 'old', 'x.yaml', 'e/*/old/', 'model/e/a/old/x.yaml'])('exclude takes %s', (glob) => {
  const files = { 'model/e/a/b.yaml': 'v: 1', 'model/e/a/old/x.yaml': 'v: [broken' };
  const p = laidOut(`modelDirs: [{path: model, exclude: ['${glob}']}]`, files);
  expect(p.report('validate')).toMatchObject({ ok: true, combinations: 1 });
});

test('verbatim and secret hold for the files of their entry, and for no other', () => {
  const p = laidOut(
    'modelDirs: [{path: a.yaml, verbatim: true}, {path: b.yaml, secret: true}, {path: secrets.yaml, secret: false}]',
    { 'a.yaml': "a: {value: '{{x}}'}\nn:", 'b.yaml': 'b: Fig9-heron', 'secrets.yaml': "c: '{{d}}'\nd: open" },
  );
  expect(p.data()).toEqual({ a: { value: '{{x}}' }, n: null, b: 'Fig9-heron', c: 'open', d: 'open' });
  expect(Object.keys(JSON.parse(p.run('export', '--omit-secrets').stdout))).toEqual(['a', 'n', 'c', 'd']);
  exits(254, p.run('get', 'b', '--model-dir', 'b.yaml'));
});

test('groups: replace gives a top-level group the members of one layer', () => {
  const p = laidOut("modelDirs: [all.yml, {path: 'g-{g}.yml', groups: replace}]", {
    'all.yml': 'db: {host: a, port: 1}\nweb: {port: 2}',
    'g-x.yml': 'db: {host: b}',
  });
  expect(p.data('g=x')).toEqual({ db: { host: 'b' }, web: { port: 2 } });
});

describe('under and namespaces', () => {
  const grouped = () =>
    laidOut(
      `modelDirs:
  - {path: config, namespaces: true}
  - {path: 'env/{e}/', namespaces: true}
  - {path: vendor.properties, under: lib.vendor}
  - {path: hosts.json, under: hosts}`,
      {
        'config/index.yaml': 'name: shop\n',
        'config/database/index.yaml': 'pool: 5\n',
        'config/database/mongo.json': '{"host": "h", "url": "m://{{database.mongo.host}}"}\n',
        'env/live/database/mongo.yaml': 'host: live\n',
        'vendor.properties': 'log.level=warn\n',
        'hosts.json': '["a", "b"]',
        '_overmodel/files/a.txt': '{{database.mongo.url}} {{lib.vendor.log.level}}',
      },
    );

  test("put a file's variables into a group", () => {
    expect(grouped().data('e=live')).toEqual({
      name: 'shop',
      database: { pool: 5, mongo: { host: 'live', url: 'm://live' } },
      lib: { vendor: { log: { level: 'warn' } } },
      hosts: ['a', 'b'],
    });
  });

  test('are edited by the names that the file has', () => {
    const p = grouped();
    exits(0, p.run('set', 'lib.vendor.log.level=info', 'database.mongo.host=m1'));
    exits(0, p.run('set', 'database.pool=9', ...rules('e=test')));
    exits(0, p.run('rename', 'database.mongo.host', 'database.mongo.server'));
    exits(0, p.run('unset', 'database.mongo.server', ...rules('e=live')));
    expect(p.tree()).toMatchObject({
      'vendor.properties': 'log.level=info\n',
      'config/database/mongo.json': '{"server": "m1", "url": "m://{{database.mongo.server}}"}\n',
      'env/test/database.yaml': 'pool: 9\n',
    });
    expect(p.data('e=live').database.mongo.server).toBe('m1');
  });

  test.each([
    ['rename', 'database', 'db'],
    ['rename', 'database.pool', 'pool'],
    ['set', 'hosts=c'],
    ['unset', 'lib.vendor'],
  ])('%s %s is refused, since the entry names that group', (...command) => {
    const p = grouped();
    const before = p.tree();
    expect(exits(254, p.run(...command))).toContain('its entry of modelDirs makes it the group');
    expect(p.tree()).toEqual(before);
  });
});

test.each([
  ['{path: a, optinal: true}', 'Did you mean optional?'],
  ['{verbatim: true}', 'needs a path'],
  ['{path: a, lists: append}', 'one of replace'],
  ['{path: a, through: [cat, {file}]}', '{file} in quotes'],
  ['{path: a, under: a..b}', 'the name of a group'],
])('the entry %s is an error at its line', (entry, words) => {
  const output = exits(254, laidOut(`modelDirs:\n  - b\n  - ${entry}\n`).run('validate'));
  expect(output).toMatch(/^overmodel.yaml:3: /);
  expect(output).toContain(words);
});

describe('envPrefix', () => {
  const prefixed = (more = '') =>
    laidOut(`modelDirs: [model]\nenvPrefix: SHOP_\nrules: {e: {env: SHOP_E}}\n${more}`, {
      'model/base.yaml': 'db: {max_size: 1, user: {value: u, _metadata: {env: SHOP_USER}}}\nhosts: [a]\nblank:\n',
      'model/e/live.yaml': 'only: 1',
      '_overmodel/files/a.txt': '{{db.max_size}}',
    });

  test('sets values and lists, below an `env` of their own and below --set', () => {
    const p = prefixed();
    Object.assign(p.env, { SHOP_DB_MAX_SIZE: '7', SHOP_HOSTS: '["x","y"]', SHOP_BLANK: 'b', SHOP_DB_USER: 'far' });
    expect(p.data()).toEqual({ db: { max_size: 7, user: 'far' }, hosts: ['x', 'y'], blank: 'b' });
    p.env.SHOP_USER = 'own';
    expect(p.data().db.user).toBe('own');
    expect(exits(0, p.run('get', 'db.max_size', '--set', 'db.max_size=8'))).toBe('8\n');
  });

  test('does not change what docs writes', () => {
    const p = prefixed();
    const plain = exits(0, p.run('docs'));
    p.env.SHOP_DB_MAX_SIZE = '7';
    expect(exits(0, p.run('docs'))).toBe(plain);
  });

  test('remarks on a variable that names nothing under any rules, also after a clean apply', () => {
    const p = prefixed();
    Object.assign(p.env, { SHOP_ONLY: '2', SHOP_E: 'dev' });
    expect(codesIn(p.report('apply'))).toEqual([]);
    p.env.SHOP_DB_MAXSIZE = 'Fig9-heron';
    const { notices } = p.report('apply');
    expect(notices).toMatchObject([{ code: 'unused-env', hint: 'Did you mean SHOP_DB_MAX_SIZE?' }]);
    expect(JSON.stringify(notices)).not.toContain('Fig9');
  });

  test('does not reach a matrix', () => {
    const p = prefixed(
      'apps: {own: {configDir: _overmodel}, all: {configDir: _overmodel, targetDir: out, matrix: [e]}}',
    );
    Object.assign(p.env, { SHOP_DB_MAX_SIZE: '7', SHOP_E: 'live' });
    exits(0, p.run('apply'));
    expect([p.read('app/a.txt'), p.read('app/out/a.txt')]).toEqual(['7', '1']);
    exits(0, p.run('check'));
  });

  test('refuses a variable that stands for two names', () => {
    const p = prefixed();
    p.write({ 'app/model/more.yaml': 'db_max: {size: 2}' });
    p.env.SHOP_DB_MAX_SIZE = '7';
    expect(codesIn(p.report('get', 'hosts'))).toEqual(['name-clash']);
  });
});

describe('a submodule that is not checked out', () => {
  function withAbsent(path, dirs = 'model') {
    const p = laidOut(`modelDirs: [${dirs}]`, {
      '.gitmodules': `[submodule "x"]\n\tpath = ${path}\n`,
      'model/base.yaml': 'v: 1',
      'model/site/home/a.yaml': 'v: 2',
      [`${path}/gone`]: '',
    });
    p.remove(`app/${path}/gone`);
    return p;
  }

  test('may be an optional entry, which then gets no new file', () => {
    const p = withAbsent('private', '{path: private, optional: true}, model');
    expect(p.report('set', 'v=3', ...rules('site=new')).files).toMatchObject([{ file: 'model/site/new.yaml' }]);
  });

  test.each([
    ['model/site/work', 'site=work', 'model'],
    ['model/who', 'who=jo', 'model'],
    ['model/site/work', 'site=work', '{path: model, optional: true}'],
    ['model/site/work', 'site=work', "model/base.yaml, 'model/site/{site}/'"],
    ['model/site/work', 'site=work', "model/base.yaml, 'model/site/{site}/a.yaml'"],
  ])('at %s stops only %s, and what covers all rules', (path, rule, dirs) => {
    const p = withAbsent(path, dirs);
    expect(p.data('site=home')).toEqual({ v: 2 });
    for (const command of [
      ['get', 'v', ...rules(rule)],
      ['set', 'v=3', ...rules(rule)],
      ['validate'],
      ['rename', 'v', 'w'],
    ]) {
      const { problems } = p.report(...command);
      expect(problems).toMatchObject([{ code: 'not-checked-out', hint: expect.stringContaining('git submodule') }]);
    }
  });
});

test('a document for several values is edited only with --file, and a new name goes elsewhere', () => {
  const p = laidOut('modelDirs: [model]', {
    'model/a.yaml': 'db: a\n---\n_metadata: {rules: {e: [live, qa]}}\nlog: warn\n',
  });
  exits(0, p.run('set', 'db=b', ...rules('e=live')));
  expect([p.data('e=live').db, p.data('e=qa').db]).toEqual(['b', 'a']);
  for (const command of [
    ['set', 'log=info'],
    ['unset', 'log'],
  ])
    expect(exits(254, p.run(...command, ...rules('e=live')))).toContain('also counts under e=qa');
  exits(0, p.run('set', 'log=info', '--file', 'model/a.yaml', ...rules('e=live')));
  expect(p.data('e=qa').log).toBe('info');
});

test('a --file below a file is refused by name', () => {
  const p = laidOut('modelDirs: [model]', { 'model/a.yaml': 'db: a\n' });
  const before = p.tree();
  expect(exits(254, p.run('set', 'db=b', '--file', 'model/a.yaml/b.yaml'))).toMatch(/^model\/a\.yaml/);
  expect(p.tree()).toEqual(before);
});

test("a new layer goes by a pattern rather than into another tool's folder", () => {
  const p = laidOut("modelDirs: [{path: vars/all, verbatim: true}, {path: 'hosts/{host}.yml', optional: true}]", {
    'vars/all/main.yml': 'php: 8\n',
  });
  expect(p.report('set', 'php=7', ...rules('host=web1')).files).toMatchObject([{ file: 'hosts/web1.yml' }]);
});

test("under verbatim, Ansible's !unsafe is text, and an inline !vault stops only what uses it", () => {
  const p = laidOut('modelDirs: [{path: all.yml, verbatim: true}]', {
    'all.yml': "a: !unsafe '{{ x }}'\nl: !unsafe [1]\npin: !vault |\n  $ANSIBLE_VAULT;1.1;AES256\n  6162\n",
    '_overmodel/files/a.txt': '{{a}} {{json l}}',
  });
  exits(0, p.run('apply'));
  expect(p.read('app/a.txt')).toBe('{{ x }} [1]');
  expect(p.report('get', 'pin', '--show-secrets').problems).toMatchObject([{ code: 'no-key', line: 3 }]);
  exits(0, p.run('validate', '--fake-secrets'));
});

test('a file that is listed twice counts twice beside one that is split by profile', () => {
  const p = laidOut('modelDirs: [application.yml, {path: db.yaml, under: primary}, {path: db.yaml, under: replica}]', {
    'application.yml': 'a: x\n---\nspring.config.activate.on-profile: dev\na: y\n',
    'db.yaml': 'host: h',
  });
  expect(p.data('profile=dev')).toEqual({ a: 'y', primary: { host: 'h' }, replica: { host: 'h' } });
});

test('an entry keeps its options however --model-dir spells it', () => {
  const p = laidOut('modelDirs: [{path: vault, secret: true}]', { 'vault/a.yaml': 'word: Fig9-heron' });
  const said = exits(0, p.run('explain', 'word', '--model-dir', p.path('app/vault')));
  expect(said).toContain('word = ********');
  expect(said).not.toContain('Fig9-heron');
});

test("a pattern that only looks like Spring's has no profile by default", () => {
  const files = { 'aws.yaml': 'region: none', 'aws-default.yaml': 'region: us' };
  const entries = "modelDirs: [aws.yaml, 'aws-{profile}.yaml']";
  expect(laidOut(entries, files).data()).toEqual({ region: 'none' });
  expect(laidOut(`precedence: entries\n${entries}`, files).data()).toEqual({ region: 'us' });
});
