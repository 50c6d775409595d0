// A team in which only some people and pipelines have each key.
const { COMMAND, exits, inFolder, project, rules } = require('../support/project');
const { codesIn, team } = require('../support/team');

const MATRIX = "apps: {shop: {configDir: shop, matrix: [environment], targetDir: 'out/{{@rules.environment}}'}}\n";
const DECLARED = 'rules:\n  environment: {values: [dev, live]}\n';

function withSecretInMatrix() {
  const p = team({
    'model/port.yaml': 'port: 80\noff: false\n---\n_metadata: {when: off}\nport: 1\n',
    'shop/files/db.txt': '{{db.password}}',
    'shop/files/port.txt': '{{port}}',
  });
  p.settle(undefined, DECLARED + MATRIX);
  for (const environment of ['dev', 'live']) exits(0, p.setSecret(`Fig9-${environment}`, `environment=${environment}`));
  return p;
}

test('without a key, check still finds a stale target that needs none', () => {
  const p = withSecretInMatrix();
  const apply = () => exits(0, p.run('apply', '--identity', '../ana', '--identity', '../ops'));
  p.git('init', '-q');
  apply();
  p.commit();
  expect(exits(0, p.run('check', '--staged'))).toContain('The model was left out');
  exits(0, p.run('set', 'port=81', ...rules('environment=live')));
  p.commit();
  for (const flags of [[], ['--staged']])
    expect(exits(1, p.run('check', ...flags)).match(/^stale .*/gm)).toEqual(['stale    out/live/port.txt']);
  apply();
  exits(0, p.run('check'));
});

test("without a key, check does not call a target stale for a variable that only the apply's environment had", () => {
  const p = withSecretInMatrix();
  p.write({ 'app/model/port.yaml': 'port: {value: 80, _metadata: {env: SHOP_PORT}}\n' });
  exits(
    0,
    p.exec(COMMAND, ['apply', '--identity', '../ana', '--identity', '../ops'], { env: { ...p.env, SHOP_PORT: '81' } }),
  );
  expect(exits(0, p.run('check', '--strict'))).toContain('clean against the record');
});

test.each([
  ['a model dir that is not here', '[model, sensitive]', ''],
  ['the environment', '[model]', '{_metadata: {env: SHOP_PASSWORD}}'],
])('--fake-secrets fills an optional secret that may come from %s', (_what, dirs, declared) => {
  const p = project(
    inFolder('app', {
      'overmodel.yaml': `modelDirs: ${dirs}\n`,
      'model/a.yaml': `password: ${declared}\n`,
      '_overmodel/files/a.yaml': 'a: 1\np: {{optional password}}\n',
    }),
  );
  p.git('init', '-q');
  expect(codesIn(JSON.parse(p.run('validate', '--fake-secrets', '--json').stdout))).toEqual(['secret-in-git']);
});

test('someone without the key to a part of a matrix is told how to apply the rest', () => {
  const p = withSecretInMatrix();
  const [, advice] = /narrow the run, as with: (.*)/.exec(exits(254, p.run('apply', '--identity', '../ana')));
  exits(0, p.run('apply', '--identity', '../ana', ...advice.split(' ')));
  expect([p.read('app/out/dev/db.txt'), p.exists('app/out/live')]).toEqual(['Fig9-dev', false]);
  expect(exits(254, p.run('apply'))).not.toContain('narrow');
});

describe('an import of copies that spell the environments otherwise', () => {
  function withCopies(...names) {
    const p = team(Object.fromEntries(names.map((name) => [`app.${name}.json`, `{"token": "Fig9-${name}-77"}\n`])));
    p.settle(undefined, DECLARED);
    return p;
  }

  test('takes Live for live, and so encrypts for its keys', () => {
    const p = withCopies('Dev', 'Live');
    expect(codesIn(p.report('import', 'app.{environment}.json'))).toEqual([]);
    expect(p.holdersOf('token', 'Fig9-Live-77', 'environment=live')).toEqual(['ops']);
    exits(0, p.run('check', '--identity', '../ana', '--identity', '../ops'));
    p.write(inFolder('app', { 'app.Qa.json': '{"token": "Fig9-Qa-77"}\n' }));
    exits(0, p.run('import', 'app.{environment}.json', '--identity', '../ana', '--identity', '../ops'));
    expect(p.holdersOf('token', 'Fig9-Qa-77', 'environment=qa')).toEqual(['ana', 'ben']);
  });

  test.each(['environment', 'stage'])('says that %s=Production has only the default keys', (rule) => {
    const p = withCopies('Dev', 'Production');
    const { notices } = p.report('import', `app.{${rule}}.json`);
    expect(notices).toMatchObject([
      { code: 'default-recipients', message: expect.stringContaining(`${rule}=Production`) },
    ]);
    p.edit('app/overmodel.yaml', /keys: \[ops\]\}\n/, `$&    - {rules: {${rule}: Production}, keys: [ops]}\n`);
    exits(0, p.run('rekey', '--stale', '--identity', '../ana'));
    expect(p.holdersOf('token', 'Fig9-Production-77', `${rule}=Production`)).toEqual(['ops']);
  });

  test("gives a rule that implies the environment that environment's keys", () => {
    const p = withCopies('Development', 'Production');
    p.settle(
      undefined,
      `${DECLARED}  stage: {implies: {Development: {environment: dev}, Production: {environment: live}}}\n`,
    );
    expect(codesIn(p.report('import', 'app.{stage}.json'))).toEqual([]);
    expect(p.holdersOf('token', 'Fig9-Production-77', 'stage=Production')).toEqual(['ops']);
  });
});

test('a notice about the reader names no character of a secret', () => {
  const p = project({ 'model/a.yaml': 'password: Fig9$heron\n', 'config/files/a.env': 'P={{password}}\n' });
  const { notices } = p.json('apply');
  expect(notices.find(({ code }) => code === 'unknown-reader').message).not.toContain('$');
});

describe('imported copies, of which only some hold a secret', () => {
  const COPIES = {
    'a.dev.yaml': 'url: d\npassword: Fig9-dev-77\n',
    'a.stage.yaml': 'url: s\n',
    'a.live.yaml': 'url: l\npassword: Fig9-live-77\n',
    '.gitignore': '/a.dev.yaml\n/a.live.yaml\n',
  };

  function imported() {
    const p = team(COPIES);
    p.settle(undefined, 'rules:\n  environment: {values: [dev, stage, live]}\nnotices: {secret-in-git: error}\n');
    p.remove('app/model/base.yaml');
    p.git('init', '-q');
    exits(0, p.run('import', 'a.{environment}.yaml'));
    exits(0, p.run('apply', '--identity', '../ana', '--identity', '../ops'));
    p.commit();
    return p;
  }

  test('the hook and the pipeline need no key for those that git ignores', () => {
    const p = imported();
    for (const key of [['--identity', '../ana'], []])
      expect(exits(0, p.run('check', '--staged', '--strict', ...key))).toMatch(/^1 target clean against the model/);
    expect(exits(254, p.run('validate', '--identity', '../ana'))).toContain('add --fake-secrets');
    expect(exits(0, p.run('validate', '--strict', '--fake-secrets'))).toBe(
      'Valid: 1 template under 3 rule combinations\n',
    );
    p.write({ 'app/.gitignore': '' });
    expect(exits(254, p.run('validate', '--fake-secrets'))).toMatch(/a\.live\.yaml holds a secret/);
  });

  test("a developer's check advises the rules of another environment's edit", () => {
    const p = imported();
    const asAna = (...args) => p.run(...args, '--identity', '../ana');
    p.write({ 'app/a.stage.yaml': 'url: s\ndebug: true\n' });
    const [, advice] = /its rules too: (.*)/.exec(exits(254, asAna('check', ...rules('environment=dev'))));
    const accept = (...flags) =>
      codesIn(JSON.parse(asAna('apply', '--accept', 'a.stage.yaml', '--json', ...flags).stdout));
    expect(accept(...rules('environment=dev'))).toEqual(['idle-accept']);
    expect([accept(...advice.split(' ')), p.read('app/a.stage.yaml')]).toEqual([[], COPIES['a.stage.yaml']]);
  });
});
