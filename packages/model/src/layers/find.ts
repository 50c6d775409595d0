import { error, parserOf, type Problem } from '@overmodel/text';
import type { Files } from '../files/files';
import { isFolder, joinPath, walk } from '../files/walk';
import type { Layer, Rule } from './layer';

export const SENSITIVE = /secret(?!ar)|(?<!\bin)sensitive/i;

export function isSensitiveDir(files: Files, dir: string): boolean {
  return SENSITIVE.test(files.absolute(dir).split(/[\\/]/).slice(-2).join('/'));
}

/** Lists every layer without reading one, in the order of the model dirs and then of the paths. */
export function findLayers(files: Files, modelDirs: readonly string[], problems: Problem[]): Layer[] {
  return modelDirs.flatMap((dir) => {
    if (!isFolder(files, dir)) {
      problems.push(
        error('missing-model-dir', 'This model dir does not exist, or is not a folder', {
          file: dir,
          hint: 'Check the path.',
        }),
      );
      return [];
    }
    const sensitiveDir = isSensitiveDir(files, dir);
    const skips = (name: string, folder: boolean): boolean =>
      folder ? name.startsWith('.') : (name.startsWith('.') && name.toLowerCase() !== '.env') || !parserOf(name);
    return walk(files, dir, skips, problems).map((path) => ({
      file: joinPath(dir, path),
      rules: rulesOf(path),
      sensitive: sensitiveDir || SENSITIVE.test(path),
    }));
  });
}

function rulesOf(path: string): Rule[] {
  const names = path.slice(0, path.lastIndexOf('.')).normalize().split('/');
  return names.flatMap((name, at) => {
    const value = names[at + 1];
    return at % 2 || value === undefined ? [] : { name, value };
  });
}
