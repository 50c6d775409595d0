const { REMEDIES } = require('./advice/remedies');
const { TROUBLES } = require('./advice/troubles');
const { fullRecipe } = require('./generator/recipes');
const { holds, seed } = require('./law');

/** The state dir and what `after` leaves follow from any change to a target. */
const usersFiles = (world) =>
  Object.fromEntries(Object.entries(world.tree()).filter(([path]) => !/\.overmodel\/|ran-\w+\.log$/.test(path)));

async function expectAdviceWorks({ world, dice, reach }, { name, remedy, cause }) {
  const caused = await cause(world, dice.fork(name));
  if (!caused) return;
  const { command, changes = [] } = caused;
  const { pattern, follow } = REMEDIES[remedy];
  const before = usersFiles(world);
  const { output } = await world.run(command);
  expect({ name, output }).toEqual({ name, output: expect.stringMatching(pattern) });

  const again = await world.succeed(await follow(pattern.exec(output), { world, command }));
  expect({ name, output: again.output }).toEqual({ name, output: expect.not.stringMatching(pattern) });
  const after = usersFiles(world);
  const changed = Object.keys({ ...before, ...after }).filter((path) => before[path] !== after[path]);
  expect({ name, changed: changed.sort() }).toEqual({ name, changed: changes.toSorted() });
  reach(name);
}

test(
  'doing what a message advises ends the problem, and changes nothing else',
  holds({
    runs: 1,
    examples: [{ ...fullRecipe(seed), steps: [] }],
    reaches: TROUBLES.map(({ name }) => name),
    async atEnd(context) {
      const { world, dice, thorough } = context;
      await world.apply('--prune');
      for (const trouble of dice.shuffled(TROUBLES).slice(0, thorough ? Infinity : 5))
        await world.aside(() => expectAdviceWorks(context, trouble));
    },
  }),
);
