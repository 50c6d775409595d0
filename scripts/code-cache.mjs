// V8 compiles a function when it is first called, so the cache is taken after the common commands have run once.
// Usage: node scripts/code-cache.mjs apply|check|other
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const BIN = join(import.meta.dirname, '../dist/overmodel.js');
const { CACHE, load } = createRequire(import.meta.url)(BIN);

const APPLIES = [
  'apply --rule stage=a',
  'apply --rule stage=a --set e=four',
  'apply --rule stage=a',
  'apply --rule stage=a',
];
const LINES = {
  apply: APPLIES,
  check: ['check --record-only', 'check', 'check --staged'],
  other: [...APPLIES, 'diff --rule stage=a', 'get b.c'],
};

const PROJECT = {
  'overmodel.yaml': 'modelDirs: [model]\nsecrets: {mode: "0600"}\nrules:\n  stage: {values: [a, b]}\n',
  'model/a.json': '{"a": {"value": "one", "_metadata": {"type": "string"}}, "n": 1, "password": "word"}',
  'model/b.yaml': '# note\nb:\n  c: "{{a}}/two"\n  d: [1, 2]\n',
  'model/stage/a.properties': '# note\ne=three\n',
  '_overmodel/files/etc/a.json': '{"a": "{{a}}", "n": {{n}}}\n',
  '_overmodel/files/b.yaml': '# note\nb: {{b.c}}\nc: "{{e}}"\n',
  '_overmodel/files/c.properties': '# note\nc={{e}}\n',
  '_overmodel/files/.env': 'D={{password}}\n',
  '_overmodel/files/e.conf': 'e <<e>>\n{{#each b.d}}\n{{#if n}}{{this}}{{/if}}\n{{/each}}\n',
  '_overmodel/files/f.toml': '[f]\ne = "{{e}}"\nn = {{n}}\n',
  '.gitignore': '/.env\n/overmodel/\n',
};

const folder = mkdtempSync(join(tmpdir(), 'overmodel-'));
for (const [path, text] of Object.entries(PROJECT)) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}
process.chdir(folder);
// An earlier cache of the user's would be saved again in the place of a fresh one.
process.env.XDG_CACHE_HOME = folder;
// A build may run in a hook, whose variables name another repository.
for (const name of Object.keys(process.env)) if (/^(?:GIT|OVERMODEL)_/.test(name)) delete process.env[name];
const git = (...args) => spawnSync('git', args, { stdio: 'ignore' });
git('init', '--quiet');
if (process.argv[2] === 'check') {
  spawnSync(process.execPath, [BIN, ...APPLIES[0].split(' ')], { stdio: 'ignore' });
  git('add', '--all');
}
const { save, command } = load();
for (const line of LINES[process.argv[2]])
  // What the hook says depends on the user's settings of git.
  if ((await command.execute(line.split(' '))) !== 0 && !line.includes('--staged'))
    throw new Error(`overmodel ${line} failed`);
save(CACHE, 0o644);
process.chdir(tmpdir());
rmSync(folder, { recursive: true });
