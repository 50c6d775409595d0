import { dirname, isAbsolute, join } from 'node:path';
import {
  causeOf,
  decode,
  errorCode,
  failure,
  getOrAdd,
  LIMITS,
  placeholderIn,
  success,
  type NonEmpty,
} from '@overmodel/text';
import type { Files } from '../files/files';
import { keepingBest, Keyring, type Effort, type KeyOptions } from '../keys/keyring';
import { isBinaryMessage } from '../keys/message';
import { openSopsFile } from '../sops/open';
import { printed } from '../sops/print';
import { hasOwnSection, maybeSops, readSopsFile } from '../sops/sops-file';
import { contentsOf, TOO_LARGE, type Fetched, type Sealed } from './fetched';
import type { Outside, ReadVariable } from '../outside/outside';
import { runOnFile } from './run-on-file';

/** Values from outside the model. Each is fetched once, however many rule combinations ask for it. */
export interface Sources {
  readonly variable: ReadVariable;
  /** `shown` stands for the path or the program in messages, where a secret was put into it. */
  file(path: string, modelFile: string, shown?: string): Fetched;
  command(argv: NonEmpty<string>, modelFile: string, shown?: string): Fetched;
  /** What a program prints for a file. It runs in `home`. */
  through(argv: NonEmpty<string>, file: string, home: string): Fetched;
  decrypt(sealed: Sealed, effort: Effort): Fetched;
  /** Makes a message that this run has encrypted readable without a key. */
  remember(message: string, plaintext: Uint8Array): void;
  readonly keyring: Keyring;
}

const OUTSIDE_SOURCE: Fetched = failure({
  code: 'bad-source',
  message: 'comes from a file outside its git source',
  hint: "Keep that file in the source, or set the variable in this project's own model.",
});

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
    if (size > LIMITS.valueLength) return TOO_LARGE;
    const contents = { ...contentsOf(bytes), isBinaryAge: isBinaryMessage(bytes) };
    const sops = maybeSops(contents.text ?? '') ? readSopsFile(file, decode(bytes)?.text ?? '') : undefined;
    return success(sops && hasOwnSection(sops) ? { ...contents, sops } : contents);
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

function decrypt({ text, sops }: Sealed, keyring: Keyring, effort: Effort): Fetched {
  if (!sops) {
    const plaintext = keyring.open([{ armored: text }], 'age', effort);
    return plaintext.ok ? success(contentsOf(plaintext.value)) : plaintext;
  }
  const opened = openSopsFile(sops, keyring, effort);
  if (opened.ok) return success(contentsOf(printed(sops, opened.value)));
  return failure({ ...opened.error, message: `comes from a SOPS file that ${opened.error.message}` });
}

const WITHHELD: Fetched = failure({ code: 'unreadable-source', message: 'lies outside the project', isWithheld: true });

export function openSources(outside: Outside, options: KeyOptions, mayRead?: (file: string) => boolean): Sources {
  const { files, variable } = outside;
  const { allowCommands } = options;
  const fetched = new Map<string, Fetched>();
  const keyring = new Keyring(outside, options);
  const decrypted = new Map<string, (effort: Effort) => Fetched>();
  return {
    keyring,
    variable,
    file(path, modelFile, shown) {
      const file = isAbsolute(path) ? path : join(dirname(modelFile), path).replaceAll('\\', '/');
      if (outside.mayName?.(modelFile, file) === false) return OUTSIDE_SOURCE;
      if (mayRead?.(file) === false) return WITHHELD;
      return getOrAdd(fetched, `file ${file}`, () => readFile(files, file, shown));
    },
    command(argv, modelFile, shown) {
      const cwd = files.absolute(dirname(modelFile));
      const start = (): ReturnType<Outside['run']> => outside.run(argv, cwd);
      return getOrAdd(fetched, JSON.stringify([cwd, argv]), () =>
        runCommand(allowCommands ? start : undefined, shown ?? argv[0]),
      );
    },
    through(argv, file, home) {
      const start = (): ReturnType<Outside['run']> => runOnFile(outside, argv, file, home);
      try {
        return runCommand(allowCommands ? start : undefined, argv[0]);
      } catch (cause) {
        return failure({ code: 'unreadable', message: `cannot be read: ${causeOf(cause)}` });
      }
    },
    decrypt: (sealed, effort) =>
      getOrAdd(decrypted, sealed.text.trim(), () => keepingBest((one) => decrypt(sealed, keyring, one)))(effort),
    remember: (message, plaintext) => void decrypted.set(message.trim(), () => success(contentsOf(plaintext))),
  };
}
