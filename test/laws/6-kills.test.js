const { posixTest } = require('../support/project');
const { fullRecipe } = require('./generator/recipes');
const { IS_LONG, holds, inParts, seed } = require('./law');
const { messagesIn } = require('./world/age');

const preload = require.resolve('./world/kill');
const isAfterLog = (path) => /ran-\w+\.log$/.test(path);

/**
 * What a run leaves. The note may be missing, an earlier output may be remembered, and a backup may be made twice. Age
 * never gives the same bytes twice, so a message stands as what it holds and for whom.
 */
async function outcomeIn(folder, flags) {
  const files = {};
  const backups = new Set();
  for (let [path, text] of Object.entries(folder.tree())) {
    for (const { spelled, ...opened } of await messagesIn(text)) text = text.replace(spelled, JSON.stringify(opened));
    if (path.includes('.overmodel/backup/')) backups.add(text);
    else if (!/\.overmodel\/(clean-.*|local)\.json$/.test(path)) files[path] = text;
  }
  const { status, stdout } = await folder.run(['check', ...flags]);
  return { files, check: { status, stdout }, backups: [...backups] };
}

/**
 * A short run takes one of the calls that put a file in place or take one away, and sometimes any other. Where an
 * `after` is due, it also takes the start of the last program.
 */
function callsToKill(calls, dice, hasAfter) {
  const all = calls.map((_, index) => index + 1);
  if (IS_LONG) return all;
  const decisive = all.filter((at) => /rename|unlink|truncate|postMessage/.test(calls[at - 1]));
  const lastProgram = hasAfter && all.findLast((at) => calls[at - 1].startsWith('spawn'));
  return [dice.pick(dice.chance(0.7) && decisive.length ? decisive : all), lastProgram].filter(Boolean);
}

async function expectKillsHarmless({ world, dice, reach, move: { command, input } }) {
  for (const path of Object.keys(world.tree()).filter(isAfterLog)) world.remove(path);
  const { calls, outcome } = await world.inCopy('uninterrupted', async (twin) => {
    await twin.succeed(command, { input, preload, env: { LIST_CALLS: '../calls.json' } });
    return { calls: JSON.parse(twin.read('../calls.json')), outcome: await outcomeIn(twin, world.flags()) };
  });

  const hasAfter = Object.keys(outcome.files).some(isAfterLog);
  for (const at of callsToKill(calls, dice, hasAfter))
    await world.inCopy('killed', async (copy) => {
      const { status } = await copy.run(command, { input, preload, env: { KILL_AT: String(at) } });
      expect(status).toBe('SIGKILL');
      // An edit that was complete may be refused the second time.
      await (command[0] === 'apply' ? copy.succeed : copy.run)(command, { input });
      const killed = `${command[0]}, at call ${at} of ${calls.length}, ${calls[at - 1]}`;
      expect({ killed, ...(await outcomeIn(copy, world.flags())) }).toEqual({
        killed,
        ...outcome,
        backups: expect.arrayContaining(outcome.backups),
      });
      reach(command[0]);
      if (hasAfter) reach('an after that was due');
    });
}

posixTest(
  'a command that is killed at any file system call, and run again, ends as if it had not been',
  holds({
    runs: 1,
    examples: inParts(fullRecipe(seed)),
    reaches: ['apply', 'set', 'unset', 'rename', 'import', 'rekey', 'adopt', 'update', 'an after that was due'],
    async around(context) {
      if (context.move.command) await expectKillsHarmless(context);
      await context.play();
    },
  }),
);
