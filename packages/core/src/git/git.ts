// The only code that starts git.
import { childProcess, type Environment, ownProgram } from '@overmodel/model';
import { causeOf, errorCode } from '@overmodel/text';
import { isInside } from '../machine/paths';
import { gitDirOf, rootAround } from './git-dirs';
import { hookRepositoryOf, withoutHookVariables } from './hook-variables';

export interface Repository {
  readonly root: string;
  /** What git prints, or nothing if it fails. Exit code 1 is an answer, not a failure, where `lenient`. */
  git(args: readonly string[], input?: string, lenient?: boolean): Buffer | undefined;
  /** Why git last failed, in its own words, if it said. */
  refusal(): string | undefined;
}

/** How git is run where it reaches another machine. */
interface Manner {
  /** In seconds. With it, git gets no terminal, so that ssh cannot wait at a prompt. */
  readonly patience?: number;
  /** Its progress and its errors go straight to the terminal. */
  readonly talks?: boolean;
}

/** Git's helpers would outlive it. */
function endGroup(pid: number): void {
  try {
    if (process.platform !== 'win32') process.kill(-pid, 'SIGKILL');
  } catch {
    // They have ended by themselves.
  }
}

export function repositoryAt(root: string, environment: Environment, { patience, talks }: Manner = {}): Repository {
  const kept = Object.entries(environment).filter(([name]) => !/^GIT_\w+_PATHSPECS$/.test(name));
  const env = { PATH: process.env.PATH, ...Object.fromEntries(kept), GIT_OPTIONAL_LOCKS: '0' };
  let refusal: string | undefined;
  return {
    root,
    refusal: () => refusal,
    git(args, input, lenient) {
      const run = childProcess().spawnSync(ownProgram('git', env), args, {
        cwd: root,
        env,
        input,
        maxBuffer: Infinity,
        windowsHide: !talks,
        stdio: ['pipe', 'pipe', talks ? 'inherit' : 'pipe'],
        ...(patience && { timeout: patience * 1000, detached: process.platform !== 'win32' }),
      });
      if (run.status === 0 || (lenient && run.status === 1)) return run.stdout;
      if (errorCode(run.error) === 'ETIMEDOUT') {
        endGroup(run.pid);
        refusal = `git got no answer in ${patience} seconds`;
        return undefined;
      }
      // A git that refuses reads none of its input. The broken pipe that follows is not the cause.
      const isStarted = run.status !== null || !run.error;
      refusal = isStarted ? run.stderr?.toString().trim() || undefined : `git cannot be started: ${causeOf(run.error)}`;
      return undefined;
    },
  };
}

/** The repository around a real path, as it is outside any hook. It is found without starting git. */
export function findRepository(path: string, env: Environment): Repository | undefined {
  const root = rootAround(path);
  return root === undefined ? undefined : repositoryAt(root, withoutHookVariables(env));
}

/** The same, with the index that a hook was given, if the hook is this repository's. */
export function findCommitting(path: string, env: Environment): Repository | undefined {
  const hook = hookRepositoryOf(env);
  const found = rootAround(path);
  if (!hook) return findRepository(path, env);
  const { gitDir, workTree, indexFile } = hook;
  const isOwn = found !== undefined && gitDirOf(found) === gitDir;
  const isNamed = workTree !== undefined && isInside(workTree, path) && (!found || isInside(found, workTree));
  const root = isOwn ? found : workTree;
  if (root === undefined || (!isOwn && !isNamed)) return findRepository(path, env);
  // Where git finds the repository itself, it also checks who owns it.
  const place = isOwn ? { GIT_DIR: undefined, GIT_WORK_TREE: undefined } : { GIT_DIR: gitDir, GIT_WORK_TREE: root };
  return repositoryAt(root, { ...env, ...place, GIT_INDEX_FILE: indexFile });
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
