import { joinPath } from '@overmodel/model';
import { byCodePoint, causeOf, error, errorCode, failure, type Result, success } from '@overmodel/text';
import { HostFailure } from '../hosts/connection';
import { STATE_DIR } from '../machine/target-path';
import { type App, dirOf, machineOf, targetRoot } from '../project/app';
import { connectedTo } from '../project/visits';

/** Runs `action` under the lock of an app's target dir. */
async function withTargetLock<T>(app: App, action: () => T | Promise<T>, onWait?: () => void): Promise<Result<T>> {
  let started = false;
  try {
    return success(await machineOf(app).lock(dirOf(app), () => ((started = true), action()), onWait));
  } catch (cause) {
    if (started || cause instanceof HostFailure) throw cause;
    const mayNeedRoot = app.declared?.needsRemote && errorCode(cause) === 'EACCES';
    const file = joinPath(app.targetDir, STATE_DIR);
    return failure(
      error('lock-failed', `The lock in this folder cannot be taken: ${causeOf(cause)}`, {
        file,
        hint: `Nothing was written.${mayNeedRoot ? ' If only root can write there, give the app `sudo: true`.' : ''}`,
      }),
    );
  }
}

/** Every run takes its locks in the order of their real paths, so that no two wait for each other. */
function inOrder(apps: readonly App[]): readonly App[] {
  if (apps.length < 2) return apps;
  return [...new Map(apps.map((app) => [targetRoot(app), app]))]
    .sort(([a], [b]) => byCodePoint(a, b))
    .map(([, app]) => app);
}

/** At most one host is among the machines of the apps. It stays connected for `action`. */
export async function withTargetLocks<T>(
  apps: readonly App[],
  action: () => T | Promise<T>,
  onWait?: () => void,
): Promise<Result<T>> {
  async function holding(ordered: readonly App[], count: number): Promise<Result<T>> {
    // Each lock starts on an empty stack, which those of a large matrix would overflow.
    await Promise.resolve();
    const app = ordered[count];
    if (!app) return success(await action());
    const held = await withTargetLock(app, () => holding(ordered, count + 1), onWait);
    return held.ok ? held.value : held;
  }
  const lockAll = (): Promise<Result<T>> => holding(inOrder(apps), 0);
  const remote = apps.find(({ address }) => address);
  return remote ? connectedTo(remote, lockAll) : lockAll();
}
