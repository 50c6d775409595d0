import type { SpawnSyncReturns } from 'node:child_process';
import { LIMITS, once, type NonEmpty } from '@overmodel/text';

export const childProcess = once((): typeof import('node:child_process') => require('node:child_process'));

/** It starts a program with no shell, as Node does, and on Windows also a `.cmd` or `.bat` one, which Node refuses. */
export const crossSpawn = once((): typeof import('cross-spawn') => require('cross-spawn'));

/** Runs a program that the user named to its end, and keeps what it prints. */
export function runToEnd(
  [program, ...args]: NonEmpty<string>,
  cwd: string,
  env: Environment,
): SpawnSyncReturns<Buffer> {
  const maxBuffer = LIMITS.valueLength;
  return crossSpawn().sync(program, args, {
    cwd,
    env,
    maxBuffer,
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  });
}

/** What a program is started with. */
export type Environment = Readonly<Record<string, string | undefined>>;
