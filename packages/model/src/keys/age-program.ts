// The `age` program, which asks for passphrases on the terminal and speaks to plugins.
import { causeOf, errorCode, failure, success, type Result } from '@overmodel/text';
import type { Outside } from '../outside/outside';
import type { Feed } from '../outside/programs';

/** A failure completes "the age program …". */
export function runAge(outside: Outside, args: readonly string[], feed: Feed): Result<Uint8Array, string> {
  const { error, status, stdout, stderr } = outside.run(['age', ...args], outside.files.absolute('.'), feed);
  if (status === 0) return success(stdout);
  if (errorCode(error) === 'ENOENT') return failure('is not on the PATH. Install it from https://age-encryption.org');
  if (error && status === null) return failure(`cannot be started: ${causeOf(error)}`);
  const said = /^age: error: (.*)/m.exec(stderr.toString())?.[1] ?? 'nothing';
  return failure(`failed, and said: ${said.replace(/AGE-[A-Z]+-[A-Z\d._+-]+/gi, '(a key)')}`);
}
