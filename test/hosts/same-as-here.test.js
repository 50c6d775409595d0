// One history, played in a local folder and on a host with each kind of shell, has to leave the same files and reports.
const fs = require('node:fs');
const { join } = require('node:path');
const { fleet, stateOf, testWith } = require('../support/hosts');
const { programCalled } = require('../support/programs');
const { inFolder } = require('../support/project');

const IS_ROOT = process.getuid?.() === 0;
const EVERY_BYTE = Buffer.from(Array.from({ length: 70_000 }, (_, at) => (at * 7 + (at >> 8)) % 256));
const ODD = ["it's $(touch x) `a`; *", '-rf', ' é😀 %s ', '[a]/b c/-d'];

const settings = (mode) => `
a.conf: {test: [sh, -c, '! grep -q bad a.conf'], after: [sh, -c, 'echo "$0" >> ran', "it's $HOME"]}
checked: {verify: [grep, -qv, unfit, '{file}']}
private: {mode: '${mode}'${IS_ROOT ? ', owner: nobody, group: 12345' : ''}}
kept: {overwrite: false, mode: '${mode}'}
part.json: {own: keys}
hosts: {own: block, write: in-place}
`;

const TEMPLATES = {
  ...Object.fromEntries(ODD.map((name) => [name, "{{v}} \\n %s '\\'\r\n{{password}}"])),
  'part.json': '{"v": "{{v}}"}',
  'private/deep/x': '{{v}}',
  'linked/through': '{{v}}',
  'empty/.gitkeep': '',
  'old/gone': '',
  becomes: 'a file',
  binary: EVERY_BYTE,
  checked: '{{v}}',
  hosts: '{{v}}\n',
  kept: '{{v}}',
  alias: '{{v}}',
  script: '#!/bin/sh\n',
};

/** Gives what each step has reported and left. */
async function play(p, dir, options) {
  const steps = [];
  const at = (name) => p.path(dir + name);
  async function step(v, more) {
    const { applied, problems, notices, targets } = await p.rollOut({ ...options, set: { v }, ...more });
    steps.push({
      applied,
      codes: [...problems, ...notices].map(({ code }) => code),
      targets: targets.map(({ path, action, backup }) => [path.replace('me@one:~/etc/', ''), action, Boolean(backup)]),
      files: stateOf(at(''))
        .filter(({ name }) => !name.includes('clean-'))
        .map((file) => ({
          ...file,
          name: file.name.replace(/\d{8}T\d{6}Z(-\d)?/, 'STAMP'),
          content: file.content?.replaceAll(/"configDir":"[^"]*"|"rules":\[.*?\]/g, ''),
        })),
    });
  }
  p.write(inFolder(dir, { 'part.json': '{"mine": 1}', hosts: 'mine\n', 'real/.keep': '' }));
  fs.symlinkSync('real', at('linked'));
  fs.symlinkSync('real/not-yet', at('alias'));
  fs.chmodSync(p.path('app/web/files/script'), 0o755);
  await step('a long first value');
  await step('a long first value');
  await step('unfit');
  fs.chmodSync(at('a.conf'), 0o604);
  p.write({ [dir + ODD[0]]: 'by hand', 'app/web/files.yaml': settings('0640') });
  for (const name of ['old', 'becomes', 'alias']) p.remove(`app/web/files/${name}`);
  p.write({ 'app/web/files/becomes/a/folder': '' });
  await step('short', { prune: true });
  await step('bad', { prune: true, acceptAll: true });
  await step('short', { prune: true, acceptAll: true });
  fs.symlinkSync(p.path('app/model'), at('out'));
  fs.symlinkSync('loop', at('loop'));
  fs.mkdirSync(at('folder'));
  p.write(inFolder('app/web/files', { 'out/x': '', 'loop/x': '', folder: '', 'ran/x': '' }));
  await step('short');
  return steps;
}

function project() {
  return fleet(['one'], {
    ...inFolder('web/files', TEMPLATES),
    'web/files.yaml': settings('0600'),
    'model/secret.yaml': 'password: "Plum7 \'otter\\\\"',
  });
}

let local;
const playedHere = () => (local ??= play(project(), 'here/', { configDir: 'web', targetDir: '../here' }));

/** A host with BusyBox has no other programs. */
function loginWith(p, shell) {
  fs.mkdirSync(p.path('bin'));
  const applets = shell === 'busybox' ? p.exec(programCalled(shell), ['--list']).stdout.trim().split('\n') : ['sh'];
  for (const name of applets) fs.symlinkSync(programCalled(shell), join(p.path('bin'), name));
  return `PATH=${p.path('bin')}${shell === 'busybox' ? '' : ':$PATH'}`;
}

for (const shell of ['dash', 'bash', 'busybox', 'mksh'])
  testWith(shell)(`a host with ${shell} ends as a local folder does`, async () => {
    const p = project();
    const there = await play(p, p.on('one'), { env: { LOGIN: loginWith(p, shell) } });
    const here = await playedHere();
    expect(
      here.map(({ codes }) =>
        codes
          .filter((code) => code !== 'open-secret')
          .sort()
          .join(),
      ),
    ).toEqual([
      '',
      '',
      'verify-failed',
      'drift',
      'test-failed',
      '',
      'blocked-path,blocked-path,unreadable,unsafe-path',
    ]);
    for (const [at, step] of here.entries()) expect({ at, ...there[at] }).toEqual({ at, ...step });
  });
