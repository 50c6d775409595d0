const { pathToFileURL } = require('node:url');
const { exits, inFolder, project } = require('../support/project');
const { describeWith } = require('../support/readers');

const layers = (counts) =>
  Object.fromEntries(
    Object.entries(counts).flatMap(([rule, count]) =>
      Array.from({ length: count }, (_, n) => [`model/${rule}/${rule}${n}.yaml`, `${rule}: ${rule}${n}\n`]),
    ),
  );

function changed(files, changes) {
  const p = project(files);
  p.git('init', '-q', '..');
  p.commit();
  p.write(changes);
  return p;
}

test('impact names combinations by the fewest rules, and shows each change once', () => {
  const files = {
    ...layers({ env: 3, region: 2, dev: 3 }),
    'model/a.yaml': 'port: 1\nn: 1',
    'config/files/a.txt': '{{env}} {{region}}\nport {{port}}\n{{dev}}\n',
  };
  const p = changed(files, {
    'model/a.yaml': 'port: 2\nn: 1',
    'model/env/env0.yaml': 'env: env0\nn: 5',
    'model/env/env2.yaml': 'env: env2\nn: 5',
  });
  const { changes, effects } = p.json('impact', '--since', 'HEAD');
  expect(
    changes.map(({ labels, variables, targets }) => [labels, variables.map(({ name }) => name), targets.length]),
  ).toEqual([
    [['all'], ['port'], 1],
    [['env=env0|env2'], ['n'], 0],
  ]);
  expect(effects.flatMap(({ combinations }) => combinations)).toHaveLength(18);
});

test('past the limit, every layer is still looked at, and a notice says so', () => {
  const p = changed(
    { ...layers({ host: 110, env: 10, dev: 10 }), 'config/files/a.txt': '{{host}} {{env}} {{dev}}' },
    { 'model/host/host77.yaml': 'other: 1' },
  );
  const { problems, notices, combinations } = p.json('validate');
  expect([combinations, notices[0].code, problems[0].hint]).toEqual([
    110,
    'some-combinations',
    expect.stringContaining('It affects: host=host77\n'),
  ]);
  expect(p.json('impact', '--since', 'HEAD')).toMatchObject({
    changes: [{ labels: ['host=host77'] }],
    unaffected: 109,
  });
});

test('a target is rendered anew for any change to what it reads', () => {
  const files = {
    'model/a.yaml': 'l: [{n: 1}]\nv: 1\ng: {a: 1}',
    ...inFolder('model/e', {
      'a.yaml': '',
      'item.yaml': 'l.0.n: "a\\nb"',
      'key.yaml': 'g.b: "a\\nb"',
      'unset.yaml': 'v: null',
      'z.yaml': '',
    }),
    'config/files/a.ini': '{{#each l}}x={{n}}{{/each}}\n{{#each g}}y={{this}}{{/each}}\nv={{v}}',
  };
  expect(
    project(files)
      .json('validate')
      .problems.map(({ combinations }) => combinations.join()),
  ).toEqual(['e=item', 'e=key', 'e=unset']);
});

const SITE = {
  'app/overmodel.yaml':
    'modelDirs: [../model]\nconfigDir: ../config\nrules: {e: {values: [live, dev], default: dev}, r: {default: eu}}',
  'model/a.json': JSON.stringify({
    url: 'https://{{host}}/{{zone}}',
    motto: '</script><img src=x>',
    password: 'Plum7-otter',
    login: 'me:{{password}}',
  }),
  'model/e/dev.yaml': 'host: d.example',
  'model/e/live.yaml': 'host: l.example',
  'model/r/eu.yaml': 'zone: west',
  'config/files/a.txt': '{{url}}',
};

test('docs and explain resolve values as a run would, and columns follow the declared order', () => {
  const p = project(SITE);
  const lines = exits(0, p.run('docs')).split('\n');
  expect(lines[0]).toBe('| variable | description | type | default | e=live | e=dev | r=eu |');
  expect(lines[2]).toContain('`https://d.example/west` | `https://l.example/west` |');
  expect(exits(0, p.run('explain', 'url'))).toMatch(/Under other rules\n +e=live +https:\/\/l\.example\/west\n$/);
});

describeWith('chromium', '--version')('the page', () => {
  const DRIVER = `const names = () => [...document.querySelectorAll('tbody th code')].map((one) => one.textContent);
    const seen = { all: names(), images: document.images.length, motto: document.querySelectorAll('tbody tr')[1].cells[1].textContent };
    document.getElementById('differs').click();
    seen.differing = names();
    document.getElementById('origins').click();
    Object.assign(document.getElementById('search'), { value: 'HTTPS' }).dispatchEvent(new Event('input'));
    seen.found = [...document.querySelectorAll('tbody small')].map((one) => one.textContent);
    document.title = encodeURIComponent(JSON.stringify(seen));`;

  test('searches, shows what differs, keeps text as text and holds no secret', () => {
    const p = project(SITE);
    const page = exits(0, p.run('docs', '--format', 'html'));
    expect(page).not.toContain('Plum7');
    // The page's own policy would keep the driver out, so that gets a hash in it too.
    const allowed = `'sha256-${require('node:crypto').hash('sha256', DRIVER, 'base64')}'`;
    p.write({ 'page.html': `${page.replace('script-src', `script-src ${allowed}`)}<script>${DRIVER}</script>` });
    const flags = [
      '--headless',
      '--no-sandbox',
      '--disable-gpu',
      '--disable-background-networking',
      `--user-data-dir=${p.path('profile')}`,
      '--dump-dom',
    ];
    const { stdout } = p.exec('chromium', [...flags, pathToFileURL(p.path('page.html')).href]);
    expect(JSON.parse(decodeURIComponent(/<title>(.*)<\/title>/.exec(stdout)[1]))).toEqual({
      all: ['url', 'motto', 'password', 'login', 'host', 'zone'],
      images: 0,
      motto: '</script><img src=x>',
      differing: ['url', 'host'],
      found: ['Used by ../config/files/a.txt', '../model/a.json:1', '../model/a.json:1'],
    });
  });
});

test('#with uses only the members that are named inside it, in branches taken or not', () => {
  const p = project({
    'model/a.yaml': 'db: {host: h, port: 1, spare: s, on: false}',
    'config/files/a': '{{#with db}}\n{{host}}\n{{#if on}}{{this.port}}{{/if}}\n{{/with}}\n',
  });
  const linesOf = (name) => p.json('explain', name).templates.map(({ line }) => line);
  expect(['db.host', 'db.port', 'db.spare'].map(linesOf)).toEqual([[2], [3], []]);
});

test('impact lists a target whose markers or mode change, though it renders as before', () => {
  const p = changed(
    { 'model/a.yaml': 'v: 1', ...inFolder('config/files', { hosts: 'a\n', key: 'b\n', same: 'c\n' }) },
    { 'config/files.yaml': "hosts: {own: block}\nkey: {mode: '0600'}\n" },
  );
  const [{ targets }] = p.json('impact', '--since', 'HEAD').effects;
  expect(targets.map(({ diff }) => diff)).toEqual([
    "hosts: its block's markers change\n",
    'key: its mode, owner or group changes\n',
  ]);
});
