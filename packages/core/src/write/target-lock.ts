import { resolve } from 'node:path';
import { joinPath } from '@overmodel/model';
import { byCodePoint, causeOf, error, failure, success, type Result } from '@overmodel/text';
import { STATE_DIR } from '../machine/target-path';
import { machineOf, targetRoot, type App } from '../project/app';

/** Runs `action` under the lock of an app's target dir. */
async function withTargetLock<T>(app: App, action: () => T | Promise<T>, onWait?: () => void): Promise<Result<T>> {
  let started = false;
  try {
    const dir = resolve(app.cwd, app.targetDir);
    return success(await machineOf(app).lock(dir, () => ((started = true), action()), onWait));
  } catch (cause) {
    if (started) throw cause;
    const file = joinPath(app.targetDir, STATE_DIR);
    return failure(
      error('lock-failed', `The lock in this folder cannot be taken: ${causeOf(cause)}`, {
        file,
        hint: 'Nothing was written.',
      }),
    );
  }
}

/** Every run takes its locks in the order of their real paths, so that no two wait for each other. */
export async function withTargetLocks<T>(
  apps: readonly App[],
  action: () => T | Promise<T>,
  onWait?: () => void,
): Promise<Result<T>> {
  const ordered =
    apps.length > 1
      ? [...new Map(apps.map((app) => [targetRoot(app), app]))]
          .sort(([a], [b]) => byCodePoint(a, b))
          .map(([, app]) => app)
      : apps;
  async function holding(count: number): Promise<Result<T>> {
    // Each lock starts on an empty stack, which those of a fleet would overflow.
    await Promise.resolve();
    const app = ordered[count];
    if (!app) return success(await action());
    const held = await withTargetLock(app, () => holding(count + 1), onWait);
    return held.ok ? held.value : held;
  }
  return holding(0);
}
