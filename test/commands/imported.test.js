// Everyday work in a project that `import` made, whose apps all have a matrix.
const { codesIn } = require('../support/laid-out');
const { exits, inFolder, project, rules } = require('../support/project');

describe('in an imported project', () => {
  function imported(environments = ['dev', 'live']) {
    const p = project(
      inFolder('app', Object.fromEntries(environments.map((name) => [`a.${name}.yaml`, `host: ${name}.test\n`]))),
    );
    exits(0, p.run('import', 'a.{environment}.yaml'));
    p.codes = (...args) => codesIn(JSON.parse(p.run(...args, '--json').stdout));
    return p;
  }

  test("set says that a developer's rule from the environment reaches no matrix", () => {
    const p = imported();
    p.edit('app/overmodel.yaml', /^rules:\n/m, '$&  developer: {env: WHO}\n');
    const [, advice] = /a matrix does not take developer[^]*apply with: (.*)/.exec(
      exits(0, p.run('set', 'host=mine', ...rules('developer=ana', 'environment=dev'))),
    );
    exits(0, p.run('apply', ...advice.split(' ')));
    expect(p.read('app/a.dev.yaml')).toBe('host: mine\n');
    p.edit('app/overmodel.yaml', /^apps:\n/m, '$&  local: {configDir: local}\n');
    p.write({ 'app/local/files/b.txt': '{{host}}' });
    expect(p.codes('set', 'host=other', ...rules('developer=ana', 'environment=dev'))).toEqual([]);
  });

  test('adopt says that the edit reaches the other environments', () => {
    const p = imported();
    p.write({ 'app/a.dev.yaml': 'host: dev.test\ndebug: true\n' });
    expect(exits(0, p.run('adopt', 'a.dev.yaml'))).toContain('also written for environment=live\n');
    expect(p.codes('adopt', 'a.dev.yaml')).toEqual([]);
  });

  test('adopt heeds the `when` of a template, for the other environments too', () => {
    const p = imported();
    const adopt = (file) => p.run('adopt', file, ...rules('environment=dev'));
    p.write(inFolder('app', { 'all.txt': 'a\n', 'own.txt': 'a\n' }));
    p.write({ 'app/_overmodel/a/files.yaml': 'all.txt: {when: host}\nown.txt: {when: rules.environment == "dev"}\n' });
    expect(exits(254, adopt('all.txt'))).toContain('Every combination');
    exits(0, adopt('own.txt'));
    p.write({ 'app/own.txt': 'a\nb\n' });
    expect(exits(0, adopt('own.txt'))).not.toContain('notice');
  });

  test('a target with a merge conflict is not offered to adopt', () => {
    const p = imported();
    p.write({ 'app/a.dev.yaml': '<<<<<<< HEAD\nhost: a\n=======\nhost: b\n>>>>>>> other\n' });
    const output = exits(254, p.run('apply'));
    expect(output).toMatch(/merge conflict[^]*--accept a.dev.yaml/);
    expect(output).not.toContain('adopt');
  });

  test('check counts its combinations where their names would not fit a line', () => {
    const p = imported(Array.from({ length: 12 }, (_, at) => `e${at}`));
    expect(exits(0, p.run('check'))).toBe('12 targets clean against the model for 12 rule combinations\n');
  });
});

test.each([
  ['needs it, and so had no target there', '{{host}}', 'host'],
  ['does without it', '{{default host "none"}}', 'yaml.host'],
  ['does without it, and lacks another value here', '{{default host "none"}} {{token}}', 'yaml.host'],
])('the import of a declared environment, where another template %s', (_what, template, name) => {
  const p = project(
    inFolder('app', {
      'overmodel.yaml': 'modelDirs: [model]\nrules: {environment: {values: [dev, live, qa], default: dev}}\n',
      'model/a.yaml': 'token: {_metadata: {env: TOKEN}}\n',
      'dev.yaml': 'host: one\n',
      'live.yaml': 'host: two\n',
    }),
  );
  exits(0, p.run('import', '{environment}.yaml', '--exclude', 'overmodel.yaml'));
  p.edit('app/overmodel.yaml', /^apps:\n/m, '$&  local: {configDir: local}\n');
  p.write({ 'app/local/files/b.txt': template, 'app/qa.yaml': 'host: three\n' });
  const report = exits(0, p.run('import', '{environment}.yaml', '--exclude', 'overmodel.yaml'));
  expect(/Split off.*: (\S+) from host/.exec(report)?.[1] ?? 'host').toBe(name);
  exits(0, p.run('set', `${name}=four`, ...rules('environment=qa')));
  exits(0, p.run('apply', '--app', 'yaml'));
  expect(p.read('app/qa.yaml')).toBe('host: four\n');
});
