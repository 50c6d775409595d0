import {
  causeOf,
  errorCode,
  failure,
  getOrAdd,
  LIMITS,
  once,
  placeholderIn,
  success,
  type NonEmpty,
  type Result,
} from '@overmodel/text';
import { dirname, isAbsolute, join } from 'node:path';
import type { Files } from '../files/files';
import type { SopsFile } from '../files/sops-file';
import type { Environment } from '../layers/rules';
import { contentsOf, TOO_LARGE, type Fetched, type Unavailable } from './fetched';
import { decryptWith, KEY_VARIABLES, OWN_KEY_VARIABLES, readIdentities, type Identities } from './identities';
import { runToEnd } from './programs';
import { openSopsFile, type OpenedSops } from './sops';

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
  /** `shown` stands for the path or the program in messages, where a secret was put into it. */
  file(path: string, modelFile: string, shown?: string): Fetched;
  command(argv: NonEmpty<string>, modelFile: string, shown?: string): Fetched;
  decrypt(armored: string): Fetched;
  /** The plaintext of an age message, byte for byte. */
  decryptBytes(armored: string): Result<Uint8Array, Unavailable>;
  openSops(file: SopsFile): OpenedSops;
}

function readFile(files: Files, file: string, shown = file): Fetched {
  try {
    const { bytes, size } = files.read(file, LIMITS.valueLength);
    const placeholder = placeholderIn(bytes);
    if (placeholder)
      return failure({
        code: 'unreadable-source',
        message: `comes from ${shown}, which is ${placeholder.what}`,
        hint: placeholder.hint,
      });
    return size > LIMITS.valueLength ? TOO_LARGE : success(contentsOf(bytes));
  } catch (cause) {
    const message = `comes from ${shown}, which cannot be read: ${causeOf(cause)}`;
    return failure({ code: 'unreadable-source', message, hint: 'The path is relative to the model file.' });
  }
}

function runCommand(
  argv: NonEmpty<string>,
  cwd: string,
  { env, allowCommands }: SourceOptions,
  program = argv[0],
): Fetched {
  if (!allowCommands) {
    return failure({
      code: 'command-not-allowed',
      message: `comes from running ${program}`,
      hint: 'Add --allow-commands if you trust this model.',
    });
  }
  const run = runToEnd(argv, { cwd, env, maxBuffer: LIMITS.valueLength });
  if (errorCode(run.error) === 'ENOBUFS') return TOO_LARGE;
  if (!run.error && run.status === 0) return success(contentsOf(run.stdout));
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
  const keysIn = (variables: readonly string[]): (() => Identities) =>
    once(() => readIdentities(options.cwd, options.env, options.identityFiles ?? [], variables));
  const [identities, sopsIdentities] = [keysIn(OWN_KEY_VARIABLES), keysIn(KEY_VARIABLES)];
  const opened = new Map<SopsFile, OpenedSops>();
  return {
    openSops: (file) => getOrAdd(opened, file, () => openSopsFile(file, sopsIdentities())),
    decryptBytes: (armored) => decryptWith(identities(), armored),
    env: options.env,
    filesRead,
    file(path, modelFile, shown) {
      const file = isAbsolute(path) ? path : join(dirname(modelFile), path).replaceAll('\\', '/');
      filesRead.add(file);
      return getOrAdd(fetched, `file ${file}`, () => readFile(files, file, shown));
    },
    command(argv, modelFile, shown) {
      const cwd = files.absolute(dirname(modelFile));
      return getOrAdd(fetched, JSON.stringify([cwd, argv]), () => runCommand(argv, cwd, options, shown));
    },
    decrypt: (armored) =>
      getOrAdd(fetched, armored, () => {
        const plaintext = decryptWith(identities(), armored);
        return plaintext.ok ? success(contentsOf(plaintext.value)) : plaintext;
      }),
  };
}
