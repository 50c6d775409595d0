const { holds } = require('./law');
const { expectTargets, ownedIn } = require('./oracle/read-back');

const BLOCK = /^.*BEGIN overmodel[^]*END overmodel.*$/m;

/** A reader gives 1.2 for 1.20, so the digits are taken from the text. */
const digitsIn = (text, keys) =>
  keys.map((key) => new RegExp(`^\\s*"?${key}"? ?[:=] ?"?([\\d.]*)`, 'm').exec(text)?.[1]);

/** All of a target that has to be as in a fresh render. */
function oursIn(target, text) {
  const { own } = target.template.settings;
  if (own === 'keys') return { values: ownedIn(target, text), digits: digitsIn(text, Object.keys(target.data)) };
  return own === 'block' ? BLOCK.exec(text)[0] : text;
}

async function expectSettled({ world, reach }) {
  const targets = world.targets();
  expectTargets(world);

  const checked = await world.report(['check', ...world.flags()]);
  expect(checked).toMatchObject({ ok: true, outOfDate: false });
  const current = checked.targets.filter(({ orphan }) => !orphan);
  expect(current.filter(({ state }) => state !== 'clean')).toEqual([]);
  expect(current.map(({ path }) => path)).toEqual(expect.arrayContaining(targets.map(({ path }) => path)));

  const diff = await world.report(['diff', '--exit-code', ...world.flags()]);
  expect(diff.ok).toBe(true);
  expect(diff.targets.filter(({ action }) => action !== 'unchanged' && action !== 'orphan')).toEqual([]);

  const fresh = await world.freshRender(world.flags());
  expect(Object.keys(fresh).sort()).toEqual(targets.map(({ path }) => path).sort());
  for (const target of targets) {
    const { path, template } = target;
    expect({ [path]: oursIn(target, world.read(path)) }).toEqual({ [path]: oursIn(target, fresh[path]) });
    reach(`own: ${template.settings.own ?? 'file'}`);
  }
  for (const [path, lines] of Object.entries(world.project.besides))
    for (const line of lines) expect(world.read(path)).toContain(line.replace(/,?\n$/, ''));
}

test(
  'after apply, check is clean, diff is empty, and each target equals a render into an empty folder',
  holds({
    runs: 2,
    reaches: ['own: file', 'own: keys', 'own: block', 'created', 'updated', 'removed'],
    async around({ world, move, play, reach }) {
      const run = await play();
      if (move.command?.[0] !== 'apply') return;
      for (const [action] of run.stdout.matchAll(/^\w+/gm)) reach(action);
      await expectSettled({ world, reach });
    },
    async atEnd({ world, reach }) {
      await world.apply();
      await expectSettled({ world, reach });
      const { targets } = await world.report(['render', '--show-secrets', ...world.flags()]);
      const printed = new Map(targets.map(({ path, text }) => [path, text]));
      for (const { path, template } of world.targets())
        if (!template.settings.own) expect({ [path]: printed.get(path) }).toEqual({ [path]: world.read(path) });
    },
  }),
);
