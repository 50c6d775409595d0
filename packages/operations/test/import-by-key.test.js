const fc = require('fast-check');
const { diceOf } = require('../../../test/laws/generator/dice');
const { FORMATS, isGroup } = require('../../../test/support/copies');
const { apply, importPatterns, plan, set } = require('../../../test/support/library');
const { project } = require('../../../test/support/project');

const LEAVES = ['host', 'port', 'user', 'level', 'password', 'value'];
const GROUPS = ['db', 'mail', 'cache'];
const ENVIRONMENTS = ['dev', 'live', 'qa', 'uat'];

function dataFor(dice, { values }, depth) {
  const leaves = LEAVES.filter((_, index) => !index || dice.chance(0.6)).map((key) => [key, dice.pick(values)]);
  const groups = depth > 1 ? dice.some(GROUPS, 0.5).map((key) => [key, dataFor(dice, { values }, depth - 1)]) : [];
  return Object.fromEntries([...leaves, ...groups]);
}

/** With some keys dropped and some values changed. No group is left empty. */
function varied(dice, format, data) {
  const all = Object.entries(data);
  const kept = all.filter(() => dice.chance(0.8));
  return Object.fromEntries(
    (kept.length ? kept : all).map(([key, value]) => {
      if (GROUPS.includes(key)) return [key, varied(dice, format, value)];
      return [key, dice.chance(0.3) ? dice.pick(format.values) : value];
    }),
  );
}

/** Copies of one file, each in its own order and layout, and with comments of its own. */
function copiesFor(roll, format) {
  const dice = diceOf(roll);
  const whole = dataFor(dice, format, format.depth);
  let count = 0;
  return ENVIRONMENTS.slice(0, dice.integer(2, 4)).map((environment) => {
    const remarks = [];
    function remark() {
      if (!dice.chance(0.15)) return '';
      return remarks[remarks.push(dice.chance(0.3) ? 'a usual remark' : `remark number ${count++}.`) - 1];
    }
    const data = varied(dice, format, whole);
    const written = format.write(data, { dice, remark, unit: dice.pick(['  ', '    ', '\t']) });
    const ended = dice.chance(0.2) ? written.replace(/(?<!two)\n$/, '') : written;
    return { environment, data, remarks, text: dice.chance(0.2) ? ended.replaceAll('\n', '\r\n') : ended };
  });
}

function setUp(name, format) {
  const p = project();
  const options = { cwd: p.path('app'), env: {} };
  const fileOf = ({ environment }) => `app/${name.replace('.', `.${environment}.`)}`;
  return {
    p,
    options,
    fileOf,
    dataOf: (copy) => format.read(p.read(fileOf(copy)).replaceAll('\r\n', '\n')),
    take(copies) {
      p.write(Object.fromEntries(copies.map((copy) => [fileOf(copy), copy.text])));
      return importPatterns([name.replace('.', '.{environment}.')], options);
    },
  };
}

const quietly = { problems: [], notices: [] };
const runs = (count) => ({ numRuns: Number(process.env.RUNS ?? count), endOnFailure: true });

/** The copies are in the failure's message. */
const forCopies = (format, holds) =>
  fc.asyncProperty(fc.integer(), async (roll) => {
    const copies = copiesFor(roll, format);
    await holds(copies, diceOf([roll])).catch((cause) => {
      cause.message += copies.map(({ environment, text }) => `\n--- ${environment}\n${text}`).join('');
      throw cause;
    });
  });

const pathsIn = (data, above = []) =>
  Object.entries(data).flatMap(([key, value]) =>
    isGroup(value) ? pathsIn(value, [...above, key]) : [[...above, key]],
  );

/** Gives one text of one copy another value, which has to reach just that key. */
async function expectSetAlone({ options, dataOf }, copies, { variables }, dice) {
  const copy = dice.pick(copies);
  const isText = (path) => /^[^"\n]+$/.test(textAt(path));
  const textAt = (path) =>
    [path.reduce((data, key) => data[key], copy.data)].find((one) => typeof one === 'string') ?? '';
  const path = dice.pick(
    pathsIn(copy.data).filter((one) => isText(one) && variables.some(({ name }) => name === one.join('.'))),
  );
  if (!path) return;
  const report = await set({ [path.join('.')]: 'fresh' }, { ...options, rules: { environment: copy.environment } });
  expect(report.problems).toEqual([]);
  expect((await apply(options)).problems).toEqual([]);
  path.slice(0, -1).reduce((data, key) => data[key], copy.data)[path.at(-1)] = 'fresh';
  expect(copies.map(dataOf)).toEqual(copies.map(({ data }) => data));
}

describe.each(Object.entries(FORMATS))('copies of %s with shuffled, dropped and re-spaced keys', (name, format) => {
  test('get their data back, keep their comments, and follow set', async () => {
    const property = forCopies(format, async (copies, dice) => {
      const site = setUp(name, format);
      const { p, options, dataOf, fileOf } = site;
      const report = await site.take(copies);
      expect(report).toMatchObject({ ...quietly, applied: true });
      const made = report.files.map(({ file }) => p.read(`app/${file}`)).join('\n');
      for (const remark of copies.flatMap(({ remarks }) => remarks)) expect(made).toContain(remark);
      if (name !== 'a.conf') expect(made).not.toContain('#if');

      const applied = await apply({ ...options, strict: true });
      expect(applied).toMatchObject(quietly);
      expect(copies.map(dataOf)).toEqual(copies.map(({ data }) => data));
      const tidied = copies.filter((copy) => p.read(fileOf(copy)) !== copy.text);
      expect(report.untidy).toEqual(tidied.map((copy) => fileOf(copy).slice('app/'.length)));
      // In a program, a value outside quotes is code.
      if (name !== 'a.ts') await expectSetAlone(site, copies, report, dice);
    });
    await fc.assert(property, runs(12));
  });

  test('can be added later, and change no earlier output', async () => {
    let [added, refused] = [0, 0];
    const property = forCopies(format, async ([last, ...first]) => {
      const { p, options, dataOf, fileOf, take } = setUp(name, format);
      expect((await take(first)).problems).toEqual([]);
      await apply(options);
      const before = first.map((copy) => p.read(fileOf(copy)));
      const report = await take([last]);
      if (!report.ok) {
        // A value of another type may need a tag that would respell the earlier ones.
        refused++;
        return expect((await plan(options)).targets.filter(({ action }) => action !== 'unchanged')).toEqual([]);
      }
      added++;
      expect(report).toMatchObject(quietly);
      expect(await apply({ ...options, strict: true })).toMatchObject(quietly);
      expect(first.map((copy) => p.read(fileOf(copy)))).toEqual(before);
      expect(dataOf(last)).toEqual(last.data);
    });
    await fc.assert(property, runs(16));
    expect(added).toBeGreaterThan(refused);
  });
});
