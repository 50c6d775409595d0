const { makePlan } = require('../src/plan/plan');
const { hashOf } = require('../src/record/hash');
const { OwnedMap, wholeFile } = require('../src/record/owned');

const bytesOf = (text) => new TextEncoder().encode(text);
const hash = (text) => hashOf(bytesOf(text));

/** The plan for one target that should hold "new". None of these folders exists. */
function planFor({ onDisk, recorded, baseline, choices, settings = {} }) {
  const owned = wholeFile('a');
  const template = { path: 'a', file: 'config/files/a', settings };
  const target = {
    path: 'a',
    shown: 'a',
    owned,
    template,
    bytes: bytesOf('new'),
    hash: hash('new'),
    secret: false,
    notices: [],
  };
  const output = { app: { cwd: '/nowhere', configDir: 'config', targetDir: '.' }, rules: [] };
  const committed = [{ owned, hash: hash(recorded ?? ''), rules: [], configDir: 'config' }];
  const record = {
    known: new OwnedMap(recorded ? [[owned, { committed }]] : []),
    state: {},
    applied: [],
    problems: [],
  };
  const disk = {
    root: '/nowhere',
    configDir: 'config',
    templatesRoot: '/nowhere/config/files',
    files: new OwnedMap([
      [owned, { ok: true, value: { location: '/nowhere/a', existing: onDisk && { bytes: bytesOf(onDisk) } } }],
    ]),
    folders: new Map(),
    baselines: new OwnedMap([[owned, baseline]]),
  };
  return makePlan({ output, targets: [target], folders: [], failed: [], problems: [] }, record, disk, choices);
}

test.each([
  ['a missing file is created', { recorded: 'old' }, 'create', false],
  ['the wanted text is left alone', { onDisk: 'new' }, 'unchanged', false],
  ['what was written is updated', { onDisk: 'old', recorded: 'old' }, 'update', false],
  ['an edit is drift', { onDisk: 'mine', recorded: 'old' }, 'drift', true],
  ['an accepted edit is replaced', { onDisk: 'mine', recorded: 'old', choices: { accept: ['a'] } }, 'update', true],
  [
    'what other recorded rules render is no edit',
    { onDisk: 'x', recorded: 'old', baseline: { rendered: [hash('x')] } },
    'update',
    false,
  ],
  ["1.0.24's copy stands for the record", { onDisk: 'mine', baseline: { legacy: hash('old') } }, 'drift', true],
  ["a file that is the user's is kept", { onDisk: 'mine', settings: { overwrite: false } }, 'keep', false],
])('%s', (_name, states, action, edited) => {
  const plan = planFor(states);
  expect(plan).toMatchObject({ steps: [{ action, edited }], problems: [] });
  // A function anywhere in the plan would make this throw.
  expect(structuredClone(plan).steps).toHaveLength(1);
});
