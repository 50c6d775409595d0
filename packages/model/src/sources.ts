import { decode, getOrAdd, LIMITS, mebibytes } from '@overmodel/render';
import { dirname, isAbsolute, join } from 'node:path';
import { decrypt } from './age';
import { causeOf, diskFiles, errorCode, type Files } from './files';
import type { Environment } from './layers/rules';
import { childProcess } from './libraries';

export interface SourceOptions {
  readonly cwd: string;
  readonly env: Environment;
  readonly allowCommands?: boolean;
  /** Files of age identities. */
  readonly identityFiles?: readonly string[];
}

/** Why a value could not be had. `message` continues a sentence that starts with the variable's name. */
export interface Unavailable {
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
  readonly detail?: string;
}

/** Values from outside the model. Each is fetched once, however many rule combinations ask for it. */
export interface Sources {
  readonly env: Environment;
  /** The files that values were read from. */
  readonly filesRead: ReadonlySet<string>;
  file(path: string, modelFile: string): string | Unavailable;
  command(argv: readonly string[], modelFile: string): string | Unavailable;
  decrypt(armored: string): string | Unavailable;
}

const TOO_LARGE: Unavailable = {
  code: 'limit',
  message: `is past the limit of ${mebibytes(LIMITS.valueLength)} for a value`,
};
const KEY_HINT = 'Give --identity FILE, or set OVERMODEL_AGE_KEY.';
const DECRYPTION_FAILURES = {
  'bad-key': {
    code: 'wrong-key',
    message: 'is encrypted, and the key that was given is not a valid age key',
    hint: KEY_HINT,
  },
  'wrong-key': { code: 'wrong-key', message: 'is encrypted for another key than the one given', hint: KEY_HINT },
  damaged: { code: 'bad-ciphertext', message: 'is a damaged age message', hint: 'Encrypt the value again.' },
  'no-answer': { code: 'bad-ciphertext', message: 'could not be decrypted: the decryption thread did not answer' },
} as const;

function textOf(bytes: Uint8Array, what: string): string | Unavailable {
  const text = decode(bytes)?.text.replace(/\r?\n$/, '');
  return (
    text ?? {
      code: 'bad-source',
      message: `comes from ${what}, which is not text`,
      hint: 'Encode it first, as base64 for example.',
    }
  );
}

export function openSources(files: Files, options: SourceOptions): Sources {
  const fetched = new Map<string, string | Unavailable>();
  const filesRead = new Set<string>();

  function readFile(file: string): string | Unavailable {
    filesRead.add(file);
    try {
      const { bytes, size } = files.read(file, LIMITS.valueLength);
      return size > LIMITS.valueLength ? TOO_LARGE : textOf(bytes, file);
    } catch (cause) {
      return {
        code: 'unreadable-source',
        message: `comes from ${file}, which cannot be read: ${causeOf(cause)}`,
        hint: 'The path is relative to the model file.',
      };
    }
  }

  function run([program = '', ...args]: readonly string[], cwd: string): string | Unavailable {
    if (!options.allowCommands) {
      return {
        code: 'command-not-allowed',
        message: `comes from running ${program}`,
        hint: 'Add --allow-commands if you trust this model.',
      };
    }
    const result = childProcess().spawnSync(program, args, {
      cwd,
      env: options.env,
      stdio: ['ignore', 'pipe', 'pipe'],
      maxBuffer: LIMITS.valueLength,
    });
    if (errorCode(result.error) === 'ENOBUFS') return TOO_LARGE;
    if (!result.error && result.status === 0) return textOf(result.stdout, program);
    const outcome = result.error
      ? `cannot be started: ${causeOf(result.error)}`
      : `failed with ${result.signal ?? `exit code ${result.status}`}`;
    return {
      code: 'command-failed',
      message: `comes from ${program}, which ${outcome}`,
      detail: result.stderr?.toString().trim() || undefined,
    };
  }

  function keys(): string | Unavailable {
    let text = options.env.OVERMODEL_AGE_KEY ?? '';
    for (const file of options.identityFiles ?? []) {
      try {
        text += `\n${decode(diskFiles(options.cwd).read(file, LIMITS.valueLength).bytes)?.text}`;
      } catch (cause) {
        const shown = /AGE-SECRET-KEY/i.test(file) ? 'given (a key, where a path belongs)' : file;
        return {
          code: 'no-key',
          message: `is encrypted, and the identity file ${shown} cannot be read: ${causeOf(cause)}`,
        };
      }
    }
    return text;
  }

  function open(armored: string): string | Unavailable {
    const text = getOrAdd(fetched, 'keys', keys);
    if (typeof text !== 'string') return text;
    const identities = text.match(/AGE-SECRET-KEY-[A-Z\d-]+/g);
    if (!identities)
      return text.trim()
        ? DECRYPTION_FAILURES['bad-key']
        : { code: 'no-key', message: 'is encrypted, and no key was given', hint: KEY_HINT };
    const answer = decrypt(armored, identities);
    return 'failure' in answer ? DECRYPTION_FAILURES[answer.failure] : textOf(answer.plaintext, 'an age message');
  }

  return {
    env: options.env,
    filesRead,
    file(path, modelFile) {
      const file = isAbsolute(path) ? path : join(dirname(modelFile), path).replaceAll('\\', '/');
      return getOrAdd(fetched, `file ${file}`, () => readFile(file));
    },
    command(argv, modelFile) {
      const cwd = files.absolute(dirname(modelFile));
      return getOrAdd(fetched, JSON.stringify([cwd, argv]), () => run(argv, cwd));
    },
    decrypt: (armored) => getOrAdd(fetched, armored, () => open(armored)),
  };
}
