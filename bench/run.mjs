// Whole-process runs in pairs, so that both sides see the same machine. Usage: npm run bench [-- WORKLOAD...]
// With OVERMODEL=release/overmodel, it times that executable.
import { deepStrictEqual } from 'node:assert';
import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { measureEditor } from './editor.mjs';
import { FEW_KEYS, GROWING, writeFiles } from './growth.mjs';
import { measureHosts } from './hosts.mjs';
import { APPLIED_ENVIRONMENT, WORKLOADS, writeWorkload } from './workloads.mjs';

const here = import.meta.dirname;
const COMMAND = process.env.OVERMODEL
  ? [resolve(process.env.OVERMODEL)]
  : [process.execPath, join(here, '../dist/overmodel.js')];
const DIRS = ['--model-dir', '../model', '--config-dir', '../config'];
const APPLY = [...COMMAND, 'apply', ...DIRS, '--rule', `environment=${APPLIED_ENVIRONMENT}`];
const PAIRS = { small: 41, medium: 21, large: 9, fleet: 1, checked: 15 };
const IDENTITY = ['-c', 'user.name=bench', '-c', 'user.email=bench@example.org'];

// Extra certificates double Node's start-up, which would flatter every ratio.
const env = { ...process.env };
delete env.NODE_EXTRA_CA_CERTS;

const scratch = mkdtempSync(join(tmpdir(), 'overmodel-bench-'));
env.XDG_CACHE_HOME = join(scratch, 'cache');
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

function run([program, ...args], cwd, extraEnv) {
  const started = performance.now();
  const { status, stderr } = spawnSync(program, args, { cwd, env: { ...env, ...extraEnv }, maxBuffer: Infinity });
  if (status !== 0) throw new Error(`${args.join(' ')} failed:\n${stderr}`);
  return performance.now() - started;
}

/** By GNU time, where there is one. */
function peakMiB(args, cwd) {
  const { stderr } = spawnSync('time', ['--format=peak %M', ...args], { cwd, env, maxBuffer: Infinity });
  const kibibytes = /peak (\d+)\s*$/.exec(stderr ?? '')?.[1];
  return kibibytes ? (kibibytes / 1024).toFixed(0) : '';
}

function copied(from, to) {
  cpSync(from, to, { recursive: true });
  return to;
}

function outputsIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter(
    (path) => !path.startsWith('.') && statSync(join(folder, path)).isFile(),
  );
  return new Map(paths.map((path) => [path, readFileSync(join(folder, path), 'utf8')]));
}

function measure(name) {
  const root = mkdtempSync(join(scratch, 'workload-'));
  writeWorkload(name, root);
  // Each cold run gets a new folder: deleting the old one would make the file system slow for whichever side came next.
  let folders = 0;
  const fresh = () => mkdirSync(join(root, `app${folders++}`), { recursive: true });
  const repository = () => {
    const folder = fresh();
    run(['git', 'init', '--quiet'], folder);
    writeFileSync(join(folder, '.gitignore'), '*.env\n');
    return folder;
  };
  const floor = { label: 'floor', args: [process.execPath, join(here, 'floor.mjs')], folder: fresh };
  const cold = { label: 'cold apply', args: APPLY, folder: repository };
  const [floorFolder, applied] = [fresh(), repository()];
  run(floor.args, floorFolder);
  run(APPLY, applied);
  deepStrictEqual(outputsIn(applied), outputsIn(floorFolder));

  function pair(subject, reference) {
    const time = ({ args, folder }) => run(args, folder());
    const times = Array.from({ length: PAIRS[name] ?? 5 }, (_, index) =>
      index % 2 ? [time(subject), time(reference)] : [time(reference), time(subject)].reverse(),
    );
    const [own, other] = [0, 1].map((side) => median(times.map((both) => both[side])).toFixed(0));
    const ratio = median(times.map(([a, b]) => a / b)).toFixed(2);
    const memory = peakMiB(subject.args, subject.folder());
    console.log(`| ${[name, subject.label, own, reference.label, other, ratio, memory].join(' | ')} |`);
  }

  function commit(...paths) {
    run(['git', 'init', '--quiet'], root);
    run(['git', 'add', 'model', 'config', ...paths], root);
    run(['git', ...IDENTITY, 'commit', '--quiet', '-m', 'all'], root);
  }

  /** A commit of the application's own code, with the model, the templates and the targets in one repository. */
  function hook() {
    const folder = fresh();
    writeFileSync(join(folder, '.gitignore'), '*.env\n');
    commit();
    run(APPLY, folder);
    commit(folder);
    writeFileSync(join(folder, 'main.js'), 'start();\n');
    run(['git', 'add', 'main.js'], folder);
    return { label: 'check --staged', args: [...COMMAND, 'check', '--staged', ...DIRS], folder: () => folder };
  }

  /** A first apply with the model as a git source whose commit is in the cache, and with the same model as a folder. */
  function sourceAndFolder() {
    const [source, folder] = ['{git: .., path: model}', '../model'].map((entry) => {
      const first = fresh();
      const settings = `modelDirs: [${entry}]\nconfigDir: ../config\n`;
      writeFileSync(join(first, 'overmodel.yaml'), settings);
      run([...COMMAND, 'update'], first);
      const args = [...COMMAND, 'apply', '--rule', `environment=${APPLIED_ENVIRONMENT}`];
      return { args, folder: () => copied(first, repository()) };
    });
    return [
      { ...source, label: 'warm git source' },
      { ...folder, label: 'a folder' },
    ];
  }

  const inApplied = (label, args) => ({ label, args, folder: () => applied });
  if (name === 'checked') {
    const validate = [...COMMAND, 'validate', ...DIRS];
    return pair(
      inApplied('validate, 100 checks', [...validate, '--model-dir', '../checks']),
      inApplied('no checks', validate),
    );
  }
  if (name === 'fleet') {
    commit();
    const file = join(root, 'model/svc1.yaml');
    writeFileSync(file, readFileSync(file, 'utf8').replace('5432', '6432'));
    for (const args of [
      ['validate'],
      ['impact', '--since', 'HEAD'],
      ['explain', 'svc0.store.url'],
      ['docs', '--format', 'html'],
      ['types'],
    ])
      pair(inApplied(args[0], [...COMMAND, ...args, ...DIRS]), cold);
    return;
  }
  pair(cold, floor);
  if (!/^(small|medium|large)$/.test(name)) return;
  const unchangedFloor = { ...floor, folder: () => floorFolder };
  pair(inApplied('apply, no change', APPLY), unchangedFloor);
  pair(hook(), unchangedFloor);
  pair(...sourceAndFolder());
  if (spawnSync('pkl', ['--version']).status === 0) {
    copyFileSync(join(here, 'floor.pkl'), join(root, 'floor/floor.pkl'));
    const pkl = { label: 'Pkl', args: ['pkl', 'eval', '-m', '.', '../floor/floor.pkl'], folder: fresh };
    const folder = fresh();
    run(pkl.args, folder);
    deepStrictEqual(outputsIn(folder), outputsIn(floorFolder));
    pair(pkl, floor);
  }
  if (name === 'small')
    pair(inApplied('check', [...COMMAND, 'check']), inApplied('node -e 0', [process.execPath, '-e', '0']));
}

function measureGrowth() {
  for (const { label, args, files } of GROWING) {
    const time = (keys) => run([...COMMAND, ...args], writeFiles(mkdtempSync(join(scratch, 'growth-')), files(keys)));
    const times = Array.from({ length: 3 }, () => [time(10 * FEW_KEYS), time(FEW_KEYS)]);
    const [many, few] = [0, 1].map((side) => median(times.map((both) => both[side])).toFixed(0));
    const ratio = median(times.map(([a, b]) => a / b)).toFixed(2);
    console.log(`| growth | ${label} | ${many} | a tenth of the keys | ${few} | ${ratio} | |`);
  }
}

console.log(`Node ${process.version}, ${process.platform}, ${cpus().length} × ${cpus()[0].model}\n`);
console.log('| workload | run | ms | against | ms | ratio | peak MiB |\n| --- | --- | --: | --- | --: | --: | --: |');
const OTHERS = {
  hosts: (root) => measureHosts(root, COMMAND, { run, outputsIn }),
  editor: (root) => measureEditor(root, COMMAND, { run, median, env }),
};
const ALL = [...Object.keys(WORKLOADS), 'growth', ...Object.keys(OTHERS)];
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : ALL)
    if (name === 'growth') measureGrowth();
    else if (OTHERS[name])
      for (const row of await OTHERS[name](mkdtempSync(join(scratch, name)))) console.log(`| ${row.join(' | ')} |`);
    else measure(name);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
