import { statSync } from 'node:fs';
import { absoluteHookPaths } from '@overmodel/core';
import { causeOf, error, type Problem } from '@overmodel/text';

/** Goes to each folder of `-C` in turn. As with git, an empty one is passed over. */
export function enterFolders(folders: readonly string[]): Problem | undefined {
  for (const folder of folders.filter(Boolean)) {
    Object.assign(process.env, absoluteHookPaths(process.env));
    try {
      process.chdir(folder);
    } catch (cause) {
      return error('usage', `The folder of -C cannot be entered: ${causeOf(cause)}`, {
        file: folder,
        hint: 'Check the path.',
      });
    }
    process.env.PWD = process.cwd();
  }
  return unnameableFolder();
}

/** Every path starts with the folder's name, so files would be read and written in another one. */
function unnameableFolder(): Problem | undefined {
  try {
    const folder = process.cwd();
    if (!folder.includes('\ufffd') || statSync(folder, { throwIfNoEntry: false })?.ino === statSync('.').ino)
      return undefined;
    return error('usage', 'The name of the current folder is not UTF-8', { file: folder, hint: 'Rename it.' });
  } catch {
    // It has been deleted, and `help` needs none.
    return undefined;
  }
}
