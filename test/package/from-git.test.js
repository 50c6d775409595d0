const { execFile } = require('node:child_process');
const { cpSync } = require('node:fs');
const { relative } = require('node:path');
const { pathToFileURL } = require('node:url');
const { promisify } = require('node:util');
const { expectExampleWith } = require('../support/example');
const { ROOT, posixTest, project } = require('../support/project');
const { startRegistry } = require('../support/registry');

posixTest("an install from git fetches few packages, and runs the README's example", async () => {
  const p = project();
  const isSource = (path) => !/(^|\/)(\.git|node_modules|dist|release|test)$/.test(relative(ROOT, path));
  cpSync(ROOT, p.path('tool'), { recursive: true, filter: isSource });
  for (const args of ['init -q', 'add -A', 'commit -qm first']) p.git('-C', '../tool', ...args.split(' '));
  const registry = await startRegistry();
  const env = {
    ...Object.fromEntries(Object.entries(p.env).filter(([name]) => !/^npm_/i.test(name))),
    npm_config_registry: registry.url,
    npm_config_noproxy: '127.0.0.1',
    npm_config_cache: p.path('cache'),
    npm_config_update_notifier: 'false',
  };
  const flags = ['--global', '--install-links', '--allow-git=all', '--prefix', p.path('global'), '--no-audit'];
  await promisify(execFile)('npm', ['install', ...flags, `git+${pathToFileURL(p.path('tool'))}`], {
    cwd: p.path('app'),
    env,
  }).finally(registry.stop);
  expect(registry.fetched.size).toBeGreaterThan(0);
  expect(registry.fetched.size).toBeLessThan(93);
  p.remove('tool');
  expectExampleWith(p, p.path('global/bin/overmodel'));
});
