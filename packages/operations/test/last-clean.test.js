const { chmodSync, cpSync, readdirSync, symlinkSync, utimesSync } = require('node:fs');
const fc = require('fast-check');
// Only to see whether anything was rendered.
jest.mock('../../core/src/wanted/wanted', () => {
  const real = jest.requireActual('../../core/src/wanted/wanted');
  return { ...real, renderOutput: jest.fn(real.renderOutput) };
});
const { apply, plan } = require('../../../test/support/library');
const { inFolder, posixTest, project } = require('../../../test/support/project');
const { reportIfUnchanged } = require('../../core/src/plan/unchanged');
const { check } = require('../src/check/check');
const { renderOutput: rendered } = require('../../core/src/wanted/wanted');
const { resolveProject } = require('../../core/src/project/project');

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

const STAGED = {
  ...Object.fromEntries(Object.entries(CHANGES).filter(([name]) => name !== 'p.json')),
  stage: (p) => p.git('add', '-A'),
  untrack: (p) => p.git('rm', '-qf', '--cached', '--ignore-unmatch', 'a'),
  stagedOnly: (p) => (p.write({ 'app/a': 'edited' }), p.git('add', '-f', 'a'), p.write({ 'app/a': '1 1 1 1' })),
  stagedModelOnly: (p) => (
    p.write({ 'app/model/e/a.yaml': 'm: 3' }),
    p.git('add', 'model'),
    p.write({ 'app/model/e/a.yaml': 'm: 1' })
  ),
  raised: (p) => p.write({ 'app/overmodel.yaml': `${FILES['app/overmodel.yaml']}notices: {secret-in-git: error}\n` }),
  given: (_, options) => (options.rules = ['e=b']),
  apply: (_, options) => apply(options),
};

test('with that note, check and plan say what they say without it, and render nothing while all is clean', async () => {
  const reports = async (options) =>
    JSON.stringify([check(options), check({ ...options, staged: true }), await plan(options)]);
  const property = fc.asyncProperty(
    fc.array(fc.constantFrom(...Object.keys(STAGED)), { minLength: 2, maxLength: 4 }),
    async (changes) => {
      const p = project({
        ...FILES,
        'app/.gitignore': '/s',
        'app/_overmodel/files.yaml': "a: {mode: '0644'}\nown: {overwrite: false}",
      });
      const options = { cwd: p.path('app'), env: { PATH: process.env.PATH }, layers: [], configDirs: [] };
      p.git('init', '-q');
      await apply(options);
      p.commit();
      rendered.mockClear();
      await reports(options);
      expect(rendered).not.toHaveBeenCalled();
      for (const change of changes) await STAGED[change](p, options);
      const withNote = await reports(options);
      p.remove(`app/.overmodel/${readdirSync(p.path('app/.overmodel')).find(isNote)}`);
      expect(withNote).toBe(await reports(options));
      expect(rendered).toHaveBeenCalled();
    },
  );
  await fc.assert(property, {
    numRuns: Number(process.env.RUNS ?? 35),
    examples: Object.keys(STAGED).map((name) => [[name]]),
  });
});

test('a template that is ignored alone is seen, after all of them were', async () => {
  const p = project({ ...FILES, 'app/.gitignore': '/_overmodel/' });
  p.write({ 'app/overmodel.yaml': `${FILES['app/overmodel.yaml']}notices: {ignored-template: error}\n` });
  p.git('init', '-q');
  const options = { cwd: p.path('app'), env: { PATH: process.env.PATH } };
  expect((await apply(options)).ok).toBe(true);
  p.write({ 'app/.gitignore': '/_overmodel/files/*' });
  expect((await plan(options)).problems[0].code).toBe('ignored-template');
});

posixTest('a leftover target that was out of reach is seen once it is back', async () => {
  const p = project({ ...FILES, 'app/_overmodel/files/old': 'old', outside: 'old' });
  const options = { cwd: p.path('app'), env: {}, prune: true };
  await apply(options);
  for (const name of ['app/_overmodel/files/old', 'app/old']) p.remove(name);
  symlinkSync('../outside', p.path('app/old'));
  await apply(options);
  p.remove('app/old');
  p.write({ 'app/old': 'old' });
  await apply(options);
  expect(p.exists('app/old')).toBe(false);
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

describe("the library's options count by the values that they give", () => {
  async function written(...extras) {
    const p = project({ 'model/a.yaml': 'n: 1', 'config/files/a': '{{n}}' });
    for (const extra of extras)
      expect((await apply({ cwd: p.path('app'), modelDirs: ['../model'], configDir: '../config', ...extra })).ok).toBe(
        true,
      );
    return p.read('app/a');
  }
  const circular = {};
  circular.self = circular;
  const hidden = (n) => Object.defineProperty({ n }, 'toJSON', { value: () => 'same' });

  test.each([
    ['a BigInt', [{ set: { n: 9007199254740993n } }], '9007199254740993'],
    ['an unknown, circular option', [{ logger: circular }, { logger: circular }], '1'],
    ['two numbers that JSON spells alike', [{ set: { n: Infinity } }, { set: { n: -Infinity } }], '-Infinity'],
    ['a change that toJSON hides', [{ set: hidden(2) }, { set: hidden(3) }], '3'],
    ['a layer that changes', [2, 3].map((n) => ({ layers: [{ name: 'own', values: { n } }] })), '3'],
  ])('%s', async (_name, extras, expected) => {
    expect(await written(...extras)).toBe(expected);
  });
});
