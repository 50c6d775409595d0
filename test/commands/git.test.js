const { chmodSync } = require('node:fs');
const { COMMAND_LINE, exits, posixTest, rules } = require('../support/project');
const { CONF, DRIFT, conf, site } = require('../support/site');

function repository(more) {
  const p = site(more);
  p.git('init', '-q', '-b', 'main', '..');
  exits(0, p.apply(...rules('environment=staging')));
  p.commit();
  return p;
}

function clone(p) {
  p.git('clone', '-q', p.root, p.path('clone'));
  p.cwd = 'clone/app';
}

test('two developers with their own rules leave git clean', () => {
  const p = repository({
    'app/.gitignore': 'a.conf',
    'config/files/same.txt': 'the same for all',
    'model/developer/ann.yaml': 'port: 1',
  });
  clone(p);
  exits(0, p.apply(...rules('environment=production', 'developer=ann')));
  expect([p.read(`clone/${CONF}`), p.git('status', '--porcelain')]).toEqual([conf('live', 1), '']);
  exits(0, p.with('check', '--staged'));
});

test('a fresh clone finds a committed edit, and a stale target under the recorded rules', () => {
  const p = repository();
  clone(p);
  expect(exits(0, p.with('check'))).toContain('environment=staging');
  p.write({ 'clone/model/environment/staging.yaml': 'port: 82' });
  expect(exits(1, p.with('check'))).toContain('stale    etc/a.conf');
  expect(exits(1, p.with('diff', '--exit-code', ...rules('environment=staging')))).toContain(
    '@@ -2,4 +2,4 @@\n \n # web\n \n-port 81\n+port 82\n',
  );
  p.write({ [`clone/${CONF}`]: 'edited' });
  expect(exits(254, p.run('check'))).toContain(DRIFT);
  exits(254, p.apply(...rules('environment=production'), '--strict'));
});

test('a clean merge of two applied changes is not drift', () => {
  const p = repository();
  const change = (files) => {
    p.write(files);
    exits(0, p.apply(...rules('environment=staging')));
    p.commit();
  };
  p.git('checkout', '-qb', 'topic');
  change({ 'model/environment/staging.yaml': 'port: 82' });
  p.git('checkout', '-q', 'main');
  change({ 'model/base.yaml': 'host: moved\nport: 80' });
  p.git('merge', '-q', 'topic', '-m', 'merge');
  expect(p.read(CONF)).toBe(conf('moved', 82));
  exits(0, p.with('check'));
  exits(0, p.apply(...rules('environment=production'), '--strict'));
  expect(p.read('app/.overmodel/record.jsonl').match(/a\.conf/g)).toHaveLength(1);
});

test('check --staged judges the index and not the work tree', () => {
  const p = repository();
  p.write({ [CONF]: 'edited' });
  exits(0, p.run('check', '--staged'));
  p.git('add', '-A');
  p.write({ [CONF]: conf('base', 81) });
  exits(0, p.run('check'));
  expect(exits(254, p.run('check', '--staged'))).toContain(DRIFT);
});

posixTest('a git hook refuses a hand edit and passes an applied change', () => {
  const p = repository();
  p.write({
    '.git/hooks/pre-commit': `#!/bin/sh\ncd app && exec ${COMMAND_LINE} check --staged\n`,
    [CONF]: 'edited',
  });
  chmodSync(p.path('.git/hooks/pre-commit'), 0o755);
  expect(exits(1, p.exec('git', ['commit', '-qam', 'edit']))).toMatch(/adopt etc\/a.conf[^]*--accept etc\/a.conf/);
  exits(0, p.apply(...rules('environment=production'), '--accept-all'));
  p.git('commit', '-qam', 'apply');
});

test("check falls back on the record when the project file's model is out of reach", () => {
  const p = repository({ 'app/overmodel.yaml': 'modelDirs: [../model, ../sensitive]\nconfigDir: ../config' });
  expect(exits(0, p.run('check'))).toContain('The model was left out');
});

test('check --staged reads the model from the index, and needs no secret of an ignored target', () => {
  const p = site({
    'app/overmodel.yaml': 'modelDirs: [../model]\nconfigDir: ../config',
    'config/files/.env': 'P={{word}}',
    'model/own.yaml': 'word: x',
    '.gitignore': 'own.yaml\n/app/.env',
  });
  p.git('init', '-q', '..');
  exits(0, p.run('apply'));
  p.commit();
  p.remove('model/own.yaml');
  p.edit('model/base.yaml', '80', '90');
  expect(exits(0, p.run('check', '--staged'))).toContain('against the model');
  p.git('add', '../model');
  exits(1, p.run('check', '--staged'));
});

test('a target that another branch added is not missing on this one', () => {
  const p = repository();
  p.git('checkout', '-qb', 'topic');
  p.write({ 'config/files/new': '' });
  exits(0, p.apply(...rules('environment=staging')));
  p.commit();
  p.git('checkout', '-q', 'main');
  exits(0, p.run('check'));
});

test('impact follows the dirs that the project file had then', () => {
  const p = repository({
    'app/overmodel.yaml': 'modelDirs: [../model]\nconfigDir: ../config',
    'more/a.yaml': 'port: 1',
  });
  p.git('mv', '../config', '../moved');
  p.edit('app/overmodel.yaml', '../config', '../moved');
  const effects = () => JSON.parse(p.run('impact', '--since', 'HEAD', '--json').stdout).effects;
  expect(effects()).toEqual([]);
  p.edit('app/overmodel.yaml', ']', ', ../more]');
  expect(effects()).toMatchObject([{ variables: [{ name: 'port', to: '1' }] }]);
  exits(0, p.run('apply', ...rules('environment=staging')));
  expect(p.read('app/.overmodel/record.jsonl')).toContain('../moved');
});

describe('impact', () => {
  test('groups equal effects, counts the rest, and leaves the work tree alone', () => {
    const p = repository({ 'model/environment/test.yaml': 'unused: 1', 'model/environment/dev.yaml': 'unused: 2' });
    p.edit('model/base.yaml', 'base', 'moved');
    const before = p.tree('.');
    expect(p.json('impact', '--since', 'HEAD')).toMatchObject({
      unaffected: 1,
      effects: [
        {
          combinations: [['environment=dev'], ['environment=staging'], ['environment=test']],
          variables: [{ name: 'host', from: 'base', to: 'moved' }],
          targets: [{ path: 'etc/a.conf', change: 'changed', diff: expect.stringContaining('+host moved') }],
        },
      ],
    });
    expect(p.tree('.')).toEqual(before);
  });

  test('reads each dir from its own repository, and names those that it cannot compare', () => {
    const p = site({ 'loose/a.yaml': 'x: 1' });
    for (p.cwd of ['model', 'config']) {
      p.git('init', '-q');
      p.commit();
    }
    p.cwd = 'app';
    p.write({ 'model/environment/staging.yaml': 'port: 82', 'config/files/new.txt': '{{port}}' });
    const { effects, uncompared } = p.json('impact', '--since', 'HEAD', '--model-dir', '../loose');
    expect(effects.map(({ targets }) => targets.map(({ path, change }) => `${change} ${path}`))).toEqual([
      ['added new.txt'],
      ['changed etc/a.conf', 'added new.txt'],
    ]);
    expect(uncompared).toMatchObject([{ path: '../loose' }]);
    expect(exits(254, p.with('impact', '--since', 'no-such-ref'))).toContain('no commit no-such-ref');
  });

  test('says what a change breaks', () => {
    const p = repository();
    p.write({ 'model/environment/staging.yaml': 'port: null' });
    expect(exits(254, p.with('impact', '--since', 'HEAD'))).toMatch(
      /environment=staging\n {2}breaks: port has no value/,
    );
  });

  test('writes Markdown that a value cannot break, and masks a value that only now is secret', () => {
    const p = repository({ 'model/x.yaml': 'word: kiwi', 'config/files/w': '{{word}}' });
    p.write({
      'model/base.yaml': 'host: "a|b\\n```\\n</details>"\nport: 80',
      'model/x.yaml': 'word: {value: mango, _metadata: {secret: true}}',
    });
    const markdown = exits(0, p.with('impact', '--since', 'HEAD', '--format', 'markdown'));
    expect(markdown).toMatch(/^## .*\n\nAffected: 2 [^]*<details><summary>[^]*\n````diff\n/);
    expect(markdown).toContain('| `host` | `base` | a&#124;b<br>\\`\\`\\`<br>&#60;/details&#62; |');
    expect(markdown).not.toMatch(/kiwi|mango/);
  });
});
