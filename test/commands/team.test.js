// A team in which only some people and pipelines have each key.
const { exits, inFolder, rules } = require('../support/project');
const { codesIn, team } = require('../support/team');

const MATRIX = "apps: {shop: {configDir: shop, matrix: [environment], targetDir: 'out/{{@rules.environment}}'}}\n";
const DECLARED = 'rules:\n  environment: {values: [dev, live]}\n';

function withSecretInMatrix() {
  const p = team({
    'model/port.yaml': 'port: 80\n',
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

test('someone without the key to a part of a matrix is told how to apply the rest', () => {
  const p = withSecretInMatrix();
  const [, advice] = /narrow the run, as with: (.*)/.exec(exits(254, p.run('apply', '--identity', '../ana')));
  exits(0, p.run('apply', '--identity', '../ana', ...advice.split(' ')));
  expect([p.read('app/out/dev/db.txt'), p.exists('app/out/live')]).toEqual(['Fig9-dev', false]);
  expect(exits(254, p.run('apply'))).not.toContain('narrow');
});
