import { join } from 'node:path';
import { baseOfEntry, findLayers, joinPath, type Entry, type Files, type Layer } from '@overmodel/model';
import { error, type Problem } from '@overmodel/text';
import { leftOutPaths } from '../git/sparse';
import { isInside, locationOrAsGiven, relativePath } from '../machine/paths';
import { systemError } from '../machine/system-error';
import type { App } from './app';
import type { Project } from './project';

// What a sparse checkout leaves out would be passed over: weaker values would be written, and a target would seem to have no template.

/** Folders that hold just these files, which cannot be read. */
function listingOf(files: Files, locations: readonly string[]): Files {
  return {
    absolute: files.absolute,
    realPath: files.absolute,
    read: () => {
      throw systemError('ENOENT');
    },
    list(folder) {
      const path = files.absolute(folder);
      const below = locations.filter((one) => isInside(path, one)).map((one) => relativePath(path, one).split('/'));
      const entries = below.map(([name = '', ...deeper]): Entry => ({ name, folder: deeper.length > 0, link: false }));
      return [...new Map(entries.map((entry) => [entry.name, entry])).values()];
    },
  };
}

export function leftOutProblem(
  what: 'layer of the model' | 'file of a config dir' | 'target' | 'file',
  file: string,
): Problem {
  const hint = 'Check it out with `git sparse-checkout add`.';
  return error('not-checked-out', `The sparse checkout leaves out this ${what}`, { file, hint });
}

/** Those that git tracks but has not checked out. */
export function leftOutLayers({ modelDirs: entries, declared, inputs }: Project): Layer[] {
  const { files } = inputs;
  const locations = [...new Set(entries.map(baseOfEntry))].flatMap((dir) =>
    Array.from(leftOutPaths(locationOrAsGiven(files.absolute(dir))), (path) => join(files.absolute(dir), path)),
  );
  if (!locations.length) return [];
  return findLayers({ files: listingOf(files, locations), entries, declared, problems: [], notices: [] });
}

/** An error for the first template or partial that is left out. */
export function leftOutTemplates(files: Files, { configDir }: App): Problem[] {
  const paths = [...leftOutPaths(locationOrAsGiven(files.absolute(configDir)))];
  const path = paths.find((one) => /^(?:files|partials)\//.test(one));
  return path ? [leftOutProblem('file of a config dir', joinPath(configDir, path))] : [];
}
