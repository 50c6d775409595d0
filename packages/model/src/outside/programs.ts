import type { ChildProcess, SpawnSyncReturns, StdioOptions } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, LIMITS, once, type NonEmpty } from '@overmodel/text';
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
const crossSpawn = starter((): typeof import('cross-spawn') => require('cross-spawn'));

const system = once((): typeof import('node:os') => require('node:os'));

/** What a program is started with. */
export type Environment = Readonly<Record<string, string | undefined>>;

interface Start {
  readonly cwd: string | undefined;
  readonly env: Environment;
  readonly stdio: StdioOptions;
  /** More variables, which play no part in finding the program. */
  readonly more?: Environment;
  readonly input?: Uint8Array;
  readonly maxBuffer?: number;
  readonly windowsHide?: boolean;
}

/** A script without a `#!` line is for sh. Node on Linux sees to that itself, and Bun does not. */
function starting<Started>(
  [program = '', ...args]: readonly string[],
  { more, ...start }: Start,
  spawn: (file: string, words: readonly string[], start: Omit<Start, 'more'>) => Started,
  causeIn: (started: Started) => unknown = () => undefined,
): Started {
  const [file, options] = [usersProgram(program, start.cwd, start.env), { ...start, env: { ...start.env, ...more } }];
  try {
    const started = spawn(file, args, options);
    if (errorCode(causeIn(started)) !== 'ENOEXEC') return started;
  } catch (cause) {
    if (errorCode(cause) !== 'ENOEXEC') throw cause;
  }
  return spawn('/bin/sh', ['-c', 'exec "$0" "$@"', file, ...args], options);
}

/** Starts a program that the user names. */
export const spawnProgram = (argv: readonly string[], start: Start): ChildProcess =>
  starting(argv, start, crossSpawn());

/** The same, and waits for its end. */
export function spawnProgramSync(argv: readonly string[], start: Start): SpawnSyncReturns<Buffer> {
  try {
    return starting(
      argv,
      start,
      (file, words, options) => crossSpawn().sync(file, words, options),
      ({ error }) => error,
    );
  } catch (cause) {
    if (errorCode(cause) !== 'ERR_INVALID_ARG_VALUE') throw cause;
    // Node's own message quotes the word, which may be a secret.
    const [error, nothing] = [new Error('its name is empty, or it is given a NUL character'), Buffer.alloc(0)];
    return { error, pid: 0, status: null, signal: null, output: [], stdout: nothing, stderr: nothing };
  }
}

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
    spawnProgramSync([program, ...words], {
      cwd,
      env,
      more,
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
