import { join } from 'node:path';
import { baseOfEntry, findLayers, selectLayers, type Entry, type Files, type RuleSet } from '@overmodel/model';
import { error, type Problem } from '@overmodel/text';
import { leftOutPaths } from '../git/sparse';
import { isInside, realLocation, relativePath } from '../machine/paths';
import type { Project } from './project';

// A layer that a sparse checkout leaves out would be passed over, and weaker values would be written.

/** Folders that hold just these files, which cannot be read. */
function listingOf(files: Files, locations: readonly string[]): Files {
  return {
    absolute: files.absolute,
    realPath: files.absolute,
    read: () => {
      throw Object.assign(new Error('left out'), { code: 'ENOENT' });
    },
    list(folder) {
      const path = files.absolute(folder);
      const below = locations.filter((one) => isInside(path, one)).map((one) => relativePath(path, one).split('/'));
      const entries = below.map(([name = '', ...deeper]): Entry => ({ name, folder: deeper.length > 0, link: false }));
      return [...new Map(entries.map((entry) => [entry.name, entry])).values()];
    },
  };
}

/** Gives an error for each layer that some rules select, and that git tracks but has not checked out. */
export function leftOutLayers({ modelDirs: entries, declared, inputs }: Project): (rules: RuleSet) => Problem[] {
  const { files } = inputs;
  const locations = [...new Set(entries.map(baseOfEntry))].flatMap((dir) =>
    Array.from(leftOutPaths(realLocation(files.absolute(dir))), (path) => join(files.absolute(dir), path)),
  );
  if (!locations.length) return () => [];
  const layers = findLayers({ files: listingOf(files, locations), entries, declared, problems: [], notices: [] });
  return (rules) =>
    selectLayers(layers, rules, declared).map(({ file }) =>
      error('not-checked-out', 'The sparse checkout leaves out this layer of the model', {
        file,
        hint: 'Check it out with `git sparse-checkout add`.',
      }),
    );
}
