const { renameSync } = require('node:fs');
const { DIRS, posixTest, project, rules, until } = require('../support/project');
const { CONF, DRIFT, conf, site } = require('../support/site');

const started = [];
afterEach(() => started.splice(0).forEach(({ child }) => child.kill('SIGKILL')));

async function watch(p, ...args) {
  const running = p.start(['watch', ...args]);
  started.push(running);
  await until(() => running.output.includes('Watching'));
  return running;
}

test('watch follows saves by rename, new rule folders and new templates, through errors and drift', async () => {
  const p = site();
  const running = await watch(p, ...DIRS, ...rules('region=eu'));
  const save = (name, text) => {
    p.write({ saved: text });
    renameSync(p.path('saved'), p.path(name));
  };
  save('model/base.yaml', 'host: [');
  await until(() => running.output.includes('Not valid YAML'));
  save('model/base.yaml', 'host: two\nport: 2');
  await until(() => p.read(CONF) === conf('two', 2));
  p.write({ 'model/region/eu/a.yaml': 'port: 3', 'config/files/new/b.txt': '{{port}}' });
  await until(() => p.exists('app/new/b.txt') && p.read('app/new/b.txt') === '3');
  p.write({ [CONF]: 'edited', 'model/region/eu/a.yaml': 'port: 4' });
  await until(() => running.output.includes(DRIFT));
  expect(p.read(CONF)).toBe('edited');
  p.write({ [CONF]: conf('two', 3) });
  await until(() => p.read(CONF) === conf('two', 4));
});

posixTest('watch follows the project file, is not set off by its own writes, and stops cleanly', async () => {
  const p = project({
    'app/overmodel.yaml': 'modelDirs: [.]',
    'app/a.yaml': 'v: 1',
    'app/_overmodel/files/out/a.txt': '{{v}}',
    'model/a.yaml': 'v: 2',
  });
  const running = await watch(p);
  p.write({ 'app/overmodel.yaml': 'modelDirs: [., ../model]' });
  await until(() => p.read('app/out/a.txt') === '2');
  await new Promise((wake) => setTimeout(wake, 600));
  running.child.kill('SIGINT');
  const { status, output } = await running.ended;
  expect([status, output.match(/successfully/g).length]).toEqual([0, 2]);
});

test('watch follows whatever the last apply read: a base project, a pattern, a file value and a partial', async () => {
  const p = project({
    'app/overmodel.yaml': "extends: ../base\nmodelDirs: ['../layers/{e}.yaml']\n",
    'base/overmodel.yaml': 'modelDirs: [../model]\nrules: {e: {default: a}}\n',
    'model/a.yaml': 'v: 1\nword: {_metadata: {file: ../far/away/word}}',
    'layers/a.yaml': 'v: 2',
    'far/away/word': 'one',
    'app/_overmodel/files/out': '{{v}} {{word}} {{> p}}',
    'app/_overmodel/partials/p': 'x',
  });
  await watch(p);
  for (const [change, text] of [
    [() => p.edit('base/overmodel.yaml', 'default: a', 'default: b'), '1 one x'],
    [() => p.write({ 'layers/b.yaml': 'v: 3' }), '3 one x'],
    [() => p.write({ 'far/away/word': 'two' }), '3 two x'],
    [() => p.write({ 'app/_overmodel/partials/p': 'y' }), '3 two y'],
  ]) {
    change();
    await until(() => p.read('app/out') === text);
  }
});

test('watch sees a folder that was missing, and one that is deleted and made again', async () => {
  const p = project({ 'model/a.yaml': 'word: {_metadata: {file: ../far/away/word}}', 'config/files/out': '{{word}}' });
  const running = await watch(p, ...DIRS);
  p.write({ 'far/away/word': 'one' });
  await until(() => p.exists('app/out'));
  p.remove('model');
  await until(() => running.output.includes('does not exist'));
  p.write({ 'model/a.yaml': 'word: two' });
  await until(() => p.read('app/out') === 'two');
});

test('watch applies every app again once a broken file that they share is mended', async () => {
  const p = project({
    'app/overmodel.yaml':
      'modelDirs: [../model]\napps: {a: {configDir: a, targetDir: one}, b: {configDir: b, targetDir: two}}\n',
    'model/shared.yaml': 'v: 1',
    'app/a/files/out': '{{v}}',
    'app/b/files/out': '{{v}}',
  });
  const running = await watch(p);
  const outputs = () => [p.read('app/one/out'), p.read('app/two/out')];
  p.write({ 'model/shared.yaml': 'v: [' });
  await until(() => running.output.includes('Not valid YAML'));
  expect(outputs()).toEqual(['1', '1']);
  p.write({ 'model/shared.yaml': 'v: 2' });
  await until(() => outputs().join() === '2,2');
});
