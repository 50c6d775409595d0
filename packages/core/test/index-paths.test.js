const { inFolder, project } = require('../../../test/support/project');
const { readTrackedPaths } = require('../src/git/index-paths');
const { askGit } = require('../src/git/standing');

const NAMES = ['a', 'ab', 'abc', 'abcd', 'abcde', 'abcdef', 'abcdefg', 'abcdefgh', 'deep/er/é ö.env', 'far/b'];

function repository(...flags) {
  const p = project(
    inFolder('app', { ...Object.fromEntries(NAMES.map((name) => [name, name])), '.gitignore': '*.env\nloose' }),
  );
  p.git('init', '-q', ...flags);
  p.git('add', '-f', '.');
  p.commit();
  p.write({ 'app/loose': '', 'app/soon': '' });
  p.listed = () => p.git('ls-files', '-z').split('\0').slice(0, -1);
  return p;
}

test.each([
  ['as a commit leaves it', []],
  ['with a file that is meant to be added', ['add', '-N', 'soon']],
  ['with the untracked cache', ['update-index', '--force-untracked-cache']],
])('the index %s gives the paths that git lists', (_, args) => {
  const p = repository();
  if (args.length) p.git(...args);
  expect([...readTrackedPaths(p.path('app'))]).toEqual(p.listed());
});

test.each([
  ['of version 4', [], ['update-index', '--index-version', '4']],
  ['that is split', [], ['update-index', '--split-index']],
  ['that is sparse', [], ['sparse-checkout', 'set', '--cone', '--sparse-index', 'deep']],
  ['with SHA-256', ['--object-format=sha256'], ['status']],
  ['that lies elsewhere', ['--separate-git-dir', '../store'], ['status']],
])('git itself is asked about an index %s', (_, flags, args) => {
  const p = repository(...flags);
  p.git(...args);
  expect(readTrackedPaths(p.path('app'))).toBeUndefined();
  const locations = ['app/deep/er/é ö.env', 'app/loose'].map(p.path);
  expect(locations.map(askGit([p.path('app')], locations, p.env).value.isIgnored)).toEqual([false, true]);
});
