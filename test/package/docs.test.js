const { chmodSync, readdirSync, readFileSync, symlinkSync } = require('node:fs');
const { delimiter, dirname, join } = require('node:path');
const dotenv = require('dotenv');
const YAML = require('yaml');
const { NOTICE_CODES, PROBLEM_CODES } = require('../../packages/text/src/problems/codes');
const { copyExamples } = require('../support/example');
const { readProperties } = require('../support/java-properties');
const { COMMAND_LINE, exits, posixTest, project, ROOT, rules } = require('../support/project');
const { keyPair } = require('../support/sops');

const PAGES = [
  'README.md',
  'examples/central/README.md',
  ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
].map((page) => [page, readFileSync(join(ROOT, page), 'utf8')]);

/** A folder with the examples in a repository, and overmodel installed. */
function checkout() {
  const p = project({
    'bin/overmodel': `#!/bin/sh\nexec ${COMMAND_LINE} "$@"\n`,
    'node_modules/.keep': '',
  });
  chmodSync(p.path('bin/overmodel'), 0o755);
  symlinkSync(ROOT, p.path('node_modules/overmodel'));
  copyExamples(p);
  p.env = {
    ...p.env,
    PATH: [p.path('bin'), dirname(process.execPath), p.env.PATH].join(delimiter),
    USER: 'nobody',
    XDG_CACHE_HOME: p.path('cache'),
  };
  p.git('init', '-q');
  p.commit();
  return p;
}

/** `ana: age1…` gets the public key of ana.key, or of the file that a comment names. That file is made at its first use. */
function withKeys(p, text) {
  return text.replace(/(\w+): age1…(?: # (\S+))?/g, (_all, name, file = `${name}.key`) => {
    if (!p.exists(`app/${file}`)) {
      const { identity, recipient } = keyPair();
      p.write({ [`app/${file}`]: `# ${recipient}\n${identity}\n` });
    }
    return `${name}: ${/age1\w+/.exec(p.read(`app/${file}`))[0]}`;
  });
}

posixTest.each(PAGES.filter(([, text]) => text.includes('```console')))(
  'the commands in %s print what it shows',
  (page, text) => {
    const p = checkout();
    if (page.startsWith('examples/')) p.cwd += `/${dirname(page)}`;
    for (const [, file, language, body] of text.matchAll(/^(?:`([^`\n]+)`:\n\n)?```(\w*)\n([^]*?)^```$/gm)) {
      if (file) p.write({ [`app/${file}`]: withKeys(p, body) });
      if (language !== 'console') continue;
      for (const [, command, shown] of body.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
        if (command.startsWith('cd ')) p.cwd += `/${command.slice(3)}`;
        const output = command.startsWith('cd ') ? '' : p.exec('sh', ['-c', `exec 2>&1; ${command}`]).stdout;
        const pattern = new RegExp(`^${shown.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll('…', '.*')}$`);
        expect({ command, output: pattern.test(output) ? shown : output }).toEqual({ command, output: shown });
      }
    }
  },
);

posixTest("the README's first command applies the bakery", () => {
  const p = checkout();
  symlinkSync(join(ROOT, 'dist'), p.path('app/dist'));
  exits(0, p.exec('sh', ['-c', require('../../package.json').scripts.example]));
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

test('every problem code is documented', () => {
  const codes = [...PROBLEM_CODES, ...NOTICE_CODES];
  const page = ['commands', 'notices'].map((name) => readFileSync(join(ROOT, `docs/${name}.md`), 'utf8')).join();
  expect(codes.length).toBeGreaterThan(50);
  expect(codes.filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});
