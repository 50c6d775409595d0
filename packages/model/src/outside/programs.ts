import type { SpawnSyncReturns } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS, once, type NonEmpty } from '@overmodel/text';
import { usersProgram } from './find-program';
import { isPassive } from './passive';

/** Every program is started through one of these, so a passive process starts none. */
function starter<Module>(load: () => Module): () => Module {
  const loaded = once(load);
  return () => {
    if (isPassive()) throw new Error('no program is started from an editor');
    return loaded();
  };
}

export const childProcess = starter((): typeof import('node:child_process') => require('node:child_process'));

/** It starts a program with no shell, as Node does, and on Windows also a `.cmd` or `.bat` one, which Node refuses. */
export const crossSpawn = starter((): typeof import('cross-spawn') => require('cross-spawn'));

const system = once((): typeof import('node:os') => require('node:os'));

/** What a program is started with. */
export type Environment = Readonly<Record<string, string | undefined>>;

export const FILE_ARGUMENT = '{file}';

/** What a program gets beside its arguments. */
export interface Feed {
  /** Its standard input. */
  readonly input?: Uint8Array;
  /** A temporary file, whose path takes the place of `FILE_ARGUMENT`. Never anything that was decrypted. */
  readonly file?: { readonly name: string; readonly bytes: Uint8Array };
  /** More variables. */
  readonly env?: Environment;
}

/** Calls `use` with a private folder, which is gone afterwards. */
export function inTemporaryFolder<T>(use: (folder: string) => T): T {
  const folder = mkdtempSync(join(system().tmpdir(), 'overmodel-'));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs a program to its end, and keeps what it prints. */
export function runToEnd(
  [program, ...args]: NonEmpty<string>,
  cwd: string,
  env: Environment,
  { input, file, env: more }: Feed = {},
): SpawnSyncReturns<Buffer> {
  const run = (words: readonly string[]): SpawnSyncReturns<Buffer> =>
    crossSpawn().sync(usersProgram(program, cwd, env), words, {
      cwd,
      env: { ...env, ...more },
      input,
      maxBuffer: LIMITS.valueLength,
      stdio: [input ? 'pipe' : 'ignore', 'pipe', 'pipe'],
      // A program that is fed may have to ask on the console.
      windowsHide: !input,
    });
  if (!file) return run(args);
  return inTemporaryFolder((folder) => {
    const path = join(folder, file.name);
    writeFileSync(path, file.bytes);
    return run(args.map((word) => word.replaceAll(FILE_ARGUMENT, () => path)));
  });
}
