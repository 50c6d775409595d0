// Where private keys are looked for.
import { causeOf, errorCode, failure, isNonEmpty, success, type Result } from '@overmodel/text';
import { join } from 'node:path';
import type { Outside, ReadVariable } from '../outside/outside';

export interface KeyPlace {
  /** What a message calls it. */
  readonly label: string;
  readonly path?: string;
  /** Nobody named it, so a key there that opens nothing is no mistake. */
  readonly isDefault?: boolean;
  readonly isCommand?: boolean;
  /** Nothing if a default place is empty. A failure completes a sentence that starts with the label. */
  read(recipient: string): Result<Uint8Array, string> | undefined;
}

function inVariable({ variable }: Outside, name: string): KeyPlace[] {
  const text = variable(name);
  return text?.trim() ? [{ label: name, read: () => success(Buffer.from(text)) }] : [];
}

function inFile(outside: Outside, path: string, isDefault = false): KeyPlace {
  const isKey = /AGE-SECRET-KEY|AGE-PLUGIN-[A-Z\d-]{20}|PRIVATE KEY-----/i.test(path);
  function read(): ReturnType<KeyPlace['read']> {
    try {
      return success(outside.diskFile(path).bytes);
    } catch (cause) {
      if (isDefault && /^ENO(?:ENT|TDIR)/.test(errorCode(cause) ?? '')) return undefined;
      return failure(`cannot be read: ${isKey ? (errorCode(cause) ?? '') : causeOf(cause)}`);
    }
  }
  return { label: isKey ? 'given (a key, where a path belongs)' : path, path, isDefault, read };
}

function inFileOfVariable(outside: Outside, name: string): KeyPlace[] {
  const path = outside.variable(name);
  return path ? [inFile(outside, path)] : [];
}

/** As a POSIX shell splits a line, with nothing expanded. SOPS does so on every system. */
function wordsOf(line: string): string[] {
  const words = line.match(/(?:[^\s"'\\]|\\[^]|"(?:[^"\\]|\\[^])*"|'[^']*')+/g) ?? [];
  return words.map((word) =>
    word.replace(
      /\\([^])|"((?:[^"\\]|\\[^])*)"|'([^']*)'/g,
      (_all, escaped?: string, double?: string, single?: string) =>
        escaped ?? single ?? double?.replace(/\\([^])/g, '$1') ?? '',
    ),
  );
}

function inCommand(outside: Outside, name: string, isAllowed: boolean): KeyPlace[] {
  const argv = wordsOf(outside.variable(name) ?? '');
  if (!isNonEmpty(argv)) return [];
  const read: KeyPlace['read'] = (recipient) => {
    if (!isAllowed) return failure('is run only with --allow-commands');
    const run = outside.run(argv, outside.files.absolute('.'), { env: { SOPS_AGE_RECIPIENT: recipient } });
    if (run.error) return failure(`cannot be started: ${causeOf(run.error)}`);
    return run.status === 0 ? success(run.stdout) : failure(`failed with ${run.signal ?? `exit code ${run.status}`}`);
  };
  return [{ label: name, isCommand: true, read }];
}

/** The files that `sops` reads without being told to. */
export function defaultSopsFiles(variable: ReadVariable, platform: NodeJS.Platform): string[] {
  const home = variable(platform === 'win32' ? 'USERPROFILE' : 'HOME');
  const usual = home && join(home, platform === 'darwin' ? 'Library/Application Support' : '.config');
  const settings = platform === 'win32' ? variable('APPDATA') : variable('XDG_CONFIG_HOME') || usual;
  const ofSsh = home ? ['id_ed25519', 'id_rsa'].map((name) => join(home, '.ssh', name)) : [];
  return settings ? [join(settings, 'sops', 'age', 'keys.txt'), ...ofSsh] : ofSsh;
}

export function ownKeyPlaces(outside: Outside, identityFiles: readonly string[]): KeyPlace[] {
  return [
    ...identityFiles.map((file) => inFile(outside, file)),
    ...inVariable(outside, 'OVERMODEL_AGE_KEY'),
    ...inFileOfVariable(outside, 'OVERMODEL_AGE_KEY_FILE'),
  ];
}

/** Commands come last, so that one runs only if no other key fits. */
export function sopsKeyPlaces(outside: Outside, allowCommands: boolean): KeyPlace[] {
  return [
    ...inVariable(outside, 'SOPS_AGE_KEY'),
    ...inFileOfVariable(outside, 'SOPS_AGE_KEY_FILE'),
    ...inFileOfVariable(outside, 'SOPS_AGE_SSH_PRIVATE_KEY_FILE'),
    ...defaultSopsFiles(outside.variable, process.platform).map((path) => inFile(outside, path, true)),
    ...inCommand(outside, 'SOPS_AGE_KEY_CMD', allowCommands),
    ...inCommand(outside, 'SOPS_AGE_SSH_PRIVATE_KEY_CMD', allowCommands),
  ];
}
