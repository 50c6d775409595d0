// The address of a git source: which kinds are fetched, and what of one may be shown.
import { basename, isAbsolute, posix, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { failure, success, type Result } from '@overmodel/text';
import { relativePath, toSlashes } from '../machine/paths';

export interface Remote {
  /** For git alone, since it may hold a credential. A folder is absolute. */
  readonly url: string;
  /** For the lock and for messages. A relative folder starts at the project's. */
  readonly shown: string;
  readonly isLocal: boolean;
}

const WITH_SCHEME = /^(https|ssh):\/\/(?:([^/]*)@)?((?:\w[\w.-]*|\[[\da-f:.]+\])(?::\d+)?)(\/[^?#]*)(.*)$/i;
const LIKE_SCP = /^(?:\w[\w.+-]*@)?(?:\w[\w.-]*|\[[\da-f:.]+\]):(?![:-]|\/\/|.*@.*:)./i;

function overNetwork(url: string): Result<Remote, string> {
  const [, scheme, user = '', host, path] = WITH_SCHEME.exec(url) ?? [];
  if (scheme) {
    // Over https, a token may stand in the place of the user.
    const login = scheme.toLowerCase() === 'ssh' && user ? `${user.replace(/:.*/, '')}@` : '';
    if (!login.startsWith('-')) return success({ url, shown: `${scheme}://${login}${host}${path}`, isLocal: false });
  } else if (LIKE_SCP.test(url)) return success({ url, shown: url, isLocal: false });
  return failure('is no https or ssh URL, and no path');
}

function folderOf(text: string): string | undefined {
  if (!/^file:\/\//i.test(text)) return /^[^/\\]{2,}:/.test(text) ? undefined : text.replaceAll('\\', '/');
  try {
    return fileURLToPath(text);
  } catch {
    return undefined;
  }
}

/** As for a submodule, `../other.git` lies beside the repository that names it. */
function beside({ url }: Remote, path: string): Result<Remote, string> {
  const [, host = '', own = ''] = /^(\w+:\/\/[^/]*|(?:[^:[]|\[[^\]]*\])*:)([^?#]*)/.exec(url) ?? [];
  return overNetwork(host + posix.join(own, path));
}

/** Where an address is written. */
interface Origin {
  /** The folder of the project, which has the lock. */
  readonly project: string;
  /** The folder of the file that names it, or the source that this file lies in. */
  readonly from: string | Remote;
}

/** A failure continues "it", and never quotes the text. */
export function readRemote(text: string, { project, from }: Origin): Result<Remote, string> {
  if (/^[\s-]|\p{Cc}/u.test(text)) return failure('starts with a dash or a space, or has a control character');
  const folder = folderOf(text);
  if (folder === undefined) return overNetwork(text);
  if (typeof from !== 'string' && !from.isLocal)
    return isAbsolute(folder)
      ? failure('is a folder of this machine, which a remote source may not name')
      : beside(from, folder);
  const url = resolve(typeof from === 'string' ? from : from.url, folder);
  const isFixed = isAbsolute(folder) || (typeof from !== 'string' && isAbsolute(from.shown));
  return success({ url, shown: isFixed ? toSlashes(url) : relativePath(project, url), isLocal: true });
}

/** The repository's own name, such as `config` for `https://example.com/platform/config.git`. */
export function nameOfRemote({ url, shown, isLocal }: Remote): string {
  const path = (isLocal ? toSlashes(url) : shown.replaceAll(':', '/')).replace(/\/*(?:\.git)?\/*$/, '');
  return basename(path).replace(/^\.+|[^\p{L}\p{N}_.-]/gu, '-') || 'source';
}

/** What git said, without the credentials of this URL or of one that the user's configuration put in its place. */
export function withoutCredentials(said: string, { url }: Remote): string {
  const [, , user = '', , , query = ''] = WITH_SCHEME.exec(url) ?? [];
  const secrets = [user.replace(/^[^:]*:?/, ''), query.slice(1)].filter(({ length }) => length > 3);
  return secrets.reduce((text, secret) => text.replaceAll(secret, '********'), said.replace(/(?<=:\/\/)[^\s/]*@/g, ''));
}
