const { exits, rules } = require('../support/project');
const { codesIn, PAIRS, RULES, secretSettings, team, USUAL } = require('../support/team');

const SECRET = 'Fig9-heron';

test.each([
  [[], ['ana', 'ben']],
  [['environment=live', 'region=eu'], ['ops']],
  [['environment=dr'], ['ops']],
  [['environment=dr', 'region=us'], ['ops']],
])('a secret under %j is for %j, and set says so', (given, holders) => {
  const p = team();
  const output = exits(0, p.setSecret(SECRET, ...given));
  expect(output).toContain(`encrypted for ${holders.join(', ')}\n`);
  expect(output).not.toContain(SECRET);
  expect(p.holdersOf('db.password', SECRET, ...given)).toEqual(holders);
});

test("an heir's own entry beats that of the value which it inherits, wherever it stands", () => {
  const p = team();
  p.settle([USUAL[0], '{rules: {environment: dr}, keys: [ben]}', USUAL[1]]);
  exits(0, p.setSecret(SECRET, 'environment=dr'));
  expect(p.holdersOf('db.password', SECRET, 'environment=dr')).toEqual(['ben']);
});

test("a base project's layers keep its recipients, and its keys have their names here too", () => {
  const p = team({ 'model/base.yaml': 'own.password:\n' });
  p.write({
    'central/overmodel.yaml': `modelDirs: [model]\n${RULES}${secretSettings(['{keys: [ops]}'])}`,
    'central/model/base.yaml': 'db: {password: }\n',
    'app/overmodel.yaml': 'extends: ../central\nmodelDirs: [model]\nsecrets: {recipients: [{keys: [ana]}]}\n',
  });
  exits(0, p.setSecret(SECRET));
  exits(0, p.feed('Oak2-lark', 'set', 'own.password', '--secret'));
  exits(0, p.run('rekey', '--identity', '../ops', '--identity', '../ana'));
  expect(p.holdersOf('db.password', SECRET)).toEqual(['ops']);
  expect(p.holdersOf('own.password', 'Oak2-lark')).toEqual(['ana']);
});

describe('import', () => {
  function imported(values, entries) {
    const p = team();
    p.settle(entries);
    const copies = Object.entries(values).flatMap(([environment, value]) => {
      p.write({ [`${environment}.env`]: `MAIL_PASSWORD=${value}\n` });
      return ['--copy', `environment=${environment}:../${environment}.env`];
    });
    return { p, run: p.run('import', 'a.env', ...copies) };
  }

  test.each([
    { dev: SECRET, stage: SECRET, live: SECRET },
    { dev: 'Oak2-lark', stage: SECRET, live: SECRET, dr: SECRET },
    { dev: SECRET, stage: SECRET, live: 'Oak2-lark', dr: SECRET },
  ])('gives each of %j to the keys of its own rules', (values) => {
    const { p, run } = imported(values);
    expect(exits(0, run)).toContain('encrypted for ops');
    for (const [environment, value] of Object.entries(values))
      expect([environment, p.holdersOf('MAIL_PASSWORD', value, `environment=${environment}`)]).toEqual([
        environment,
        /live|dr/.test(environment) ? ['ops'] : ['ana', 'ben'],
      ]);
  });

  test('stores no secret as plain text in a weaker layer that has no recipients', () => {
    const { p, run } = imported({ live: SECRET, dr: SECRET }, USUAL.slice(1));
    exits(0, run);
    expect(Object.values(p.tree()).join()).not.toContain(SECRET);
  });

  test('stops at an entry that can never apply', () => {
    const { p, run } = imported({ dev: 'Oak2-lark', live: SECRET }, ['{rules: {environment: lvie}, keys: [ops]}']);
    expect(exits(254, run)).toContain('lvie');
    expect(Object.values(p.tree()).join()).not.toContain(SECRET);
  });
});

test.each([
  ['{environment: lvie}', RULES, 'Did you mean live?'],
  ['{enviroment: live}', RULES, 'Did you mean environment?'],
  ['{env: live}', '', 'Did you mean environment?'],
  ['{environment: Live}', '', 'spells it live'],
  ['{environment: live, developer: ana}', `${RULES}  developer: {when: {environment: dev}}\n`, 'never set under'],
])('the entry %s can never apply, so validate warns and nothing is encrypted', (entry, declared, words) => {
  const p = team({ 'model/environment/live.yaml': 'port: 1\n' });
  p.settle([USUAL[0], `{rules: ${entry}, keys: [ops]}`], declared);
  const before = p.tree();
  expect(exits(254, p.setSecret(SECRET, 'environment=live'))).toContain(words);
  expect(exits(254, p.feed(SECRET, 'encrypt', ...rules('environment=live')))).toContain(words);
  expect(p.tree()).toEqual(before);
  const warnings = p.report('validate').problems.filter(({ code }) => code === 'unknown-rule');
  expect(warnings).toMatchObject([{ severity: 'warning', file: 'overmodel.yaml' }]);
  exits(0, p.run('get', 'port', '--strict', ...rules('environment=live')));
});

test.each([
  ['a typo in a rule without values', [USUAL[0], '{rules: {environment: lvie}, keys: [ops]}'], 'similar-name'],
  ['an entry before a wider one', USUAL.toReversed(), 'unused-recipients'],
])('%s is a notice from what encrypts', (_what, entries, code) => {
  const p = team();
  p.settle(entries, 'rules: {environment: {}}\n');
  const run = p.feed(SECRET, 'set', 'db.password', '--secret', '--json', ...rules('environment=live'));
  expect(JSON.parse(run.stdout)).toMatchObject({
    notices: [{ code }],
    encrypted: [{ variable: 'db.password', file: 'model/environment/live.yaml', recipients: ['ana', 'ben'] }],
  });
});

test.each([
  ['{keys: [anna]}', 'Did you mean ana?'],
  [`{keys: [${PAIRS.ana.identity}]}`, 'neither a public key nor a name'],
])('a wrong recipient is an error at its line, which quotes no private key', (entry, words) => {
  const p = team();
  p.settle([entry]);
  const output = exits(254, p.run('validate'));
  expect(output).toMatch(/^overmodel\.yaml:11: /);
  expect(output).toContain(words);
  expect(output).not.toContain('AGE-SECRET');
});

describe("a region's secret that beats live's own", () => {
  test.each([
    ['environment=live', 'region=eu'],
    ['region=eu', 'environment=live'],
  ])('gets a notice when %s is set before %s, and its advice keeps the value to ops', (first, second) => {
    const p = team();
    expect(p.setSecret('Old7-wren', first).stderr).toBe('');
    const told = [p.setSecret('Old8-wren', second), p.run('validate', '--fake-secrets')].map((run) => exits(0, run));
    for (const output of told) {
      expect(output).toMatch(
        /live\.yaml:2: notice: Under environment=live, region=eu, model\/region\/eu.yaml:2 hides this value of db.password, and can be read by ana, ben/,
      );
      expect(output).toContain('overmodel set db.password --secret --rule environment=live --rule region=eu');
    }
    expect(p.setSecret(SECRET, 'environment=live', 'region=eu').stderr).toBe('');
    expect(p.holdersOf('db.password', SECRET, 'environment=live', 'region=eu')).toEqual(['ops']);
    expect(exits(0, p.run('validate', '--fake-secrets', '--rule', 'environment=live'))).not.toContain('notice');
  });

  test.each([
    ['live is the stronger rule', USUAL, 'rules:\n  region: {values: [eu]}\n  environment: {values: [dev, live]}\n'],
    [
      'live has no regions',
      USUAL,
      'rules:\n  environment: {values: [dev, live]}\n  region: {values: [eu], when: {environment: dev}}\n',
    ],
    ["the region's keys are meant", [...USUAL, '{rules: {region: eu}, keys: [ben]}'], RULES],
  ])('gets none where %s', (_, entries, declared) => {
    const p = team();
    p.settle(entries, declared);
    const runs = [
      p.setSecret('Old7-wren', 'environment=live'),
      p.setSecret('Old8-wren', 'region=eu'),
      p.run('validate', '--fake-secrets'),
    ];
    expect(runs.map((run) => exits(0, run)).join()).not.toContain('notice');
  });
});

test('one value for layers with different recipients is refused', () => {
  const shared = '_metadata: {rules: {environment: [dev, live]}}\ndb: {password: first}\n';
  const p = team({ 'model/shared.yaml': shared });
  const run = p.feed(
    SECRET,
    'set',
    'db.password',
    '--secret',
    '--file',
    'model/shared.yaml',
    ...rules('environment=live'),
  );
  expect(exits(254, run)).toContain('different recipients');
  const naming = 'tls: {_metadata: {file: ../../tls.age}}\n';
  p.write({
    'app/tls.age': p.encrypted(SECRET, 'ops'),
    'app/model/environment/stage.yaml': naming,
    'app/model/environment/dr.yaml': naming,
  });
  const report = p.report('rekey', '--identity', '../ops', ...rules('environment=stage'));
  expect(codesIn(report)).toEqual(['mixed-recipients']);
});

test('encrypt takes the names of keys, or the rules of a layer', () => {
  const p = team({ 'model/base.yaml': 'v: {_metadata: {file: ../v.age}}\n' });
  for (const flags of [['--recipient', 'ops'], rules('environment=dr')]) {
    const run = p.feed(SECRET, 'encrypt', ...flags);
    expect(run.stderr).toBe('Encrypted for ops\n');
    p.write({ 'app/v.age': run.stdout });
    expect(p.holdersOf('v', SECRET)).toEqual(['ops']);
  }
});

test('rekey reaches a value in a list, and in metadata for each member', () => {
  const p = team();
  const message = JSON.stringify(p.encrypted(SECRET, 'ana'));
  p.write({
    'app/model/base.yaml': `l: [{k: ${message}}]\ng: {a: {n: 1}, b: {n: 2}, _metadata: {each: {k: ${message}}}}\n`,
  });
  exits(0, p.run('rekey', '--identity', '../ana'));
  for (const name of ['l.0.k', 'g.b.k']) expect(p.holdersOf(name, SECRET)).toEqual(['ana', 'ben']);
});

test('the advice to use --secret keeps the rules', () => {
  const p = team();
  exits(0, p.setSecret(SECRET, 'environment=live'));
  const output = exits(254, p.run('set', 'db.password=x', ...rules('environment=live')));
  expect(output).toContain('overmodel set db.password --secret --rule environment=live');
});

test("a value with recipients of its own, under a rule's wrong name, is not encrypted for the widest keys", () => {
  const p = team();
  for (const run of [p.setSecret(SECRET, 'env=live'), p.feed(SECRET, 'encrypt', ...rules('env=live'))])
    expect(exits(254, run)).toContain('Did you mean environment=live?');
});

test("a project's new layers and new names stay out of the model that it extends", () => {
  const p = team();
  p.write({
    'shop/overmodel.yaml': 'extends: ../app\nmodelDirs: [model]\nsecrets: {recipients: [{keys: [ben]}]}\n',
    'shop/model/.gitkeep': '',
  });
  const set = (...args) => exits(0, p.feed(SECRET, '-C', '../shop', 'set', ...args, '--secret'));
  expect(set('shop.token', '--new')).toContain('shop.token in model/base.yaml: encrypted for ben');
  expect(set('shop.token', ...rules('environment=dev'))).toContain('in model/environment/dev.yaml: encrypted for ben');
});

describe('a project that extends another', () => {
  function shop(settings, files = {}) {
    const p = team(files);
    const settle = (text) => p.write({ 'shop/overmodel.yaml': `extends: ../app\nmodelDirs: [model]\n${text}` });
    p.write({ 'shop/model/base.yaml': 'token:\n' });
    settle(settings);
    return { p, settle, run: (...args) => p.feed(SECRET, '-C', '../shop', ...args) };
  }

  test("is told when its own recipients drop the other's entry for production", () => {
    const { run, settle } = shop('secrets: {recipients: [{keys: [ana]}]}\n');
    const told = 'Your layers of environment=live are for ana, though ../app/overmodel.yaml keeps them to ops';
    expect(exits(0, run('secrets'))).toContain(told);
    expect(exits(0, run('set', 'token', '--secret', '--dry-run', ...rules('environment=live')))).toContain(told);
    for (const settings of ['', `secrets: {recipients: [{keys: [ana]}, ${USUAL[1]}]}\n`]) {
      settle(settings);
      const listed = run('secrets');
      exits(0, listed);
      expect(listed.stderr).toBe('');
    }
  });

  test("encrypts nothing in the other's layer for keys that only its own rules give", () => {
    const { p, run } = shop('rules: {host: {implies: {web: {environment: live}}}}\n', {
      'model/host/web.yaml': 'db: {password: }\n',
    });
    const set = (...more) => run('set', 'db.password', '--secret', ...rules('host=web'), ...more);
    const before = p.tree();
    expect(exits(254, set())).toContain('host=web is for ops here, and for ana, ben in the project');
    expect(p.tree()).toEqual(before);
    expect(exits(0, set('--file', 'model/host/web.yaml'))).toContain('in model/host/web.yaml: encrypted for ops');
  });
});
