const { symlinkSync } = require('node:fs');
const { join } = require('node:path');
const dotenv = require('dotenv');
const YAML = require('yaml');
const { copyExamples } = require('../support/example');
const { readProperties } = require('../support/java-properties');
const { readersMachine, textOf } = require('../support/manual');
const { exits, posixTest, ROOT, rules } = require('../support/project');

function checkout() {
  const p = readersMachine();
  copyExamples(p);
  return p;
}

posixTest("the README's first command applies the bakery, with no notice", () => {
  const p = checkout();
  symlinkSync(join(ROOT, 'dist'), p.path('app/dist'));
  p.write({ 'app/.gitignore': textOf('.gitignore') });
  expect(exits(0, p.exec('sh', ['-c', require('../../package.json').scripts.example]))).not.toContain('notice');
  expect(JSON.parse(p.read('app/examples/bakery/out/etc/shop.json'))).toMatchObject({
    database: 'postgres://127.0.0.1:5432/orders',
    password: 'rye"&#sourdough',
  });
});

posixTest('the estate is valid, and each of its files reads back the model', () => {
  const p = checkout();
  p.cwd = 'app/examples/estate';
  exits(0, p.run('validate', '--strict'));
  expect(JSON.parse(p.run('apply', '--json').stdout)).toMatchObject({ applied: true, problems: [], notices: [] });
  const manifest = (name) => YAML.parse(p.read(`${p.cwd}/out/deploy/${name}.yaml`));
  expect(['production/orders', 'staging/search'].map((name) => manifest(name).spec.replicas)).toEqual([4, 1]);
  exits(0, p.run('apply', '--app', 'api', ...rules('production')));
  const files = p.tree(`${p.cwd}/out/api`);
  const motd = 'Café opens at 7: come early #fresh';
  expect(YAML.parse(files['compose.yaml']).services.api.environment).toEqual({ API_VERSION: '1.10', MOTD: motd });
  expect(readProperties(files['src/main/resources/application.properties'])['shop.motd']).toBe(motd);
  expect(dotenv.parse(files['.env']).DB_PASSWORD).toBe('p@ss "word" #1');
  expect(files['.github/workflows/build.yml']).toContain('orders-api:1.10 --label commit=${{ github.sha }}');
  expect(
    exits(0, p.run('diff', '--model-dir', 'model', '--config-dir', 'config/proxy', ...rules('production'))),
  ).toContain('+        server 192.0.2.11:9001 weight=3;\n+        server 192.0.2.12:9001;\n');
});
