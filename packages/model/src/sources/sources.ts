import { dirname, isAbsolute, join } from 'node:path';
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
import type { Files } from '../files/files';
import type { SopsFile } from '../files/sops-file';
import type { ReadVariable } from '../layers/rules';
import { contentsOf, TOO_LARGE, type Fetched, type Unavailable } from './fetched';
import { decryptWith, KEY_VARIABLES, OWN_KEY_VARIABLES, readIdentities, type Identities } from './identities';
import type { Outside } from './outside';
import { openSopsFile, type OpenedSops } from './sops';

export interface SourceOptions {
  readonly allowCommands?: boolean;
  /** Files of age identities. */
  readonly identityFiles?: readonly string[];
}

/** Values from outside the model. Each is fetched once, however many rule combinations ask for it. */
export interface Sources {
  readonly variable: ReadVariable;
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

/** With no `start`, commands are not allowed. */
function runCommand(start: (() => ReturnType<Outside['run']>) | undefined, program: string): Fetched {
  if (!start) {
    return failure({
      code: 'command-not-allowed',
      message: `comes from running ${program}`,
      hint: 'Add --allow-commands if you trust this model.',
    });
  }
  const run = start();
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

export function openSources(outside: Outside, { allowCommands, identityFiles = [] }: SourceOptions): Sources {
  const { files, variable } = outside;
  const fetched = new Map<string, Fetched>();

  const keysIn = (variables: readonly string[]): (() => Identities) =>
    once(() => readIdentities(outside, identityFiles, variables));
  const [identities, sopsIdentities] = [keysIn(OWN_KEY_VARIABLES), keysIn(KEY_VARIABLES)];
  const opened = new Map<SopsFile, OpenedSops>();
  return {
    openSops: (file) => getOrAdd(opened, file, () => openSopsFile(file, sopsIdentities())),
    decryptBytes: (armored) => decryptWith(identities(), armored),
    variable,
    file(path, modelFile, shown) {
      const file = isAbsolute(path) ? path : join(dirname(modelFile), path).replaceAll('\\', '/');

      return getOrAdd(fetched, `file ${file}`, () => readFile(files, file, shown));
    },
    command(argv, modelFile, shown) {
      const cwd = files.absolute(dirname(modelFile));
      const start = (): ReturnType<Outside['run']> => outside.run(argv, cwd);
      return getOrAdd(fetched, JSON.stringify([cwd, argv]), () =>
        runCommand(allowCommands ? start : undefined, shown ?? argv[0]),
      );
    },
    decrypt: (armored) =>
      getOrAdd(fetched, armored, () => {
        const plaintext = decryptWith(identities(), armored);
        return plaintext.ok ? success(contentsOf(plaintext.value)) : plaintext;
      }),
  };
}
