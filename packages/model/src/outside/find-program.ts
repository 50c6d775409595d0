// Windows looks for a program in the working folder before the PATH. That would let a repository supply one.
import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

type Variables = Readonly<Record<string, string | undefined>>;

const IS_WINDOWS = process.platform === 'win32';

function listIn(env: Variables, name: string): string[] {
  const key = IS_WINDOWS ? Object.keys(env).findLast((one) => one.toUpperCase() === name && env[one]) : name;
  const text = env[key ?? name] ?? process.env[name] ?? '';
  return text.split(delimiter).map((item) => item.replace(/^"(.*)"$/, '$1'));
}

function search(name: string, folders: readonly string[], endings: readonly string[]): string | undefined {
  const all = name.includes('.') ? ['', ...endings] : endings;
  return folders.flatMap((folder) => all.map((ending) => join(folder, name + ending))).find(existsSync);
}

const EXECUTABLE = IS_WINDOWS ? ['.com', '.exe'] : [''];

const endingsIn = (env: Variables): string[] => [
  ...EXECUTABLE,
  ...listIn(env, 'PATHEXT').filter(Boolean),
  '.bat',
  '.cmd',
];

/** No file can lie there, so to start it fails as for any program that is not found. */
const nowhere = (name: string): string => join(process.execPath, '..', 'not on the PATH', `${name}.exe`);

/** What to start for a program that overmodel needs itself, such as git. A relative folder of the PATH does not count. */
export function ownProgram(name: string, env: Variables = process.env): string {
  const folders = listIn(env, 'PATH');
  const isUnset = (env.PATH ?? process.env.PATH) === undefined;
  if (!IS_WINDOWS && (isUnset || folders.every(isAbsolute))) return name;
  return search(name, folders.filter(isAbsolute), EXECUTABLE) ?? nowhere(name);
}

/** Whether Windows would find a program of this name in one of these folders. */
export const liesInFolders = (name: string, folders: readonly string[], env: Variables = process.env): boolean =>
  IS_WINDOWS && search(name, folders, endingsIn(env)) !== undefined;

/** What to start for a program that a user has named. As on other systems, one in the working folder needs a path. */
export function usersProgram(name: string, cwd: string | undefined, env: Variables): string {
  if (/[\\/]/.test(name) || !liesInFolders(name, ['.', cwd ?? '.'], env)) return name;
  return search(name, listIn(env, 'PATH').filter(isAbsolute), endingsIn(env)) ?? nowhere(name);
}
