// The language server on the large workload, beside a whole `validate`.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { startEditor } from '../test/support/lsp-client.js';
import { writeWorkload } from './workloads.mjs';

const [TEMPLATE, LAYER, PROJECT_FILE] = ['config/files/svc2/app.env', 'model/svc2.yaml', 'overmodel.yaml'];
const [SAMPLES, EDITS] = [21, 1000];

async function timed(action) {
  const started = performance.now();
  await action();
  return performance.now() - started;
}

const residentMiB = ({ pid }) => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)])) / 1024;

/** `run` times a program. Gives a row for each measure. */
export async function measureEditor(root, command, { run, median, env }) {
  writeWorkload('large', root);
  writeFileSync(join(root, PROJECT_FILE), 'modelDirs: [model]\nconfigDir: config\n');
  const validate = median(Array.from({ length: 3 }, () => run([...command, 'validate'], root)));
  const row = (label, ms) => [
    'editor',
    label,
    ms.toFixed(1),
    'validate',
    validate.toFixed(0),
    (ms / validate).toFixed(4),
    '',
  ];
  const editor = await startEditor(command, root, { env });

  /** Only a whole validation answers for the project file. */
  async function settle() {
    editor.write(PROJECT_FILE);
    await editor.diagnostics(PROJECT_FILE);
  }
  /** Makes a typo and mends it in turn, and waits for the mark to come or go. */
  function keystroke(name) {
    const [right, typo] = ['svc2.store.host}}', 'svc2.store.hots}}'];
    const mends = editor.textOf(name).includes(typo);
    editor.type(name, ...(mends ? [typo, right] : [right, typo]));
    const isMarked = (all) => all.some(({ message }) => message.includes('hots'));
    return editor.diagnostics(name, (all) => isMarked(all) !== mends);
  }
  async function sampled(label, action) {
    const times = [];
    for (let at = 0; at < SAMPLES; at++) times.push(await timed(() => action(at)).finally(() => pause(100)));
    return row(label, median(times));
  }
  const answered = async (what, place) => {
    if (!(await editor.ask(what, TEMPLATE, place))) throw new Error(`No ${what} at ${place}`);
  };

  try {
    for (const name of [TEMPLATE, LAYER]) editor.write(name);
    const rows = [row('start to all diagnostics', await timed(settle))];
    const places = ['svc2.p|ort', 'svc2.store.h|ost', 'svc2.store.u|ser', 'svc2.store.p|assword'];
    rows.push(await sampled('hover', (at) => answered('hover', places[at % places.length])));
    rows.push(await sampled('completion', (at) => answered('completion', ['{{|svc2', '{{svc2.|', '.store.|'][at % 3])));
    rows.push(await sampled('keystroke in a template', () => keystroke(TEMPLATE)));
    rows.push(await sampled('keystroke in a layer', () => keystroke(LAYER)));
    rows.push(row('first hover after that', await timed(() => answered('hover', places[0]))));
    for (let done = 0; done < EDITS;) {
      for (const end = done + EDITS / 5; done < end; done++) await keystroke(done % 4 ? TEMPLATE : LAYER);
      await settle();
      rows.push(['editor', `after ${done} more edits`, '', '', '', '', residentMiB(editor.child).toFixed(0)]);
    }
    return rows;
  } finally {
    await editor.stop();
  }
}
