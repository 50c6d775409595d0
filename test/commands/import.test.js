const { mkdirSync, readlinkSync, symlinkSync } = require('node:fs');
const yaml = require('yaml');
const { exits, inFolder, posixTest, project, rules } = require('../support/project');
const { team } = require('../support/team');

const SECRET = 'Kiwi-77plum';

const site = (files) => project(inFolder('app', files));

/** Imports and applies, and neither says anything on stderr. Gives the report. */
function take(p, ...args) {
  const runs = [['import', ...args], ...['apply', 'check', 'validate'].map((name) => [name, '--strict'])];
  const [report] = runs.map((command) => {
    const run = p.run(...command);
    exits(0, run);
    expect(run.stderr).toBe('');
    return run.stdout;
  });
  return report;
}

const get = (p, name, ...given) => p.run('get', name, '--show-secrets', ...rules(...given)).stdout.trim();
const templateOf = (p, app) => Object.values(p.tree(`app/_overmodel/${app}/files`)).join('');

/** The command fails, and leaves every file as it was. */
function refused(p, status, ...args) {
  const before = p.tree();
  const output = exits(status, p.run('import', ...args));
  expect(p.tree()).toEqual(before);
  return output;
}

describe('patterns', () => {
  test('tidy copies are clean at once, and a later hand edit stops apply', () => {
    const p = site({ 'a.dev.yaml': 'host: d\n', 'a.live.yaml': 'host: l\n' });
    expect(exits(0, p.run('import', 'a.{environment}.yaml'))).toContain('Next: overmodel check');
    expect(exits(0, p.run('check', '--strict'))).toContain('2 targets clean');
    p.write({ 'app/a.dev.yaml': 'host: d\nmine: 1\n' });
    expect(exits(254, p.run('apply'))).toContain('a.dev.yaml changed');
  });

  test('check names the copies that the next apply tidies, also in a clone', () => {
    const p = site({ 'a.dev.env': 'A=1\nB=2\nC=3\n', 'a.live.env': 'B=3\nA=1\n' });
    p.git('init', '-q');
    exits(0, p.run('import', 'a.{environment}.env'));
    p.commit();
    p.git('clone', '-q', '.', '../clone');
    p.cwd = 'clone';
    const states = JSON.parse(p.run('check', '--json').stdout).targets.map(({ path, state }) => `${path} ${state}`);
    expect(states).toEqual(['a.dev.env clean', 'a.live.env stale']);
    expect(exits(0, p.run('apply', '--strict'))).not.toContain('backup');
    expect(p.read('clone/a.live.env')).toBe('A=1\nB=3\n');
  });

  test('a file is made only under the rules that had one, and a new region is asked for its own values', () => {
    const copy = (db, tier) => `db: ${db}\ntier: ${tier}\n`;
    const p = site({
      'deploy/dev/eu/app.yaml': copy('de', 'small'),
      'deploy/live/eu/app.yaml': copy('le', 'big'),
      'deploy/live/us/app.yaml': copy('lu', 'big'),
      'deploy/qa/eu/app.yaml': copy('qe', 'medium'),
    });
    take(p, 'deploy/{environment}/{region}/app.yaml');
    expect(p.exists('app/deploy/dev/us')).toBe(false);
    p.edit('app/overmodel.yaml', '[eu, us]', '[eu, us, asia]');
    expect(get(p, 'tier', 'environment=live', 'region=asia')).toBe('big');
    for (const [name, environment] of [
      ['db', 'live'],
      ['tier', 'dev'],
    ])
      expect(exits(254, p.run('get', name, ...rules(`environment=${environment}`, 'region=asia')))).toContain(
        'has no value',
      );
  });

  test('what most copies share goes into the base, and a copy that lacks it gets no value', () => {
    const p = site({ 'a.env': 'X=1\n', 'b.env': 'X=1\n', 'c.env': 'X=1\n', 'd.env': 'Y=2\n' });
    take(p, '{environment}.env');
    expect(yaml.parse(p.read('app/model/base.yaml'))).toEqual({ X: 1, Y: null });
    expect([get(p, 'X', 'environment=c'), get(p, 'X', 'environment=d')]).toEqual(['1', '']);
  });

  test('apps share a key whose values agree, and any other clash takes the name of its app', () => {
    const copy = (environment, port) => `DB=db.${environment}\nCACHE=db.${environment}\nPORT=${port}\n`;
    const p = site({
      'shop/.env.dev': copy('dev', 1),
      'shop/.env.live': copy('live', 2),
      'mail/.env.dev': copy('dev', 3),
      'mail/.env.live': copy('live', 4),
    });
    const report = take(p, '*/.env.{environment}');
    expect(templateOf(p, 'shop')).toBe('DB={{DB}}\nCACHE={{CACHE}}\nPORT={{shop.PORT}}\n');
    expect(report).toMatch(/Shared by apps: DB, CACHE\n.*rename --merge.*: DB = CACHE\n/);
    exits(0, p.run('rename', 'CACHE', 'DB', '--merge'));
    exits(0, p.run('check', '--strict'));
  });

  test('values that differ only in case are one', () => {
    const p = site({ 'a.Dev.json': '{"a": 1}', 'a.Live.json': '{"a": 2}', '.env.dev': 'B=1\n', '.env.live': 'B=2\n' });
    take(p, '.env.{environment}', 'a.{environment}.json');
    expect(Object.keys(p.tree('app/model'))).toEqual(['base.yaml', 'environment/Dev.yaml', 'environment/Live.yaml']);
    expect(p.exists('app/.env.Dev')).toBe(p.exists('app/.ENV.DEV'));
  });

  test('--dry-run gives the report and writes nothing, and --exclude passes over a file', () => {
    const p = site({ '.env.dev': 'A=1\n', '.env.live': 'A=2\n', '.env.example': 'A=\n' });
    const output = refused(p, 0, '.env.{environment}', '--exclude', '.env.example', '--dry-run');
    expect(output).toMatch(/^Would import 2 copies of 1 file:\n {2}env {2}for dev, live\n[^]*nothing was written\n$/);
  });

  test('--as makes one target, also of a model that only flags name', () => {
    const p = site({ 'a.dev.json': '{"a": 1, "b": "{{c}}"}', 'a.live.json': '{"b": "{{c}}"}' });
    exits(0, p.with('import', 'a.{environment}.json', '--as', 'a.json'));
    exits(0, p.apply('--strict', ...rules('environment=live')));
    expect([p.read('app/a.json'), p.exists('app/overmodel.yaml')]).toEqual(['{"b": "{{c}}"}', false]);
  });

  test('the report fits a screen, however much is imported', () => {
    const copy = (app, environment) =>
      Array.from({ length: 40 }, (_, key) =>
        key % 7 === environment ? '' : `SOME_KEY_${key}=${app}-${environment}\n`,
      );
    const apps = Array.from({ length: 12 }, (_, app) =>
      [0, 1, 2, 3, 4].map((one) => [`s${app}/e${one}.env`, copy(app, one).join('')]),
    );
    const lines = take(site(Object.fromEntries(apps.flat())), '*/{environment}.env').split('\n');
    expect(lines.length).toBeLessThanOrEqual(24);
    expect(lines.filter(({ length }) => length > 120)).toEqual([]);
  });

  test('a project that only extends another gets a model dir, and the shared model stays as it is', () => {
    const p = site({
      'overmodel.yaml': 'extends: ../central\n',
      'a.dev.yaml': 'host: d\npassword: Oak2-lark\n',
      'a.live.yaml': `host: l\npassword: ${SECRET}\n`,
    });
    p.write({ 'central/overmodel.yaml': 'modelDirs: [model]\n', 'central/model/base.yaml': '# Shared.\n' });
    const before = p.tree('central');
    take(p, 'a.{environment}.yaml');
    expect(p.tree('central')).toEqual(before);
    expect(p.read('app/model/environment/live/secrets.yaml')).toContain(SECRET);
  });

  posixTest('a link to another copy stays a link, and follows that copy', () => {
    const p = site({ 'dev.ini': 'a=1\n', 'prod.ini': 'a=2\n' });
    symlinkSync('prod.ini', p.path('app/live.ini'));
    expect(take(p, '{environment}.ini')).toContain('Left as links to other copies: live.ini');
    exits(0, p.run('set', 'a=3', ...rules('environment=prod')));
    exits(0, p.run('apply'));
    expect([p.read('app/live.ini'), readlinkSync(p.path('app/live.ini'))]).toEqual(['a=3\n', 'prod.ini']);
  });

  test('the report counts the comments that leave their copies', () => {
    const p = site({ 'dev.env': '# Small here.\nA=1\n', 'live.env': '# Large here.\nA=2\n' });
    expect(take(p, '{environment}.env')).toContain('Moved to the layers, since not all copies have them: 2 comments');
  });

  test('git does not ignore the template of copies that it ignores', () => {
    const p = site({ '.gitignore': '.env.*\n', '.env.dev': 'A=1\n', '.env.live': 'A=2\n' });
    p.git('init', '-q');
    take(p, '.env.{environment}');
    expect(p.git('status', '--porcelain', '-uall')).toContain('_overmodel/env/files/.env.');
  });
});

test.each([
  ['empty folders', (p) => mkdirSync(p.path('app/_overmodel/shop/files'), { recursive: true }), 'shop'],
  ['a file in a folder', (p) => p.write({ 'app/_overmodel/shop/files/mine.txt': 'mine' }), 'shop-2'],
  ['a file', (p) => p.write({ 'app/_overmodel/shop': 'mine' }), 'shop-2'],
])('the name of a new app, with %s where its config dir would be', (_what, prepare, name) => {
  const p = site({ 'shop.dev.json': '{"a": 1}', 'shop.live.json': '{"a": 2}' });
  prepare(p);
  exits(0, p.run('import', 'shop.{environment}.json'));
  expect(p.read('app/overmodel.yaml')).toContain(`configDir: _overmodel/${name}\n`);
});

describe('bad input', () => {
  const files = { 'a.dev.json': '{"a": 1}', 'a.live.json': `{\n"password": "${SECRET}",\n"a" 2}` };

  test('a copy that does not parse is named with its line, and no value', () => {
    const output = refused(site(files), 254, 'a.{environment}.json');
    expect(output).toMatch(/^a\.live\.json:3:5: This copy cannot be read as JSON: a colon is expected/);
    expect(output).not.toContain(SECRET);
  });

  test('a copy of XML that is empty is named, and no other', () => {
    const p = site({ 'a.dev.xml': '<a><b>1</b></a>\n', 'a.live.xml': '' });
    const output = refused(p, 254, 'a.{environment}.xml');
    expect(output).toContain('a.live.xml: This copy is empty');
    expect(output).not.toContain('a.dev.xml');
  });

  test('a pattern that matches nothing stops the others too', () => {
    expect(refused(site({ 'a.x.env': 'A=1' }), 254, 'a.{e}.env', 'b.{e}.env')).toContain('No file matches b.{e}.env');
  });

  test('a path without a rule is a usage error that shows both forms', () => {
    expect(refused(site(files), 253, 'a.dev.json')).toMatch(/has no rule in it[^]*\{environment\}[^]*--copy/);
  });

  test('a copy that would get another value is named with its key', () => {
    const p = site({ 'a.dev.json': '{"g": {"x": 1}}', 'a.live.json': '{"g": {"x": 2}}' });
    take(p, 'a.{environment}.json');
    p.edit('app/_overmodel/a/files/a.{{@rules.environment}}.json', '{{g.x}}', '{{add 1 2}}');
    p.write({ 'app/a.qa.json': '{\n"g": {"x": 4}}' });
    expect(refused(p, 254, 'a.{environment}.json')).toContain(
      'a.qa.json:2: The new model would give this copy another value for g.x',
    );
  });

  test('a copy that is a target of another template stays with that', () => {
    const p = site({
      'overmodel.yaml': 'modelDirs: [model]\n',
      'model/a.yaml': 'v: 1\n',
      '_overmodel/files/a.dev.env': 'A={{v}}\n',
      'a.dev.env': 'A=1\n',
      'a.live.env': 'A=2\n',
    });
    expect(refused(p, 254, 'a.{environment}.env')).toContain('a.dev.env: This copy is a target of');
  });
});

describe('formats', () => {
  /** Each copy keeps its bytes. Gives the template. */
  function templateFor(name, dev, live) {
    const p = site({ [`x/dev/${name}`]: dev, [`x/live/${name}`]: live });
    take(p, `x/{environment}/${name}`);
    expect([p.read(`app/x/dev/${name}`), p.read(`app/x/live/${name}`)]).toEqual([dev, live]);
    return templateOf(p, 'x');
  }

  test.each([
    ['a.ps1', '$v = "C:\\dev\\"', 'C:\\dev\\', '$v = "a&b\'`$c%"'],
    ['a.ps1', '$v = "\\\\dev\\share"', '\\\\dev\\share', '$v = "a&b\'`$c%"'],
    ['a.ps1', '$v = "a `"dev`""', 'a "dev"', '$v = "a&b\'`$c%"'],
    ['a.ps1', "[string]$v = 'dev''s'", "dev's", "[string]$v = 'a&b''$c%'"],
    ['a.bat', 'set "v=dev&x"', 'dev&x', 'set "v=a&b\'$c%%"'],
    ['a.bat', 'SET "v=C:\\dev\\" & echo "x"', 'C:\\dev\\', 'SET "v=a&b\'$c%%" & echo "x"'],
    ['a.bat', 'SET v=dev', 'dev', "SET v=a^&b'$c%%"],
    ['a.ts', 'const v: string = "dev";', 'dev', 'const v: string = "a&b\'$c%";'],
    ['a.php', "<?php\ndefine('v', 'dev');", 'dev', "<?php\ndefine('v', 'a&b\\'$c%');"],
  ])('in %s, the value of %j is what the script reads, so set keeps the line whole', (name, line, value, after) => {
    const p = site({ [`dev/${name}`]: `${line}\n`, [`live/${name}`]: `${line.replace('dev', 'live')}\n` });
    take(p, `{environment}/${name}`);
    const [, variable] = templateOf(p, 'a').match(/\{\{(.*)\}\}/);
    expect(get(p, variable, 'environment=dev')).toBe(value);
    exits(0, p.run('set', `${variable}=a&b'$c%`, ...rules('environment=dev')));
    exits(0, p.run('apply'));
    expect(p.read(`app/dev/${name}`)).toBe(`${after}\n`);
  });

  test('a string that no escaping gives back leaves its quotes in the template', () => {
    expect(templateFor('a.ps1', '$v = "$HOME\\d"\n', '$v = "$HOME\\l"\n')).toBe('$v = "{{raw v}}"\n');
  });

  test('a line of a script that starts with a bracket keeps its place', () => {
    templateFor('a.sh', 'A=1\nB=1\nC=1\necho go\n', 'A=2\n[ -f stop ] && exit 1\necho go\n');
  });

  test('documents of YAML go by their kind, and one may be missing', () => {
    const deployment = (count) => `kind: Deployment\nmetadata:\n  name: web\nspec:\n  replicas: ${count}\n`;
    const template = templateFor(
      'a.yaml',
      deployment(1),
      `${deployment(3)}---\nkind: Budget\nmetadata:\n  name: web\n`,
    );
    expect(template).toContain('replicas: {{deployment.spec.replicas}}\n---\nkind: {{optional budget.kind}}');
  });

  test('anchors that all copies have stay', () => {
    const copy = (host) => `base: &base\n  host: ${host}\nweb:\n  <<: *base\n`;
    expect(templateFor('a.yaml', copy('d'), copy('l'))).toBe(copy('{{base.host}}'));
  });

  test('anchors that differ give way to their values', () => {
    const p = site({ 'dev.yaml': 'a: &a {x: 1}\nb:\n  <<: *a\n  y: 2\n', 'live.yaml': 'a: {x: 1}\nb: {x: 3, y: 2}\n' });
    take(p, '{environment}.yaml');
    expect(yaml.parse(p.read('app/dev.yaml'))).toEqual({ a: { x: 1 }, b: { x: 1, y: 2 } });
  });

  test("another tool's braces, tags and bare words keep their meaning", () => {
    const copy = (one, flag) => `image: {{ ${one} | join(',') }}\nref: !Ref ${one}\ntls: ${flag}\nplain: {{ same }}\n`;
    expect(templateFor('a.yaml', copy('d', 'on'), copy('l', 'off'))).toContain('tls: <<raw tls>>\nplain: {{ same }}');
  });

  test('a variable of the shell in an env file is still expanded', () => {
    expect(templateFor('.env', 'A=$HOME/d\nB=x\n', 'A="${HOME}/l"\n')).toBe('A={{raw A}}\nB={{optional B}}\n');
  });

  test('a number stays a number, and a text a text', () => {
    expect(templateFor('a.json', '{"port": "80"}', '{"port": 80}')).toBe('{"port": {{json port}}}');
  });

  test('a list of YAML stays a block, and keeps its comments in the layer', () => {
    const p = site({ 'dev.yaml': 'ips:\n  - 10.0.0.1 # office\n', 'live.yaml': 'ips:\n  - 10.0.0.2\n  - 10.0.0.3\n' });
    take(p, '{environment}.yaml');
    expect(p.read('app/live.yaml')).toBe('ips:\n  - 10.0.0.2\n  - 10.0.0.3\n');
    expect(p.read('app/model/environment/dev.yaml')).toBe('ips:\n  - 10.0.0.1 # office\n');
  });

  test('a comment that one copy has stands beside its value, and in no other copy', () => {
    const p = site({ 'dev.toml': '# all\nsize = 1\n', 'live.toml': '# all\nsize = 9 # grown\n' });
    take(p, '{environment}.toml');
    expect(p.read('app/model/environment/live.yaml')).toBe('# grown\nsize: 9\n');
    expect(p.read('app/dev.toml')).toBe('# all\nsize = 1\n');
  });

  test('the order of allow and deny is kept, and a block that one copy lacks is switched', () => {
    const dev = 'server {\n  allow 10.0.0.1;\n  deny all;\n  location /debug {\n    root /srv;\n  }\n}\n';
    const template = templateFor('nginx.conf', dev, 'server {\n  deny 10.0.0.9;\n  allow all;\n}\n');
    expect(template).toContain('{{#if has.server_location_debug}}\n  location /debug {\n    root /srv;\n  }\n{{/if}}');
  });

  test('an XML element that one copy has empty stays there', () => {
    const p = site({
      'dev.xml': '<c>\n  <s/>\n</c>\n',
      'live.xml': '<c>\n  <s>\n    <add key="k" value="v"/>\n  </s>\n</c>\n',
    });
    take(p, '{environment}.xml');
    expect(p.read('app/dev.xml').replace(/\s*<!--.*-->/, '')).toBe('<c>\n  <s>\n  </s>\n</c>\n');
    expect(get(p, 's.k', 'environment=live')).toBe('v');
  });

  test('a logger that one copy lacks comes with its name when it gets a level', () => {
    const xml = (more) => `<configuration>\n${more}  <root level="INFO"/>\n</configuration>\n`;
    const logger = (level) => `  <logger name="sql" level="${level}"/>\n`;
    const p = site({ 'dev.xml': xml(logger('OFF')), 'live.xml': xml('') });
    take(p, '{environment}.xml');
    exits(0, p.run('set', 'logger.sql.level=WARN', ...rules('environment=live')));
    exits(0, p.run('apply'));
    expect(p.read('app/live.xml')).toBe(xml(logger('WARN')));
  });

  test("NLog's rules keep their order", () => {
    const lines = ['  <logger name="*" minlevel="Info" writeTo="file"/>\n', '  <logger name="Noisy" final="true"/>\n'];
    const xml = (all) => `<rules>\n${all.join('')}</rules>\n`;
    const p = site({ 'dev.xml': xml(lines), 'live.xml': xml(lines.toReversed()) });
    take(p, '{environment}.xml');
    expect(['dev', 'live'].map((one) => p.read(`app/${one}.xml`).match(/(?<=name=")[^"]+/g))).toEqual([
      ['*', 'Noisy'],
      ['Noisy', '*'],
    ]);
  });

  test("a container's variables go by their names, also where one comes from a store", () => {
    const item = (name, value) => `  - name: ${name}\n    ${value}\n`;
    const stored = 'valueFrom:\n      secretKeyRef:\n        name: shop\n        key: url';
    const files = {
      'dev.yaml': `env:\n${item('MODE', 'value: dev')}${item('URL', 'value: here')}`,
      'live.yaml': `env:\n${item('MODE', 'value: live')}${item('URL', stored)}${item('MAIL', stored)}`,
    };
    const p = site(files);
    take(p, '{environment}.yaml');
    expect(p.tree()).toMatchObject(files);
    expect([get(p, 'env.MODE', 'environment=live'), get(p, 'env.URL', 'environment=dev')]).toEqual(['live', 'here']);
  });

  test('a pair that has only its name in one copy stays there', () => {
    const files = { 'dev.yaml': 'env:\n  - name: A\n', 'live.yaml': 'env:\n  - name: A\n    value: one\n' };
    const p = site(files);
    take(p, '{environment}.yaml');
    expect(p.tree()).toMatchObject(files);
  });

  test('a directive of several lines is one value, and a long pattern makes a short name', () => {
    const pattern = 'php|php3|php4|php5|phtml|shtml|jsp|asp|aspx|cfm|cgi|env|git|svn|bak|old|ini|log|sql|swp';
    const live = `server {\n  types a\n    b c;\n  location ~ "\\.(${pattern})$" {\n    deny all;\n  }\n}\n`;
    const template = templateFor('nginx.conf', 'server {\n  types a;\n}\n', live);
    expect(template).toContain('  types {{server.types}};\n{{#if has.server_location_php_php3_php4}}');
  });

  test('in tfvars, a list and a text beside null are data, so that set gives them quotes', () => {
    const p = site({
      'dev.tfvars': 'size = "s"\nzones = [\n  "a",\n]\n',
      'live.tfvars': 'size = null\nzones = ["b"]\n',
    });
    take(p, '{environment}.tfvars');
    exits(0, p.run('set', 'size=big', 'zones=c,d', ...rules('environment=live')));
    exits(0, p.run('apply'));
    expect(p.read('app/live.tfvars')).toBe('size = "big"\nzones = [\n  "c",\n  "d"\n]\n');
  });

  test('an object of TypeScript on one line is matched by key', () => {
    const copy = (keys) => `export const environment = {\n  auth: { ${keys} },\n};\n`;
    const template = templateFor('e.ts', copy("id: 'd', mode: 'x'"), copy("id: 'l'"));
    expect(template).toBe(copy("id: '{{auth.id}}', mode: '{{optional auth.mode}}'"));
  });

  test('a name that is a value is no group too', () => {
    const template = templateFor('a.properties', 'level.org.web=a\nlevel.org=b\n', 'level.org.web=c\n');
    expect(template).toBe('level.org.web={{level.org_web}}\nlevel.org={{optional level.org}}\n');
  });
});

describe('secrets', () => {
  test('are in no template and no report, and two are never one', () => {
    const copy = (host) =>
      `db:\n  password: ${SECRET}\nmail:\n  password: ${SECRET}\nurl: x://u:${SECRET}@${host}\n# was ${SECRET}\n`;
    const p = site({ 'dev.yaml': copy('d'), 'live.yaml': copy('l') });
    const report = exits(0, p.run('import', '{environment}.yaml', '--json'));
    expect(JSON.parse(report).candidates).toEqual([['db.password', 'mail.password']]);
    const holders = Object.entries(p.tree()).filter(([, text]) => text.includes(SECRET));
    expect(holders.map(([file]) => file).filter((file) => !/secrets\.yaml$|^(dev|live)\.yaml$/.test(file))).toEqual([]);
    expect(report + exits(0, p.run('diff'))).not.toContain(SECRET);
  });

  test('are encrypted for the readers of their own rules, also inside a list', () => {
    const copy = (secret, ...more) => JSON.stringify({ db: { password: secret }, users: [{ token: secret }, ...more] });
    const p = team({ 'a.dev.json': copy('Oak2-lark'), 'a.stage.json': copy(SECRET, {}), 'a.live.json': copy(SECRET) });
    const output = exits(0, p.run('import', 'a.{environment}.json'));
    expect(output).toMatch(/Encrypted for (?=.*ana, ben).*ops/);
    expect(output + Object.values(p.tree('app/model')).join('')).not.toMatch(/Kiwi|Oak2/);
    for (const name of ['a.db.password', 'users.0.token']) {
      expect(p.holdersOf(name, SECRET, 'environment=live')).toEqual(['ops']);
      expect(p.holdersOf(name, SECRET, 'environment=stage')).toEqual(['ana', 'ben']);
    }
    exits(0, p.run('check', '--identity', '../ops', '--identity', '../ana'));
  });

  test('that the keys of another copy open too are named in the report', () => {
    const env = (token) => `DB_PASSWORD=${SECRET}\nAPI_TOKEN=${token}\n`;
    const p = team({ 'dev.env': env('Plum-11fig'), 'live.env': env('Plum-22fig') });
    const report = exits(0, p.run('import', '{environment}.env'));
    expect(report).toContain('One value for different keys, so change it: DB_PASSWORD\n');
  });

  test('that are empty, or that another program fills in, may be in git', () => {
    const p = site({ 'dev.toml': 'token = ""\n', 'live.toml': 'token = "${GH_TOKEN}"\n' });
    p.git('init');
    take(p, '{environment}.toml');
    exits(0, p.run('set', `token=${SECRET}`, ...rules('environment=dev')));
    expect(p.run('apply').stderr).toContain('dev.toml holds a secret');
  });

  test('keep every character when they are encrypted', () => {
    const copy = (password) => `${JSON.stringify({ password })}\n`;
    const copies = { 'a.dev.json': copy('Oak2\r\nlark\r'), 'a.stage.json': copy(`\ufeff${SECRET}\n`) };
    const p = team(copies);
    exits(0, p.run('import', 'a.{environment}.json'));
    exits(0, p.run('apply', '--identity', '../ana'));
    for (const [file, text] of Object.entries(copies))
      expect(JSON.parse(p.read(`app/${file}`))).toEqual(JSON.parse(text));
  });

  test('are not the names by which a deployment finds them', () => {
    const copy = (name) => `envFrom:\n  - secret: ${name}-token\n`;
    const p = site({ 'dev.yaml': copy('dev'), 'live.yaml': copy('live') });
    p.git('init', '-q');
    take(p, '{environment}.yaml');
    expect(exits(0, p.run('get', 'envFrom.secret', ...rules('environment=dev')))).toBe('dev-token\n');
  });

  test("are found in PHP's define", () => {
    const copy = (end) => `<?php\ndefine('DB_PASSWORD', '${SECRET}${end}');\n`;
    const p = site({ 'a.dev.php': copy('d'), 'a.live.php': copy('l') });
    expect(exits(0, p.run('import', 'a.{environment}.php')) + templateOf(p, 'a')).not.toContain('77plum');
    expect(get(p, 'DB_PASSWORD', 'environment=live')).toBe(`${SECRET}l`);
  });

  test('that stand in no value stop a first import, and a later one', () => {
    const call = `connect("postgres://u:${SECRET}@h/db");\n`;
    const p = site({ 'a.dev.js': 'a = 1;\n', 'a.live.js': 'a = 2;\n', 'a.qa.js': `a = 3;\n${call}` });
    const message = 'a.qa.js:2: This copy holds a secret outside any value';
    expect(refused(p, 254, 'a.{environment}.js')).toContain(message);
    take(p, 'a.{environment}.js', '--exclude', 'a.qa.js');
    expect(refused(p, 254, 'a.{environment}.js')).toContain(message);
  });

  test('that git would take, though it ignores their copy, get a notice', () => {
    const p = site({ '.gitignore': '/.env.live\n', '.env.dev': 'A=1\n', '.env.live': `PASSWORD=${SECRET}\n` });
    p.git('init', '-q');
    expect(p.run('import', '.env.{environment}').stderr).toContain('model/environment/live/secrets.yaml: notice:');
  });
});

describe('a later import', () => {
  const copy = (db, more = '') => `DB=${db}\nPOOL=5\n${more}`;
  function imported() {
    const apps = ['shop', 'mail'].flatMap((app) =>
      ['dev', 'live'].map((one) => [`${app}/${one}.env`, copy(`db.${one}`)]),
    );
    const p = site(Object.fromEntries(apps));
    take(p, '*/{environment}.env');
    return p;
  }
  /** Each file has the given text afterwards, and no earlier one has changed. */
  function add(p, files) {
    const before = Object.entries(p.tree()).filter(([file]) => /^\w+\/\w+\.env$/.test(file));
    p.write(inFolder('app', files));
    take(p, '*/{environment}.env');
    expect(p.tree()).toMatchObject({ ...Object.fromEntries(before), ...files });
  }

  test('of the same copies changes nothing', () => {
    expect(refused(imported(), 0, '*/{environment}.env')).toBe('Nothing new to import\n');
  });

  test('adds an environment to one app, and keeps the names and tags that were edited since', () => {
    const p = imported();
    exits(0, p.run('rename', 'DB', 'db.host'));
    p.edit('app/_overmodel/shop/files/{{@rules.environment}}.env', '{{db.host}}', 'x://{{db.host}}/');
    exits(0, p.run('apply'));
    add(p, { 'shop/qa.env': 'DB=x://db.qa/\nPOOL=1\nNEW=2\n' });
    expect([get(p, 'db.host', 'environment=qa'), p.exists('app/mail/qa.env')]).toEqual(['db.qa', false]);
  });

  test('parts a shared variable where the apps no longer agree', () => {
    const p = imported();
    add(p, { 'shop/qa.env': copy('one'), 'mail/qa.env': copy('other') });
    add(p, { 'mail/uat.env': copy('one') });
    add(p, { 'shop/uat.env': 'POOL=5\n' });
  });

  test.each([
    ['text', ['a', 'b', 'c', 'd']],
    ['null', [null, 'b', 'c', 'd']],
    ['group', [{ a: 1 }, {}, { b: 2 }, { c: [] }]],
  ])('parts a shared %s that some earlier copies lack', (_, [dev, qa, shop, mail]) => {
    const json = (value) => `${JSON.stringify({ n: 1, value })}\n`;
    const earlier = { 'dev.json': json(dev), 'qa.json': json(qa), 'uat.json': json(undefined) };
    const files = { ...inFolder('shop', earlier), ...inFolder('mail', earlier) };
    const p = site(files);
    take(p, '*/{environment}.json');
    const added = { 'shop/live.json': json(shop), 'mail/live.json': json(mail) };
    p.write(inFolder('app', added));
    take(p, '*/{environment}.json');
    for (const [file, text] of Object.entries({ ...files, ...added })) expect(p.read(`app/${file}`)).toBe(text);
  });

  test.each([
    ['a variable', ['l:\n  - x\n', 'l:\n  - w\n', 'l:\n  - q\n  - k: z\n    m: 1\n', 'l:\n  - v\n']],
    ['optional', ['l:\n  - x\n', '', 'l:\n  - q\n  - z\n', '']],
    ['not indented', ['l:\n- x\n', 'l:\n- x\n', 'l:\n- q\n- z\n', 'l:\n- k: v\n  m: 1\n- w\n']],
    ['not indented, and lacking', ['l:\n- x\n', 'l:\n- x\n', '', 'l:\n- q\n- z\n']],
    [
      'not indented, in an item',
      ['i:\n- l:\n  - x\n  m: 1\n', 'i:\n- l:\n  - x\n  m: 1\n', 'i:\n- m: 1\n', 'i:\n- l:\n  - q\n  - z\n  m: 2\n'],
    ],
  ])('adds one copy after another to a block list of YAML that is %s', (_, lists) => {
    const [dev, live, ...later] = ['dev', 'live', 'qa', 'uat'].map((name, at) => ({
      [`${name}.yaml`]: `${lists[at]}c: ${at}\n`,
    }));
    const p = site({ ...dev, ...live });
    take(p, '{environment}.yaml');
    for (const files of later) {
      p.write(inFolder('app', files));
      take(p, '{environment}.yaml');
    }
    expect(p.tree()).toMatchObject(Object.assign({}, dev, live, ...later));
  });

  test('names the line that a tag would respell, and is taken once that is done by hand', () => {
    const p = site({ 'dev.yaml': 'a: 1\nb:\nc: 1\n', 'live.yaml': 'a: 2\nb:\nc: 1\n' });
    take(p, '{environment}.yaml');
    p.write({ 'app/qa.yaml': 'a: 3\nb: x\nc: 1\n' });
    const template = Object.keys(p.tree()).find((file) => file.includes('/files/'));
    expect(refused(p, 254, '{environment}.yaml')).toContain(`${template}:2:3: Under environment=dev, dev.yaml would`);
    p.edit(`app/${template}`, 'b:', 'b: null');
    exits(0, p.run('apply'));
    take(p, '{environment}.yaml');
    expect([p.read('app/dev.yaml'), p.read('app/qa.yaml')]).toEqual(['a: 1\nb: null\nc: 1\n', 'a: 3\nb: x\nc: 1\n']);
  });

  test('adds an app, which shares what agrees', () => {
    const p = imported();
    add(p, {
      'blog/dev.env': copy('db.dev'),
      'blog/live.env': copy('db.live'),
      'wiki/dev.env': copy('a'),
      'wiki/live.env': copy('b'),
    });
    expect([templateOf(p, 'blog'), templateOf(p, 'wiki')]).toEqual([copy('{{DB}}'), copy('{{wiki.DB}}')]);
  });

  test('follows the switches of a text', () => {
    const block = 'location /a {\n  root /a;\n}\n';
    const p = site({ 'dev.conf': `port 1;\n${block}`, 'live.conf': 'port 2;\n' });
    take(p, '{environment}.conf');
    const later = {
      'qa.conf': `port 3;\n${block.replace('root /a', 'root /b')}user x;\n`,
      'uat.conf': 'port 4;\nuser y;\n',
    };
    p.write(inFolder('app', later));
    take(p, '{environment}.conf');
    expect(p.tree()).toMatchObject({ ...later, 'dev.conf': `port 1;\n${block}`, 'live.conf': 'port 2;\n' });
  });

  test('gives a project with one config dir its apps', () => {
    const p = site({ 'a.development.env': 'A=1\n', 'a.staging.env': 'A=2\n' });
    exits(0, p.run('init'));
    take(p, 'a.{environment}.env');
    expect(Object.keys(yaml.parse(p.read('app/overmodel.yaml')).apps)).toEqual(['main', 'a']);
    expect(JSON.parse(p.read('app/config/example.json')).port).toBe(8080);
  });

  test('takes a copy whose rules were added to the matrix by hand', () => {
    const p = imported();
    p.edit('app/overmodel.yaml', /\[dev, live\]/g, '[dev, live, qa]');
    add(p, { 'shop/qa.env': 'DB=db.qa\nPOOL=3\n', 'mail/qa.env': copy('db.qa') });
  });

  test('is refused if another app would get new files', () => {
    const p = imported();
    p.edit('app/overmodel.yaml', /matrix: .*/, 'matrix: [environment]');
    p.write({ 'app/shop/qa.env': copy('q') });
    expect(refused(p, 254, '*/{environment}.env')).toContain('The app mail would get new files, for environment=qa');
  });
});

describe('--copy', () => {
  function copied(copies) {
    const p = site(Object.fromEntries(Object.values(copies).map((text, index) => [`copy${index}`, text])));
    exits(
      0,
      p.run('import', 'a.env', ...Object.keys(copies).flatMap((given, index) => ['--copy', `${given}:copy${index}`])),
    );
    return p;
  }

  test.each([
    ["$Name = 'dev''s'", "$Name = '{{Name}}'", 'Name', "dev's"],
    ['cd "C:\\dev\\"', 'cd "{{cd}}"', 'cd', 'C:\\dev\\'],
  ])('the value of %s in PowerShell is its whole string, without the quotes', (line, template, name, value) => {
    const p = site({ dev: `${line}\n`, live: `${line.replace('dev', 'live')}\n` });
    exits(0, p.run('import', 'a.ps1', '--copy', 'e=dev:dev', '--copy', 'e=live:live'));
    expect([p.read('app/_overmodel/files/a.ps1'), get(p, name, 'e=dev')]).toEqual([`${template}\n`, value]);
  });

  test('set reaches a password that one copy has further down', () => {
    const p = copied({ 'e=dev': 'PASSWORD=a\nHOST=d\nA=1\nB=2\n', 'e=live': 'A=1\nB=2\nHOST=l\nPASSWORD=b\n' });
    exits(0, p.run('set', 'PASSWORD=new', 'HOST=h', ...rules('e=live')));
    exits(0, p.run('apply', ...rules('e=live')));
    expect(p.read('app/a.env')).toBe('A=1\nB=2\nHOST=h\nPASSWORD=new\n');
  });

  test('get gives no value that the copy lacks', () => {
    const p = copied({ 'e=a': 'X=1\n', 'e=b': 'X=1\n', 'e=c': 'X=2\n', 'e=d': 'Y=1\n', 'e=a,who=ana': 'Y=1\n' });
    expect([get(p, 'X', 'e=a'), get(p, 'X', 'e=d'), get(p, 'X', 'e=a', 'who=ana')]).toEqual(['1', '', '']);
  });

  test('two secrets with one value are two variables', () => {
    const p = copied({ 'e=dev': `DB_PASSWORD=${SECRET}\nMAIL_PASSWORD=${SECRET}\n` });
    expect(p.read('app/_overmodel/files/a.env')).toBe('DB_PASSWORD={{DB_PASSWORD}}\nMAIL_PASSWORD={{MAIL_PASSWORD}}\n');
  });
});

test('<<capitalize a>> is a tag only in a project with requires', () => {
  const p = site({
    'overmodel.yaml': 'modelDirs: [model]\n',
    'model/a.yaml': 'a: éa b\n',
    '_overmodel/files/t': '<<capitalize a>>',
  });
  expect(exits(0, p.run('apply', '--strict'))).toContain('{{capitalize NAME}}');
  expect(p.read('app/t')).toBe('<<capitalize a>>');
  p.write({ 'app/overmodel.yaml': "requires: '2.2'\nmodelDirs: [model]\n" });
  exits(0, p.run('apply', '--strict'));
  expect(p.read('app/t')).toBe('Éa b');
});

test('<<optional a>> is a tag only in a project with requires, and a notice says so', () => {
  const p = site({
    'overmodel.yaml': 'modelDirs: [model]\n',
    'model/a.yaml': 'a:\n',
    '_overmodel/files/t': 'x\n<<optional a>>\n',
  });
  expect(exits(0, p.run('apply', '--strict'))).toContain("requires: '2.2'");
  expect(p.read('app/t')).toBe('x\n<<optional a>>\n');
  p.write({ 'app/overmodel.yaml': "requires: '2.2'\nmodelDirs: [model]\n" });
  exits(0, p.run('apply', '--strict'));
  expect(p.read('app/t')).toBe('x\n');
});

test.each([
  ['env', 'A=1\n', 'LEVEL=warn\nA=2\n', 'A=1\nLEVEL=debug\n'],
  ['json', '{\n  "A": 1\n}\n', '{\n  "LEVEL": "warn",\n  "A": 2\n}\n', '{\n  "A": 1,\n  "LEVEL": "debug"\n}\n'],
])(
  'in %s, adopt does not repeat a key that is optional, and its advice keeps the edit',
  (format, dev, live, edited) => {
    const p = site({ [`dev.${format}`]: dev, [`live.${format}`]: live });
    take(p, `{environment}.${format}`);
    p.write({ [`app/dev.${format}`]: edited });
    expect(exits(254, p.run('adopt', `dev.${format}`))).toContain('overmodel set LEVEL=VALUE --rule environment=dev');
    exits(0, p.run('set', 'LEVEL=debug', ...rules('environment=dev')));
    exits(0, p.run('apply', '--accept', `dev.${format}`));
    expect([p.read(`app/dev.${format}`), p.read(`app/live.${format}`)]).toEqual([
      expect.stringContaining('debug'),
      live,
    ]);
  },
);

test.each([
  ['sh', 'B=x\nA=1\nC=3\n', 'A=2\nB=$A\n'],
  ['env', 'B=x\nA=1\nC=3\n', 'A=2\nB="${A}/x"\n'],
  ['ps1', '$B = 0\n$A = 1\n$C = 3\n', '$A = 2\n$B = $A\n'],
  ['cmd', 'set B=x\nset A=1\nset C=3\n', 'set A=2\nset B=%A%\n'],
])('import keeps a line of a .%s file below the one that it reads', (extension, dev, live) => {
  const p = project({ [`app/a.dev.${extension}`]: dev, [`app/a.live.${extension}`]: live });
  exits(0, p.run('import', `a.{environment}.${extension}`));
  exits(0, p.run('apply'));
  expect(['dev', 'live'].map((name) => p.read(`app/a.${name}.${extension}`))).toEqual([dev, live]);
});
