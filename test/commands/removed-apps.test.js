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
