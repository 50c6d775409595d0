import { error, type Problem } from '@overmodel/text';
import { TIMEOUT_VARIABLE, type FetchFault } from '../git/fetch';
import type { Remote } from '../git/remote';
import { UPDATE_HINT, type Pin } from './lock-file';
import type { NamedSource } from './source-settings';

/** `others` are the lock's pins of the same repository. */
export function unlockedProblem({ shown }: Remote, { ref, place }: NamedSource, others: readonly Pin[]): Problem {
  const message = others.length
    ? `overmodel.lock has ${shown} at ${others.map((pin) => pin.ref).join(' and ')}, but this asks for ${ref}`
    : `overmodel.lock has no commit for ${shown}`;
  return error('unlocked-source', message, { ...place, hint: UPDATE_HINT });
}

function adviceFor({ isLocal }: Remote, reason = ''): string {
  if (isLocal) return 'Check its path, which starts at the file that names it.';
  if (/Authentication failed|could not read (?:Username|Password)|Permission denied|error: 40[13]/.test(reason))
    return 'Give git a credential that may read it: an SSH key, or a token through a credential helper.';
  if (/Host key verification/.test(reason)) return "Add the host's key to ssh's known_hosts.";
  if (/no answer/.test(reason))
    return `Check the URL and the network. ${TIMEOUT_VARIABLE} gives a slow host more seconds.`;
  return 'Check the URL, the network, and your right to read it. `git ls-remote URL` has to work.';
}

export function fetchProblem(
  { kind, reason }: FetchFault,
  remote: Remote,
  { ref, place }: NamedSource,
  commit = '',
): Problem {
  const { shown } = remote;
  const isAbbreviated = /^[\da-f]{7,}$/.test(ref);
  const [message, hint] = {
    unreachable: [`${shown} cannot be fetched`, adviceFor(remote, reason)],
    'no-ref': [
      `${shown} has no branch or tag called ${ref}`,
      isAbbreviated
        ? 'Give the whole id of a commit.'
        : 'Correct the `ref`. `git ls-remote URL` lists those that it has.',
    ],
    'two-refs': [`${shown} has both a branch and a tag called ${ref}`, `Write refs/heads/${ref} or refs/tags/${ref}.`],
    'no-commit': [
      `${shown} does not have the commit ${commit}`,
      ref === commit ? 'Correct the `ref`.' : `A force push may have removed it. ${UPDATE_HINT}`,
    ],
    'not-cached': [`${shown} is not in the cache, and an editor fetches nothing`, 'Run overmodel validate once.'],
  }[kind];
  return error('fetch-failed', message ?? '', { ...place, hint, detail: reason });
}
