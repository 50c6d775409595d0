const { utimesSync } = require('node:fs');
const { DIRS, exits, project, until } = require('../support/project');

// No process here has this id, so only the claim's age can speak for its holder.
const CLAIM = 'app/.overmodel/lock.0123456789ab.2147483646.1.elsewhere';

const claimed = () => project({ 'config/files/a.txt': 'a', [CLAIM]: '' });

test("apply waits for another machine's recent claim on the lock, and goes on once it is given up", async () => {
  const p = claimed();
  const running = p.start(['apply', ...DIRS]);
  try {
    await until(() => running.output.includes('Waiting') || running.child.exitCode !== null);
    expect([p.exists(CLAIM), p.exists('app/a.txt')]).toEqual([true, false]);
    p.remove(CLAIM);
    exits(0, await running.ended);
  } finally {
    running.child.kill();
  }
  expect(p.read('app/a.txt')).toBe('a');
});

test("another machine's old claim on the lock is taken over", () => {
  const p = claimed();
  const anHourAgo = new Date(Date.now() - 3_600_000);
  utimesSync(p.path(CLAIM), anHourAgo, anHourAgo);
  expect(exits(0, p.apply())).not.toContain('Waiting');
  expect([p.exists(CLAIM), p.read('app/a.txt')]).toEqual([false, 'a']);
});
