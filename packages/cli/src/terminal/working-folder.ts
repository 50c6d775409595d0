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
  return undefined;
}
