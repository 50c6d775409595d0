import { basename, join } from 'node:path';
import { LIMITS, type NonEmpty } from '@overmodel/text';
import type { Outside } from '../outside/outside';
import { FILE_ARGUMENT } from '../outside/programs';

function bytesOf(read: () => { readonly bytes: Uint8Array }): Uint8Array | undefined {
  try {
    return read().bytes;
  } catch {
    return undefined;
  }
}

/** The program gets the file's path for `{file}`, or else its content on standard input. It throws if the file cannot be read. */
export function runOnFile(
  outside: Outside,
  argv: NonEmpty<string>,
  file: string,
  home: string,
): ReturnType<Outside['run']> {
  const { files } = outside;
  const cwd = files.absolute(home);
  const { bytes } = files.read(file, LIMITS.modelFileBytes);
  // A script of the project's is an input too, so that a watcher sees it change.
  for (const word of argv.filter((one) => /^[\w./-]+\.\w+$|^\.\.?\//.test(one)))
    bytesOf(() => outside.diskFile(join(home, word)));
  if (!argv.some((word) => word.includes(FILE_ARGUMENT))) return outside.run(argv, cwd, { input: bytes });
  // The files may be those of a commit or of the index.
  const onDisk = bytesOf(() => outside.diskFile(file));
  if (!onDisk || Buffer.compare(onDisk, bytes))
    return outside.run(argv, cwd, { file: { name: basename(file), bytes } });
  const [program, ...args] = argv;
  return outside.run([program, ...args.map((word) => word.replaceAll(FILE_ARGUMENT, () => files.absolute(file)))], cwd);
}
