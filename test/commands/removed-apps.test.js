const { exits, project } = require('../support/project');

function withoutSecondApp() {
  const settings = 'modelDirs: [../model]\napps:\n  one: {configDir: one}\n';
  const p = project({
    'app/overmodel.yaml': `${settings}  two: {configDir: two}\n`,
    'model/a.yaml': 'v: 1',
    'app/one/files/a.txt': 'a',
    'app/two/files/b.txt': 'b',
  });
  exits(0, p.run('apply'));
  p.write({ 'app/overmodel.yaml': settings });
  return p;
}

test('the targets of an app that is gone are orphans', () => {
  const p = withoutSecondApp();
  p.remove('app/two');
  exits(0, p.run('apply', '--app', 'one', '--prune'));
  expect(exits(0, p.run('apply', '--strict'))).toMatch(/kept +b\.txt/);
  exits(0, p.run('apply', '--prune'));
  expect(p.exists('app/b.txt')).toBe(false);
  exits(0, p.run('check'));
});

test('while its templates are there, its targets stay, and one that is deleted can be forgotten', () => {
  const p = withoutSecondApp();
  exits(0, p.run('apply', '--prune'));
  p.remove('app/b.txt');
  expect(exits(1, p.run('check'))).toContain('add --prune');
  exits(0, p.run('apply', '--prune'));
  exits(0, p.run('check'));
});

describe('a config dir that only a flag gives', () => {
  function withExtraDir(settings) {
    const p = project({
      'app/overmodel.yaml': `modelDirs: [../model]\n${settings}`,
      'model/a.yaml': 'v: 1',
      'app/one/files/a.txt': 'a',
      'app/extra/files/b.txt': 'b',
    });
    exits(0, p.run('apply'));
    exits(0, p.run('apply', '--config-dir', 'extra'));
    return p;
  }

  test('keeps its targets when it is gone, and those that are gone too can be forgotten', () => {
    const p = withExtraDir('configDir: one');
    p.remove('app/extra');
    exits(0, p.run('apply', '--prune'));
    expect(p.read('app/b.txt')).toBe('b');
    p.remove('app/b.txt');
    exits(1, p.run('check'));
    exits(0, p.run('apply', '--prune'));
    exits(0, p.run('check'));
  });

  test('still misses a target that it makes, after a prune without it', () => {
    const p = withExtraDir('configDir: one');
    p.remove('app/b.txt');
    exits(0, p.run('apply', '--prune'));
    expect(exits(1, p.run('check'))).toMatch(/missing +b\.txt/);
  });

  test('is no removed app in a clone that lacks it because git ignores it', () => {
    const p = withExtraDir('apps: {one: {configDir: one}}');
    p.git('init', '-q');
    p.write({ 'app/.gitignore': 'extra/\n' });
    p.remove('app/extra');
    exits(0, p.run('apply', '--prune'));
    expect(p.read('app/b.txt')).toBe('b');
  });
});
