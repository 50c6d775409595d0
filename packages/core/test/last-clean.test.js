const { chmodSync, cpSync, readdirSync, utimesSync } = require('node:fs');
const fc = require('fast-check');
const { apply } = require('../../../test/support/library');
const { inFolder, project } = require('../../../test/support/project');
const { reportIfUnchanged } = require('../src/operations/apply/last-clean');
const { resolveProject } = require('../src/project/project');

const FILES = inFolder('app', {
  'overmodel.yaml': 'modelDirs: [model]\nrules: {e: {env: E, default: a}}\n',
  'model/a.yaml': 'n: 1\nv: {value: 1, _metadata: {env: V}}\ntoken: {_metadata: {file: ../token}}\n',
  'model/e/a.yaml': 'm: 1',
  'model/e/b.yaml': 'm: 2',
  token: 'Kiwi-1',
  '_overmodel/files.yaml': "a: {mode: '0644'}\nown: {overwrite: false}\np.json: {own: keys}",
  '_overmodel/partials/p': '1',
  '_overmodel/files/a': '{{n}} {{m}} {{v}} {{> p}}',
  '_overmodel/files/s': '{{token}}',
  '_overmodel/files/own': '',
  '_overmodel/files/p.json': '{"n": {{n}}}',
});

/** Same length, same times. */
const bump = (name) => (p) => (p.edit(`app/${name}`, '1', '7'), utimesSync(p.path(`app/${name}`), 1, 1));

const CHANGES = {
  nothing: () => undefined,
  ...Object.fromEntries(
    ['model/a.yaml', 'model/e/a.yaml', 'token', '_overmodel/partials/p', 'a', 'p.json'].map((name) => [
      name,
      bump(name),
    ]),
  ),
  layer: (p) => p.write({ 'app/model/z.yaml': 'n: 5' }),
  template: (p) => p.write({ 'app/_overmodel/files/d/new': '' }),
  settings: (p) => p.edit('app/overmodel.yaml', 'default: a', 'default: b'),
  fileSettings: (p) => p.edit('app/_overmodel/files.yaml', '644', '640'),
  mode: (p) => chmodSync(p.path('app/a'), 0o600),
  removed: (p) => p.exists('app/own') && p.remove('app/own'),
  ignored: (p) => p.write({ 'app/.gitignore': '/a' }),
  tracked: (p) => p.git('add', '-f', 's'),
  record: (p) => p.write({ 'app/.overmodel/record.jsonl': '{"version":1}\n' }),
  variable: (_, options) => (options.env.V = '9'),
  rule: (_, options) => (options.env.E = 'b'),
  flag: (_, options) => (options.set = { n: 3 }),
};

const isNote = (name) => /clean-/.test(name);
const outcome = (p, report) => [
  JSON.stringify(report),
  Object.entries(p.tree()).filter(([name]) => !isNote(name)),
  p.mode('app/a'),
];

test('with the note of a clean run, any change of input gives what a full run gives', async () => {
  let shortcuts = 0;
  const property = fc.asyncProperty(
    fc.array(fc.constantFrom(...Object.keys(CHANGES)), { minLength: 1, maxLength: 3 }),
    async (changes) => {
      const p = project(FILES);
      const options = { cwd: p.path('app'), env: { PATH: process.env.PATH }, layers: [], configDirs: [] };
      p.git('init', '-q');
      await apply(options);
      for (const change of changes) {
        if (reportIfUnchanged(options, resolveProject(options))) shortcuts++;
        CHANGES[change](p, options);
        const full = project();
        cpSync(p.root, full.root, { recursive: true, filter: (path) => !isNote(path) });
        expect(outcome(p, await apply(options))).toEqual(
          outcome(full, await apply({ ...options, cwd: full.path('app') })),
        );
      }
      expect(p.read(`app/.overmodel/${readdirSync(p.path('app/.overmodel')).find(isNote)}`)).not.toContain('Kiwi');
    },
  );
  await fc.assert(property, {
    numRuns: Number(process.env.RUNS ?? 30),
    examples: Object.keys(CHANGES).map((name) => [[name]]),
  });
  expect(shortcuts).toBeGreaterThan(20);
});

test('a command is never skipped', async () => {
  const command = [process.execPath, '-p', 'fs.appendFileSync("../runs", "x"); 1'];
  const p = project(
    inFolder('app', {
      'model/a.json': JSON.stringify({ a: { _metadata: { command } } }),
      '_overmodel/files/a': '{{a}}',
    }),
  );
  for (let times = 0; times < 3; times++)
    await apply({ cwd: p.path('app'), modelDirs: ['model'], allowCommands: true });
  expect(p.read('app/runs')).toBe('xxx');
});
