import { causeOf, errorCode, failure, getOrAdd, LIMITS, once, type NonEmpty } from '@overmodel/text';
import { dirname, isAbsolute, join } from 'node:path';
import type { Files } from '../files/files';
import type { Environment } from '../layers/rules';
import { fetchedFrom, TOO_LARGE, type Fetched } from './fetched';
import { decryptWith, readIdentities } from './identities';
import { childProcess } from './programs';

export interface SourceOptions {
  readonly cwd: string;
  readonly env: Environment;
  readonly allowCommands?: boolean;
  /** Files of age identities. */
  readonly identityFiles?: readonly string[];
}

/** Values from outside the model. Each is fetched once, however many rule combinations ask for it. */
export interface Sources {
  readonly env: Environment;
  /** The files that values were read from. */
  readonly filesRead: ReadonlySet<string>;
  file(path: string, modelFile: string): Fetched;
  command(argv: NonEmpty<string>, modelFile: string): Fetched;
  decrypt(armored: string): Fetched;
}

function readFile(files: Files, file: string): Fetched {
  try {
    const { bytes, size } = files.read(file, LIMITS.valueLength);
    return size > LIMITS.valueLength ? TOO_LARGE : fetchedFrom(bytes, file);
  } catch (cause) {
    const message = `comes from ${file}, which cannot be read: ${causeOf(cause)}`;
    return failure({ code: 'unreadable-source', message, hint: 'The path is relative to the model file.' });
  }
}

function runCommand([program, ...args]: NonEmpty<string>, cwd: string, { env, allowCommands }: SourceOptions): Fetched {
  if (!allowCommands) {
    return failure({
      code: 'command-not-allowed',
      message: `comes from running ${program}`,
      hint: 'Add --allow-commands if you trust this model.',
    });
  }
  const run = childProcess().spawnSync(program, args, {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    maxBuffer: LIMITS.valueLength,
  });
  if (errorCode(run.error) === 'ENOBUFS') return TOO_LARGE;
  if (!run.error && run.status === 0) return fetchedFrom(run.stdout, program);
  const ending = run.error
    ? `cannot be started: ${causeOf(run.error)}`
    : `failed with ${run.signal ?? `exit code ${run.status}`}`;
  return failure({
    code: 'command-failed',
    message: `comes from ${program}, which ${ending}`,
    detail: run.stderr?.toString().trim() || undefined,
  });
}

export function openSources(files: Files, options: SourceOptions): Sources {
  const fetched = new Map<string, Fetched>();
  const filesRead = new Set<string>();
  const identities = once(() => readIdentities(options.cwd, options.env, options.identityFiles ?? []));
  return {
    env: options.env,
    filesRead,
    file(path, modelFile) {
      const file = isAbsolute(path) ? path : join(dirname(modelFile), path).replaceAll('\\', '/');
      filesRead.add(file);
      return getOrAdd(fetched, `file ${file}`, () => readFile(files, file));
    },
    command(argv, modelFile) {
      const cwd = files.absolute(dirname(modelFile));
      return getOrAdd(fetched, JSON.stringify([cwd, argv]), () => runCommand(argv, cwd, options));
    },
    decrypt: (armored) =>
      getOrAdd(fetched, armored, () => {
        const plaintext = decryptWith(identities(), armored);
        return plaintext.ok ? fetchedFrom(plaintext.value, 'an age message') : plaintext;
      }),
  };
}
