// V8 compiles a function when it is first called, so the cache is taken after the common commands have run once.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const { CACHE, load } = createRequire(import.meta.url)('../dist/overmodel.js');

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
  '.gitignore': '/.env\n',
};

const folder = mkdtempSync(join(tmpdir(), 'overmodel-'));
for (const [path, text] of Object.entries(PROJECT)) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}
process.chdir(folder);
// An earlier cache of the user's would be saved again in the place of a fresh one.
process.env.XDG_CACHE_HOME = folder;
spawnSync('git', ['init', '--quiet'], { stdio: 'ignore', env: { PATH: process.env.PATH } });
const { save, command } = load();
for (const line of [
  'apply --rule stage=a',
  'apply --rule stage=a --set e=four',
  'apply --rule stage=a',
  'apply --rule stage=a',
  'check --record-only',
  'check',
]) {
  if ((await command.execute(line.split(' '))) !== 0) throw new Error(`overmodel ${line} failed`);
}
save(CACHE, 0o644);
process.chdir(tmpdir());
rmSync(folder, { recursive: true });
