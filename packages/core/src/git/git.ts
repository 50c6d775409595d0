import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { childProcess, type Environment } from '@overmodel/model';
import { causeOf } from '@overmodel/text';
import { findUpward } from '../machine/paths';

export interface Repository {
  readonly root: string;
  /** What git prints, or nothing if it fails. Exit code 1 is an answer, not a failure, where `lenient`. */
  git(args: readonly string[], input?: string, lenient?: boolean): Buffer | undefined;
  /** Why git last failed, in its own words, if it said. */
  refusal(): string | undefined;
}

// A hook is given these for its own repository and folder, and they would mislead git in any other.
const HOOK_VARIABLES = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_COMMON_DIR', 'GIT_PREFIX', 'GIT_INDEX_FILE'];

/** The repository around a real path, found without starting git. `ownIndex` keeps the index that a hook was given. */
export function findRepository(path: string, environment: Environment, ownIndex = false): Repository | undefined {
  const root = findUpward(path, (folder) => existsSync(join(folder, '.git')));
  if (root === undefined) return undefined;
  const kept = Object.entries(environment).filter(
    ([name]) =>
      !/^GIT_\w+_PATHSPECS$/.test(name) && (!HOOK_VARIABLES.includes(name) || (ownIndex && name === 'GIT_INDEX_FILE')),
  );
  const env = { PATH: process.env.PATH, ...Object.fromEntries(kept), GIT_OPTIONAL_LOCKS: '0' };
  let refusal: string | undefined;
  return {
    root,
    refusal: () => refusal,
    git(args, input, lenient) {
      const {
        status,
        stdout,
        stderr,
        error: cause,
      } = childProcess().spawnSync('git', args, {
        cwd: root,
        env,
        input,
        maxBuffer: Infinity,
        windowsHide: true,
      });
      if (status === 0 || (lenient && status === 1)) return stdout;
      refusal = cause ? `git cannot be started: ${causeOf(cause)}` : stderr.toString().trim() || undefined;
      return undefined;
    },
  };
}

/** The fields of output made with `-z`. */
export function fieldsOf(output: Buffer | undefined): string[] {
  return output ? output.toString().split('\0').slice(0, -1) : [];
}

/** Which of these paths, from the root, an ignore pattern matches, tracked or not. Nothing if git fails. */
export function matchIgnored(repository: Repository, paths: readonly string[]): Set<string> | undefined {
  if (!paths.length) return new Set();
  // "./" keeps a path that starts with a colon from being read as a pathspec.
  const output = repository.git(
    ['check-ignore', '--no-index', '-z', '--stdin'],
    paths.map((path) => `./${path}\0`).join(''),
    true,
  );
  return output && new Set(fieldsOf(output).map((path) => path.replace(/^\.\//, '')));
}

/** The commit or other object that a git command names, if it succeeds. */
export function askForId(repository: Repository, ...args: readonly string[]): string | undefined {
  return repository.git(args)?.toString().trim();
}
