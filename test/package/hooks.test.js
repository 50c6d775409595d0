// Each recipe for a hook in the docs, followed as it is written, with the real tool.
const { chmodSync, cpSync, mkdirSync, readFileSync, symlinkSync } = require('node:fs');
const { delimiter, dirname, join } = require('node:path');
const { exits, ROOT } = require('../support/project');
const { describeWith } = require('../support/readers');
const { committed, SERVICE } = require('../support/repositories');

const PAGE = readFileSync(join(ROOT, 'docs/guide/hook-managers.md'), 'utf8');
const onPosix = process.platform === 'win32' ? describe.skip : describe;

/** Does what the code blocks under a heading say. A block after a line with a file's name is that file. */
function follow(p, heading, fill = String) {
  const section = PAGE.split(/^## /m).find((text) => text.startsWith(`${heading}\n`));
  const blocks = [...section.matchAll(/^(?:`([^`\n]+)`:\n\n)?```\w*\n([^]*?)^```$/gm)];
  expect(blocks).not.toEqual([]);
  for (const [, file, body] of blocks) {
    if (file) p.write({ [`app/${file}`]: fill(body) });
    else exits(0, p.exec('sh', ['-ec', body]));
  }
}

/** A repository with overmodel and husky among its dev dependencies. npm can reach no registry. */
function withPackages(folder) {
  const p = committed(SERVICE, folder);
  p.write({ 'app/package.json': '{"name": "shop"}\n', 'app/.gitignore': 'node_modules\n' });
  mkdirSync(p.path('app/node_modules/.bin'), { recursive: true });
  symlinkSync(join(ROOT, 'dist/overmodel.js'), p.path('app/node_modules/.bin/overmodel'));
  symlinkSync(join(ROOT, 'node_modules/husky/bin.js'), p.path('app/node_modules/.bin/husky'));
  chmodSync(join(ROOT, 'node_modules/husky/bin.js'), 0o755);
  const own = Object.entries(p.env).filter(([name]) => !/^(npm_|HUSKY|LEFTHOOK|CI$)/i.test(name));
  p.env = {
    ...Object.fromEntries(own),
    PATH: dirname(process.execPath) + delimiter + p.env.PATH,
    PRE_COMMIT_HOME: p.path('cache/pre-commit'),
    npm_config_cache: p.path('cache/npm'),
    npm_config_offline: 'true',
  };
  return p;
}

function expectGuarded(p, folder) {
  const commit = () => p.exec('git', ['commit', '-qm', 'next']);
  const stage = (files) => (p.write(files), p.git('add', '-A'));
  stage({ [`app/${folder}/app.conf`]: 'mine\n' });
  expect(exits(1, commit())).toContain('The contents of app.conf changed');
  stage({ [`app/${folder}/app.conf`]: 'port 80\n', [`app/${folder}/model/base.yaml`]: 'port: 81\n' });
  expect(exits(1, commit())).toContain('stale    app.conf');
  exits(0, p.run('-C', folder, 'apply'));
  stage({});
  // What is not staged is no part of the commit.
  p.write({ [`app/${folder}/app.conf`]: 'unstaged\n' });
  exits(0, commit());
  expect(p.read(`app/${folder}/app.conf`)).toBe('unstaged\n');
}

onPosix('the recipe', () => {
  test.each([
    ['With git alone', '.'],
    ['With husky', '.'],
    ['A project in a subfolder', 'services/shop'],
  ])('"%s" guards a commit', (heading, folder) => {
    const p = withPackages(folder);
    follow(p, heading);
    expectGuarded(p, folder);
  });

  describeWith('lefthook', 'version')('for lefthook', () => {
    test('guards a commit', () => {
      const p = withPackages('.');
      follow(p, 'With lefthook');
      expectGuarded(p, '.');
    });
  });

  describeWith('pre-commit', '--version')('for pre-commit', () => {
    test('guards a commit', () => {
      const p = withPackages('.');
      // This repository as it is after its build, which needs the registry.
      const { name, version, bin, files } = require('../../package.json');
      p.write({ 'tool/package.json': JSON.stringify({ name, version, bin, files }) });
      for (const path of ['dist', '.pre-commit-hooks.yaml'])
        cpSync(join(ROOT, path), p.path(`tool/${path}`), { recursive: true });
      for (const args of ['init -q', 'add -A', 'commit -qm first', 'tag v1'])
        p.git('-C', '../tool', ...args.split(' '));
      const settings = 'default_language_version: { node: system }\n';
      follow(
        p,
        'With pre-commit',
        (text) => settings + text.replace(/URL-\S+/, p.path('tool')).replace(/A-TAG\S+/, 'v1'),
      );
      expectGuarded(p, '.');
    });
  });
});
