const { cpSync, readdirSync, statSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { BIN, exits, project } = require('../support/project');

function installed() {
  const p = project();
  cpSync(join(BIN, '..'), p.path('dist'), { recursive: true });
  p.env.XDG_CACHE_HOME = p.path('cache');
  p.cache = `dist/${readdirSync(p.path('dist')).find((name) => /^other-.*\.cache$/.test(name))}`;
  p.help = () => exits(0, p.exec(process.execPath, [p.path('dist/overmodel.js'), 'help']));
  return p;
}

test('an edit of the same length is not hidden by the code cache', () => {
  const p = installed();
  p.edit('dist/command.js', 'Show the commands', 'Shew the commands');
  expect(p.help()).toContain('Shew the commands');
});

test("a damaged cache is passed over, and one is kept in the user's folder instead", () => {
  const p = installed();
  const bytes = p.read(p.cache, null);
  writeFileSync(p.path(p.cache), bytes.fill(7, 2000, bytes.length >> 1));
  expect(p.help()).toBe(p.help());
  expect(readdirSync(p.path('cache/overmodel'))).toHaveLength(1);
});

test("under V8 flags of the user's own, the cache that one run leaves serves the next", () => {
  const p = installed();
  p.env.NODE_OPTIONS = '--max-old-space-size=300';
  const saved = () => (
    p.help(),
    readdirSync(p.path('cache/overmodel')).map((name) => statSync(p.path(`cache/overmodel/${name}`)).ino)
  );
  const first = saved();
  expect(first).toHaveLength(1);
  expect(saved()).toEqual(first);
});
