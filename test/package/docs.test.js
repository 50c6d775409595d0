// The manual's commands, run as it shows them.
const { dirname } = require('node:path');
const YAML = require('yaml');
const { copyExamples } = require('../support/example');
const { blocksIn, follow, PAGES, readersMachine, textOf } = require('../support/manual');
const { exits, posixTest } = require('../support/project');

const hasBlock = (page, language) => blocksIn(textOf(page)).some((block) => block.language === language);

function followed(page) {
  const p = readersMachine();
  if (page.startsWith('examples/')) {
    copyExamples(p);
    p.cwd += `/${dirname(page)}`;
  }
  for (const { command, output, shown } of follow(p, textOf(page)))
    expect({ command, output }).toEqual({ command, output: shown });
  return p;
}

posixTest.each(PAGES.filter((page) => hasBlock(page, 'console')))('the commands in %s print what it shows', (page) => {
  followed(page);
});

test('every command of the guide is in a block that a test runs', () => {
  // hooks.test.js follows that page, with the real tools.
  expect(PAGES.filter((page) => page.startsWith('docs/guide/') && hasBlock(page, 'sh'))).toEqual([
    'docs/guide/hook-managers.md',
  ]);
});

posixTest("the guide's pipelines pass in a fresh clone, and fail for a target that is behind the model", () => {
  const p = followed('docs/guide/ci.md');
  p.commit();
  p.git('clone', '-q', '.', '../clone');
  p.cwd = 'clone';
  Object.assign(p.env, {
    GITHUB_BASE_REF: 'main',
    GITHUB_STEP_SUMMARY: p.path('summary.md'),
    CI_MERGE_REQUEST_DIFF_BASE_SHA: 'origin/main',
  });
  const read = (file) => YAML.parse(p.read(`clone/${file}`));
  const pipelines = [
    read('.github/workflows/config.yml').jobs.config.steps.flatMap(({ run }) => run ?? []),
    read('.gitlab-ci.yml').config.script,
  ].map((lines) =>
    lines
      .filter((line) => line !== 'npm ci')
      .join('\n')
      .replaceAll('npx --no ', ''),
  );

  exits(0, p.run('set', 'app.name=bakery'));
  p.commit();
  for (const script of pipelines) expect(exits(1, p.exec('sh', ['-ec', script]))).toContain('stale');
  exits(0, p.run('apply'));
  p.commit();
  for (const script of pipelines) expect(exits(0, p.exec('sh', ['-ec', script]))).not.toContain('notice');
  expect(p.read('summary.md')).toContain('+  "name": "bakery"');
});
