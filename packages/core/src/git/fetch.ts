// Asks a git source for a ref, and fetches one commit of it. All of it happens in a scratch repository.
import { inTemporaryFolder, type Environment } from '@overmodel/model';
import { failure, success, type Result } from '@overmodel/text';
import { readStored } from './blobs';
import { fieldsOf, repositoryAt, type Repository } from './git';
import { withoutHookVariables } from './hook-variables';
import { listCommit, type Listed, SUBMODULE } from './listing';
import { withoutCredentials, type Remote } from './remote';

/** Someone is there to answer the prompts of git and ssh. */
export interface Console {
  readonly isQuiet: boolean;
  remark(text: string): void;
  progress?(done: number, total: number, what: string): void;
}

export interface Fetching {
  /** The user's git configuration may depend on the folder. */
  readonly cwd: string;
  readonly env: Environment;
  readonly console?: Console;
}

export interface FetchFault {
  readonly kind: 'unreachable' | 'no-ref' | 'two-refs' | 'no-commit' | 'not-cached';
  /** In git's own words. */
  readonly reason?: string;
}

export interface FetchedFile extends Listed {
  /** None for a submodule. */
  readonly bytes: Uint8Array | undefined;
}

export const TIMEOUT_VARIABLE = 'OVERMODEL_GIT_TIMEOUT';
const ANSWER_SECONDS = 15;
/** How many times as long as its first answer a whole transfer may take. */
const TRANSFER_FACTOR = 40;

export const isCommitId = (text: string): boolean => /^(?:[\da-f]{40}|[\da-f]{64})$/.test(text);

function globalSettings(repository: Repository): string[] {
  const keys = String.raw`^(url|http|credential|ssh)\.|^core\.(sshcommand|askpass)$`;
  return fieldsOf(repository.git(['config', '--global', '--includes', '-z', '--get-regexp', keys], undefined, true));
}

/** What `includeIf "gitdir:…"` adds in the project's folder, such as the key for work, as more variables for git. */
function settingsOfFolder(project: Repository, scratch: Repository, env: Environment): Environment {
  const own = globalSettings(project);
  const everywhere = own.length ? globalSettings(scratch) : [];
  const given = Number(env.GIT_CONFIG_COUNT) || 0;
  const added = own.filter((one) => !everywhere.includes(one));
  const variables = added.flatMap((one, at) => [
    [`GIT_CONFIG_KEY_${given + at}`, one.replace(/\n.*/s, '')],
    [`GIT_CONFIG_VALUE_${given + at}`, one.includes('\n') ? one.replace(/^.*\n/, '') : 'true'],
  ]);
  return added.length ? { ...Object.fromEntries(variables), GIT_CONFIG_COUNT: String(given + added.length) } : {};
}

interface Connection {
  readonly scratch: Repository;
  /** Runs `ls-remote` or `fetch`. */
  reach(command: string, flags: readonly string[], refs: readonly string[]): Result<string, FetchFault>;
}

function connect<T>(remote: Remote, fetching: Fetching, commit: string, use: (connection: Connection) => T): T {
  const { cwd, console } = fetching;
  const own = withoutHookVariables(fetching.env);
  const seconds = Number(own[TIMEOUT_VARIABLE]) > 0 ? Number(own[TIMEOUT_VARIABLE]) : ANSWER_SECONDS;
  const env = {
    GIT_HTTP_LOW_SPEED_LIMIT: '1',
    GIT_HTTP_LOW_SPEED_TIME: String(Math.ceil(seconds * 4)),
    ...own,
    ...(!console && { GIT_TERMINAL_PROMPT: '0', GCM_INTERACTIVE: 'never' }),
    GIT_ALLOW_PROTOCOL: 'https:ssh:file',
  };
  return inTemporaryFolder((folder) => {
    const scratch = repositoryAt(folder, { ...env, GIT_DIR: folder });
    const format = commit.length === 64 ? ['--object-format=sha256'] : [];
    const isMade = scratch.git(['init', '--quiet', '--bare', '--template=', ...format]);
    const settings = remote.isLocal ? {} : settingsOfFolder(repositoryAt(cwd, own), scratch, own);
    function reach(command: string, flags: readonly string[], refs: readonly string[]): Result<string, FetchFault> {
      const isTransfer = command === 'fetch';
      // What git prints by itself cannot be masked.
      const talks = isTransfer && console?.isQuiet === false && !remote.isLocal && remote.url === remote.shown;
      const patience = console ? undefined : seconds * (isTransfer ? TRANSFER_FACTOR : 1);
      const git = repositoryAt(folder, { ...env, ...settings, GIT_DIR: folder }, { patience, talks });
      const quiet = ['-c', 'gc.auto=0', '-c', 'maintenance.auto=false'];
      const output = isMade && git.git([...quiet, command, ...flags, '--', remote.url, ...refs]);
      if (output) return success(output.toString());
      const reason = (isMade ? git : scratch).refusal();
      return failure({ kind: 'unreachable', reason: reason && withoutCredentials(reason, remote) });
    }
    return use({ scratch, reach });
  });
}

/** The commit that a branch or a tag has now. */
export function commitOfRef(remote: Remote, ref: string, fetching: Fetching): Result<string, FetchFault> {
  if (isCommitId(ref)) return success(ref);
  const listing = connect(remote, fetching, '', ({ reach }) => reach('ls-remote', [], [ref, `${ref}^{}`]));
  if (!listing.ok) return listing;
  const ids = new Map(Array.from(listing.value.matchAll(/^(\w+)\t(.*?)\r?$/gm), ([, id, name]) => [name, id]));
  const [commit, other] = new Set(
    ['', 'refs/', 'refs/tags/', 'refs/heads/'].flatMap(
      (lead) => ids.get(`${lead}${ref}^{}`) ?? ids.get(lead + ref) ?? [],
    ),
  );
  return commit && !other ? success(commit) : failure({ kind: other ? 'two-refs' : 'no-ref' });
}

function filesIn(scratch: Repository, commit: string): Result<FetchedFile[], FetchFault> {
  const listed = listCommit(scratch, `${commit}^{commit}`);
  const blobs = (listed ?? []).filter(({ mode }) => mode !== SUBMODULE);
  const contents = new Map(readStored(scratch, blobs).map((bytes, at) => [blobs[at], bytes]));
  if (!listed || [...contents.values()].includes(undefined))
    return failure({ kind: 'no-commit', reason: scratch.refusal() });
  return success(listed.map((entry) => ({ ...entry, bytes: contents.get(entry) })));
}

/** Every file of a commit, as git stores it. */
export function fetchCommit(remote: Remote, commit: string, fetching: Fetching): Result<FetchedFile[], FetchFault> {
  fetching.console?.remark(`Fetching ${remote.shown} at ${commit.slice(0, 7)}`);
  return connect(remote, fetching, commit, ({ scratch, reach }) => {
    // A transfer may take long, but a host that does not answer has to show at once.
    const answer = reach('ls-remote', [], ['HEAD']);
    if (!answer.ok) return answer;
    const flags = ['--no-tags', '--no-recurse-submodules'];
    const alone = reach('fetch', [...flags, '--depth=1'], [commit]);
    // Some servers give only what a ref names.
    const fetched = alone.ok
      ? alone
      : reach('fetch', flags, ['+refs/heads/*:refs/heads/*', '+refs/tags/*:refs/tags/*']);
    if (!fetched.ok) return fetched;
    const files = filesIn(scratch, commit);
    return files.ok || alone.ok ? files : failure({ ...alone.error, kind: 'no-commit' });
  });
}
