const { spawnSync } = require('node:child_process');
const fc = require('fast-check');
const { awkwardText, renderOrRefuse } = require('./awkward');
const { project } = require('./project');

/** `describe`, or `describe.skip` if this probe of a program fails. */
const describeWith = (program, ...args) =>
  spawnSync(program, args, { env: { ...process.env, CHECKPOINT_DISABLE: '1' } }).status === 0
    ? describe
    : describe.skip;

/** What a program prints, when it runs in a new folder with these files. */
function printed(files, program, args, options) {
  const folder = project(files);
  const env = { ...folder.env, CHECKPOINT_DISABLE: '1', LC_ALL: 'C.UTF-8', ...options?.env };
  const run = folder.exec(program, args, { cwd: folder.root, ...options, env });
  if (run.status !== 0) throw new Error(`${program} failed: ${run.output.slice(0, 2000)}`);
  return options?.stream ? run[options.stream] : run.stdout;
}

/** A reader for `allReadBack`: a program that finds the outputs as a JSON list in `outputs.json`, and prints a JSON list. */
const script =
  (program, ...args) =>
  (outputs) =>
    JSON.parse(printed({ 'outputs.json': JSON.stringify(outputs) }, program, args));

/**
 * As `readsBack`, for a reader that is slow to start: `readAll` takes all outputs at once. A context is a template, what
 * the reader has to get, and which values may be refused instead.
 */
function allReadBack(format, readAll, contexts, { texts = awkwardText, runs = 300, wrap = (value) => value } = {}) {
  test.each(Object.entries(contexts))(
    `${format} reads back any text: %s`,
    (_name, [template, expected, mayRefuse = () => false]) => {
      const cases = fc
        .sample(fc.tuple(texts, texts), Number(process.env.RUNS ?? runs))
        .map(([v, w]) => ({ v, w, output: renderOrRefuse(template, wrap({ v, w }), format) }));
      const written = cases.filter(({ output }) => output !== undefined);
      expect(cases.filter(({ v, w, output }) => output === undefined && !mayRefuse(v) && !mayRefuse(w))).toEqual([]);
      expect(written.length).toBeGreaterThan(cases.length / 10);
      const results = readAll(written.map(({ output }) => output));
      written.forEach((one, index) =>
        expect({ ...one, read: results[index] }).toEqual({ ...one, read: expected(one.v, one.w) }),
      );
    },
  );
}

module.exports = { allReadBack, describeWith, printed, script };
