import { once, type NonEmpty } from '@overmodel/text';
import type { SpawnSyncOptions, SpawnSyncReturns } from 'node:child_process';

export const childProcess = once((): typeof import('node:child_process') => require('node:child_process'));

/** It starts a program with no shell, as Node does, and on Windows also a `.cmd` or `.bat` one, which Node refuses. */
export const crossSpawn = once((): typeof import('cross-spawn') => require('cross-spawn'));

/** Runs a program that the user named to its end, and keeps what it prints. */
export function runToEnd(
  [program, ...args]: NonEmpty<string>,
  options: Pick<SpawnSyncOptions, 'cwd' | 'env' | 'maxBuffer'>,
): SpawnSyncReturns<Buffer> {
  return crossSpawn().sync(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
}
