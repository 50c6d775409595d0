import { error, type Problem } from '@overmodel/render';
import type { Files } from '../files';
import { modelFormatOf } from '../formats/table';
import { isFolder, joinPath, walk } from '../walk';

export interface Rule {
  readonly name: string;
  readonly value: string;
}

/** One model file, with the rules that its path asks for. Values from `--set` or a caller are layers too. */
export interface Layer {
  readonly file: string;
  readonly rules: readonly Rule[];
  /** Everything in it is secret. */
  readonly sensitive: boolean;
  /** Tags in its values are text. */
  readonly literal?: boolean;
  /** It beats `env` metadata, and replaces what it sets whatever `merge` says. */
  readonly final?: boolean;
}

export const SENSITIVE = /secret(?!ar)|(?<!\bin)sensitive/i;

export function describeRules(rules: readonly Rule[]): string {
  return rules.map(({ name, value }) => `${name}=${value}`).join(', ');
}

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
      folder ? name.startsWith('.') : (name.startsWith('.') && name.toLowerCase() !== '.env') || !modelFormatOf(name);
    return walk(files, dir, skips, problems).map((path) => ({
      file: joinPath(dir, path),
      rules: rulesOf(path),
      sensitive: sensitiveDir || SENSITIVE.test(path),
    }));
  });
}

function rulesOf(path: string): Rule[] {
  const segments = path.slice(0, path.lastIndexOf('.')).normalize().split('/');
  const rules: Rule[] = [];
  for (let at = 0; at + 1 < segments.length; at += 2) rules.push({ name: segments[at]!, value: segments[at + 1]! });
  return rules;
}
